"""Run one step of an install in another Python, and say plainly why it failed."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from esg_xl.core.errors import EsgError

PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"

# Each of these would make a step use, or write to, some other place than the new copy.
_MISLEADING_VARIABLES = {
    "PYTHONPATH",
    "PYTHONHOME",
    "PYTHONDONTWRITEBYTECODE",
    "ESG_XL_CACHE",
    "PIP_USER",
    "PIP_TARGET",
    "PIP_PREFIX",
    "PIP_REQUIRE_VIRTUALENV",
}
# How pip, esg-xl and its doctor begin the lines that say what went wrong.
_ERROR_LABELS = ("ERROR", "Error:", "PROBLEM")
_LINES_SHOWN = 6


class InstallError(EsgError):
    """Installing or uninstalling could not be done."""

    code = "install-failed"


def run_module(python: str | Path, module: str, *arguments: str | Path, failure: str) -> None:
    """Run a module with `python -m`. If it fails, raise `failure` followed by its last lines."""
    environment = {
        name: value for name, value in os.environ.items() if name not in _MISLEADING_VARIABLES
    }
    environment |= {"PYTHONIOENCODING": "utf-8", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    command = [python, "-P", "-m", module, *arguments]  # -P: never a clone in the current folder.
    # Not a pipe, which stays open for as long as anything that the step started lives.
    with tempfile.TemporaryFile() as log:
        try:
            exit_code = subprocess.call(
                command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        except OSError as error:
            raise InstallError(
                f"{python} could not be started: {error.strerror}. If your company allows "
                "programs only in certain folders, show docs/it.md to your IT department.",
                code="python-not-started",
            ) from error
        log.seek(0)
        output = log.read().decode(errors="replace")
    if exit_code:
        raise InstallError("\n  ".join([failure, *_last_lines(output)]), code="install-step-failed")


def _last_lines(output: str) -> list[str]:
    """Return the last few lines of a step's output: of its errors, if it labelled any."""
    lines = [line for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if line.startswith(_ERROR_LABELS)]
    if errors:
        return errors[-_LINES_SHOWN:]
    return lines[-_LINES_SHOWN:]
