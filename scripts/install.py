"""Brings .venv up to date: `install.py run|test [--check]`. Uses the standard library only.

Each step leaves a stamp, the hash of what it was made from. A step whose stamp differs is done again.
One that began and never finished may have left half a package, so the environment is made anew.
"""

import fcntl
import hashlib
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
MUTEX = VENV / "install.lock"
UNFINISHED = "unfinished"
PIP = [str(PYTHON), "-I", "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check"]


class Step:
    def __init__(self, name: str, message: str, command: list[str], *inputs: Path) -> None:
        self.message = message
        self.command = command
        self.stamp = VENV / f"{name}.stamp"
        # An environment holds its own absolute path, so a moved checkout needs a new one.
        self.digest = hashlib.sha256(bytes(ROOT) + b"".join(path.read_bytes() for path in inputs)).hexdigest()

    @property
    def stamped(self) -> str | None:
        return self.stamp.read_text() if self.stamp.exists() else None

    @property
    def done(self) -> bool:
        return self.stamped == self.digest


def pinned(name: str, message: str, *locks: str) -> Step:
    paths = [ROOT / "requirements" / lock for lock in locks]
    options = ["--require-hashes", "--no-deps", "--no-compile", *(f"--requirement={path}" for path in paths)]
    return Step(name, message, [*PIP, *options], *paths)


def steps_for(purpose: str) -> list[Step]:
    # The interpreter behind any active environment, which may be the very one being replaced.
    base_python = getattr(sys, "_base_executable", sys.executable)
    in_place = [*PIP, "--no-deps", "--no-build-isolation", "--editable", str(ROOT)]
    steps = [
        Step("venv", "Making .venv", [base_python, "-I", "-m", "venv", str(VENV)]),
        pinned("run", "Installing dependencies", "run.txt", "build.txt"),
        Step("project", "Installing Slewtrack", in_place, ROOT / "pyproject.toml"),
    ]
    if purpose == "test":
        steps.append(pinned("test", "Installing test tools", "test.txt"))
    return steps


def install(steps: list[Step]) -> None:
    # Imported here because `--check` runs before every command, and needs neither.
    import shutil
    import subprocess

    VENV.mkdir(exist_ok=True)
    with MUTEX.open("w") as mutex:
        try:
            fcntl.flock(mutex, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another install to finish...", file=sys.stderr)
            fcntl.flock(mutex, fcntl.LOCK_EX)

        if not (steps[0].done and python_works()) or any(step.stamped == UNFINISHED for step in steps):
            # Stamps go first, so that none outlives what it vouches for.
            for path in sorted(set(VENV.iterdir()) - {MUTEX}, key=lambda path: path.suffix != ".stamp"):
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path)
                else:
                    path.unlink()

        for step in steps:
            if step.done:
                continue
            print(f"{step.message}...", file=sys.stderr)
            step.stamp.write_text(UNFINISHED)
            # The child shares the mutex: should this process be killed, nobody starts beside a running pip.
            if subprocess.run(step.command, pass_fds=[mutex.fileno()]).returncode:
                sys.exit(f"{step.message} failed. Put right the cause above, then run this again.")
            step.stamp.write_text(step.digest)


def python_works() -> bool:
    """False once the Python that the environment was made from is removed, or becomes another version."""
    import subprocess

    return (
        PYTHON.exists() and not subprocess.run([PYTHON, "-Ic", "import pip"], capture_output=True).returncode
    )


def main(purpose: str, *options: str) -> int:
    steps = steps_for(purpose)
    if "--check" in options:
        packages = VENV / "lib" / f"python{sys.version_info.major}.{sys.version_info.minor}"
        return 0 if packages.is_dir() and all(step.done for step in steps) else 1
    install(steps)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"Could not set up {VENV}: {error}")
