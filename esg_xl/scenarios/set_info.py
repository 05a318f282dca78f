"""The description of a scenario set."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.months import Month
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind, kind_by_name


@dataclass(frozen=True)
class SetInfo:
    """What a set holds and how it was made; known before any scenario is."""

    numbers: Sequence[int]
    months: Sequence[int]
    names: tuple[str, ...]
    start: Month | None = None
    rates: str = "bond"
    """Whether the UST series are "bond" (par) yields or "spot" rates."""
    model: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The model's inputs as JSON: enough to make the set again."""
    read_from: str | None = None
    """The file or folder, if the values were read and not computed."""
    read_paths: tuple[Path, ...] = ()
    digits: int | None = None
    """The decimals that the values were stored with; None if they are unrounded."""
    warnings: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    """Warnings about this occasion and not about the set, which no manifest keeps."""
    attributes: SetAttributes = field(default_factory=SetAttributes)

    def kind(self, name: str) -> SeriesKind:
        """Return whether a series is a rate, a fund's wealth or something else."""
        return self.attributes.kinds.get(name) or kind_by_name(name)

    def is_rate(self, name: str) -> bool:
        """Return whether people read a series in percent."""
        return self.kind(name) is SeriesKind.RATE

    def is_fund(self, name: str) -> bool:
        """Return whether a series is a fund's cumulative wealth."""
        return self.kind(name) is SeriesKind.WEALTH

    @property
    def funds(self) -> list[str]:
        """The series that are cumulative wealth."""
        return [name for name in self.names if self.is_fund(name)]

    def series_name(self, typed: object) -> str:
        """The set's own spelling of a series name."""
        for name in self.names:
            if name.lower() == str(typed).strip().lower():
                return name
        hint = suggestion(str(typed), self.names)
        raise InputError(
            "series", f"{shown(typed)} is not in this set.{hint} It has {', '.join(self.names)}."
        )

    def batches(self, size: int) -> Iterator[Sequence[int]]:
        for first in range(0, len(self.numbers), size):
            yield self.numbers[first : first + size]

    def column(self, month: int) -> int:
        if month not in self.months:
            listed = ", ".join(map(str, self.months[:3]))
            raise InputError(
                "month", f"{month} is not in this set. It has {listed} ... {self.months[-1]}."
            )
        return self.months.index(month)


def require_month_0(info: SetInfo) -> None:
    if info.months[0]:
        raise InputError(
            info.read_from or "set",
            f"has no month 0: it runs from month {info.months[0]} to {info.months[-1]}. Put the "
            "starting values before its first time.",
        )
