def _library_name() -> str:
    machine = (sys.platform, platform.machine(), sys.maxsize)
    return hashlib.sha256(repr((machine, _SOURCES)).encode()).hexdigest()[:32] + (".dll" if os.name == "nt" else ".so")


def _cache_folder() -> str:
    caches = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.abspath(os.environ.get("INVARIANT_CACHE") or os.path.join(caches, "invariantdsl"))


def _load() -> ctypes.CDLL:
    folder = _cache_folder()
    path = os.path.join(folder, _NAME)
    with contextlib.suppress(OSError):
        return ctypes.CDLL(path)
    with contextlib.suppress(OSError):
        os.makedirs(folder, 0o700, exist_ok=True)
        with _turn_at(path + ".lock"):
            with contextlib.suppress(OSError):
                return ctypes.CDLL(path)
            with _draft_in(folder) as draft:
                os.replace(_compile(draft), path)
            return ctypes.CDLL(path)

    # The cache cannot be written, or nothing may run from it.
    with _draft_in(None) as draft:
        return ctypes.CDLL(_compile(draft))


@contextlib.contextmanager
def _turn_at(path: str) -> Iterator[None]:
    """Lets processes that start together build once. Without locks each builds, and renaming keeps the result whole."""
    with open(path, "ab") as lock:
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):
                fcntl.lockf(lock, fcntl.LOCK_EX)
        yield


@contextlib.contextmanager
def _draft_in(folder: str | None) -> Iterator[str]:
    draft = tempfile.mkdtemp(prefix="draft-", dir=folder)
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _compiler() -> list[str]:
    named = os.environ.get("CC", "").strip()
    commands = [[named], shlex.split(named)] if named else [["cc"], ["gcc"], ["clang"], ["cl"]]
    for program, *options in commands:
        found = shutil.which(program)
        if found:
            return [os.path.abspath(found), *options]
    advice = {
        "win32": "Install MinGW-w64, or Visual Studio's Build Tools and use their command prompt",
        "darwin": "Install one with 'xcode-select --install'",
    }.get(sys.platform, "Install one, as with 'apt-get install gcc' or 'dnf install gcc'")
    missing = f"there is no '{named}', which CC names" if named else "none was found"
    raise ImportError(f"{__name__} needs a C compiler once, and {missing}. {advice}, or name yours in the variable CC.")


def _compile(draft: str) -> str:
    command = _compiler()
    if os.path.basename(command[0]).lower() in ("cl.exe", "clang-cl.exe"):
        command += ["/nologo", "/O2", "/LD", "/I.", "gateway.c", "/Fe" + _NAME]
    else:
        command += ["-std=c99", "-O2", "-fPIC", "-shared", "-I.", "gateway.c", "-o", _NAME, "-lm"]
    for name, text in _SOURCES.items():
        with open(os.path.join(draft, name), "w", encoding="ascii") as source:
            source.write(text)
    run = subprocess.run(command, cwd=draft, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", check=False)
    if run.returncode != 0:
        raise ImportError(f"{__name__} could not be compiled by: {' '.join(command)}\n{run.stdout}{run.stderr}")

    # After a power cut, the cache must not hold half a library.
    path = os.path.join(draft, _NAME)
    with open(path, "r+b") as library:
        os.fsync(library.fileno())
    return path
