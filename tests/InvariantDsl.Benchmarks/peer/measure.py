"""Runs a command and prints its wall time in seconds and its peak memory in kilobytes. Its own output is dropped.

    measure.py INPUT COMMAND...
"""
import os
import subprocess
import sys
import time

with open(sys.argv[1]) as source:
    start = time.perf_counter()
    child = subprocess.Popen(sys.argv[2:], stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
