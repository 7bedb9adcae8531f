"""Times the module and the C program in a folder by turns, and prints the median microseconds per call as a table's cells."""

import os
import subprocess
import sys
import time

import numpy as np

folder = sys.argv[1]
os.environ["INVARIANT_CACHE"] = folder
sys.path.insert(0, folder)
import plant

calls = np.fromfile(os.path.join(folder, "calls.bin")).reshape(-1, plant.STATE_COUNT + plant.INPUT_COUNT)
states, wishes = np.hsplit(calls, [plant.STATE_COUNT])


def microseconds(call, pairs):
    start = time.process_time()
    for x, desired in pairs:
        call(x, desired)
    return 1e6 * (time.process_time() - start) / len(calls)


def one_pass():
    printed = subprocess.run([os.path.join(folder, "time")], input=calls.tobytes(), capture_output=True, check=True).stdout
    filter_in_c, guard_in_c = map(float, printed.split())
    rows = list(zip(states, wishes))
    alone, batch = microseconds(plant.try_filter, rows), microseconds(plant.try_filter, [(states, wishes)])
    return filter_in_c, alone, batch, guard_in_c, microseconds(plant.Guard().filter, rows)


print(" | ".join(f"{median:.2f}" for median in np.median([one_pass() for _ in range(11)], axis=0)))
