"""The outcome of one check, and of all the checks together."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.json_types import JsonObject
from esg_xl.core.result import Block, Result


class Finding(NamedTuple):
    """What one check found."""

    text: str
    fix: str = ""
    """How to mend the problem. It is empty if all is well."""

    def line(self) -> str:
        """Return the finding as a line of a report."""
        return f"PROBLEM: {self.text} {self.fix}" if self.fix else f"OK: {self.text}"


class Route(NamedTuple):
    """One way to use esg-xl in Excel, and whether it should work on this computer."""

    name: str
    title: str
    works: bool | None
    """None if the computer's settings do not tell."""
    advice: str

    def line(self) -> str:
        """Return the route as a line of a report."""
        verdict = {True: "should work", False: "will not work", None: "may work"}[self.works]
        return f"{self.title} {verdict}. {self.advice}"


@dataclass(frozen=True)
class Diagnosis(Result):
    """The findings of `esg-xl doctor`, and the ways to use esg-xl in Excel."""

    findings: Sequence[Finding]
    routes: Sequence[Route] = ()

    def blocks(self) -> list[Block]:
        lines: list[Block] = [finding.line() for finding in self.findings]
        if self.routes:
            lines += ["", "What you can use in Excel on this computer:"]
            lines += [f"- {route.line()}" for route in self.routes]
        return lines

    def to_json(self) -> JsonObject:
        findings = [{"text": finding.text, "fix": finding.fix} for finding in self.findings]
        routes = {route.name: {"works": route.works, "text": route.line()} for route in self.routes}
        return {"ok": not self.has_failed(), "findings": findings, "routes": routes}

    def has_failed(self) -> bool:
        return has_problem(self.findings)


def has_problem(findings: Sequence[Finding]) -> bool:
    """Return whether any finding is a problem."""
    return any(finding.fix for finding in findings)


def describe_problems_or_all(findings: Sequence[Finding]) -> str:
    """Return text for a message box, which is small: the problems alone, if there are any."""
    problems = [finding for finding in findings if finding.fix]
    shown = problems if problems else findings
    return "\n".join(finding.line() for finding in shown)


def try_writing(folder: Path) -> None:
    """Make and delete a file in a folder, to raise OSError if that is not allowed.

    tempfile will not do. On Windows it keeps trying new names in a folder that is closed to us.
    """
    trial = folder / f".esg-xl-{os.getpid()}"
    trial.touch()
    trial.unlink()
