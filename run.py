"""Runs esg-xl from a clone, with nothing but Python 3.11 or later. No administrator rights needed.

    python run.py install | uninstall           this user's own copy, and the Excel add-in
    python run.py wheels DIR                    a folder that installs with no network
    python run.py bundle DIR                    the same with this Python in it, for Windows
    python run.py generate --out scenarios      any esg-xl command
    python run.py test [pytest arguments]
    python run.py shipped                       the tests on Windows' Python and of the VBA
    python run.py lint
    python run.py benchmark

All but the first three run in .venv beside this file, an environment that their first use makes.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
IN_A_CLONE = (ROOT / "pyproject.toml").exists()
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / ("python.exe" if os.name == "nt" else "python"))

INSTALLER_TASKS = ("install", "uninstall", "wheels", "bundle")
# Task -> its commands. Each task is also an extra in pyproject.toml.
TASKS = {
    "test": [[PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4"]],
    "shipped": [
        [PYTHON, "-m", "pytest", *["tests/windows", "tests/vba", "-n", "2", "--dist", "loadgroup"]]
    ],
    "lint": [
        [PYTHON, "-m", "ruff", "check", "."],
        [PYTHON, "-m", "ruff", "format", "--check", "."],
        [PYTHON, "-m", "mypy"],
        [str(SCRIPTS / "lint-imports")],
    ],
    "benchmark": [[PYTHON, "-m", "benchmarks"]],
}


def set_up(extras: list[str]) -> None:
    """Install, unless that was done for this folder and this list of dependencies."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in ("base", *extras)]
    if Path(PYTHON).exists() and all(s.exists() and s.read_text() == wanted for s in stamps):
        return
    print(
        "Setting up esg-xl in .venv. This happens once and takes a minute or two.", file=sys.stderr
    )
    if not any(SCRIPTS.glob("pip*")) or not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    target = f".[{','.join(extras)}]" if extras else "."
    install = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target]
    spell_the_clone_in_ascii()  # One left by an earlier set-up could stop Python from starting.
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("Set-up failed. pip needs to reach PyPI, or your company's copy of PyPI.")
    spell_the_clone_in_ascii()
    # xlwings starts Python with -B, so a press would never keep what it compiled.
    subprocess.run([PYTHON, "-m", "compileall", "-q", "esg_xl"], cwd=ROOT, stdout=sys.stderr)
    for stamp in stamps:
        stamp.write_text(wanted)


def spell_the_clone_in_ascii() -> None:
    """pip writes its path as UTF-8, which Python 3.11 on Windows reads in the code page."""
    for pointer in ENVIRONMENT.glob("Lib/site-packages/*esg_xl*.pth"):
        pointer.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n")


def run_installer(arguments: list[str]) -> int:
    """It needs no library, so it runs from the clone, or from esg-xl's wheel beside this file."""
    wheel = None if IN_A_CLONE else next(ROOT.glob("esg_xl-*.whl"), None)
    if not (IN_A_CLONE or wheel):
        sys.exit(f"{ROOT} lacks esg-xl's own files. Copy the whole folder, and try again.")
    sys.path.insert(0, str(wheel or ROOT))
    sys.stdout.reconfigure(errors="backslashreplace")  # A code page lacks most letters.
    from esg_xl.installer import bootstrap

    return bootstrap.main(arguments, str(ROOT) if wheel else None)


def call(command: list[str], folder: Path | None = None) -> int:
    with subprocess.Popen(command, cwd=folder) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue  # The command got the Ctrl-C too, and needs a moment to clean up.


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("esg-xl needs Python 3.11 or later.")
    if not IN_A_CLONE or (arguments and arguments[0] in INSTALLER_TASKS):
        return run_installer(arguments)
    task = arguments[0] if arguments and arguments[0] in TASKS else None
    # mypy reads the optional dependencies too, which come with the tests'.
    set_up({None: [], "lint": ["lint", "test"]}.get(task, [str(task)]))
    if task is None:
        return call([PYTHON, "-m", "esg_xl", *arguments])
    return max(call([*command, *arguments[1:]], ROOT) != 0 for command in TASKS[task])


if __name__ == "__main__":
    sys.exit(int(main(sys.argv[1:])))
