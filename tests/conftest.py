import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from esg_xl.cli import run, show
from esg_xl.core.errors import EsgError
from esg_xl.core.notices import Notice
from esg_xl.excel.build.workbook import build_workbook
from tests.excel.office.client import build_twin

# Seeded, and with no deadline: a first call may compile a kernel.
settings.register_profile(
    "esg-xl",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("esg-xl")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped in CI: {report.longrepr}"
    return report


@dataclass
class Result:
    code: int
    out: str
    err: str
    error: EsgError | None
    """The error that ended the command, if one did."""
    notices: list[Notice]
    """The notes and warnings that the command showed."""

    @property
    def codes(self):
        return [notice.code for notice in self.notices]

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command in this process, and asserts its exit code."""
    errors, notices = [], []

    def watch(owner, name, seen):
        original = getattr(owner, name)

        def watched(shown):
            seen.append(shown)
            return original(shown)

        monkeypatch.setattr(owner, name, watched)

    watch(show, "show_error", errors)
    watch(show, "show_notice", notices)

    def invoke(*arguments, code=0):
        capsys.readouterr()
        errors.clear()
        notices.clear()
        exit_code = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        result = Result(exit_code, out, err, errors[0] if errors else None, list(notices))
        assert result.code == code, result
        return result

    return invoke


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds each kind of workbook once: "academy.xlsm", "fsm.xlsx", "twin-fsm.xlsm" and so on."""
    folder = tmp_path_factory.mktemp("built")

    def build(name):
        path = folder / name
        model = path.stem.removeprefix("twin-")
        if not path.exists() and path.suffix == ".xlam":
            build_workbook(path)
        elif not path.exists():
            (build_workbook if model == path.stem else build_twin)(path, model=model)
        return path

    return build
