"""The description of a scenario set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice
from esg_xl.core.values import UserValue
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.blends import Blend
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.series import SeriesKind, kind_by_name


@dataclass(frozen=True)
class SetInfo:
    """What a set holds and how it was made. All of it is known before any scenario is read."""

    numbers: Sequence[int]
    """The scenario numbers, in the order of the rows."""
    months: Sequence[int]
    """The times that the set holds, in months from the start."""
    names: tuple[str, ...]
    """The names of the series."""
    start: Month | None = None
    rates: str = "bond"
    """Whether the Treasury series are "bond" (par) yields or "spot" rates."""
    run: RunSettings | None = None
    """The settings that generated the set. None if they are unknown."""
    read_from: str | None = None
    """The name of the file or folder, if the values were read and not calculated."""
    read_paths: tuple[Path, ...] = ()
    """The files that the values are read from, which a new set must not overwrite."""
    digits: int | None = None
    """The decimals that the values were stored with. None if they are unrounded."""
    warnings: tuple[Notice, ...] = ()
    """Warnings about the set itself. Its manifest keeps them."""
    departures: tuple[Notice, ...] = ()
    """How the settings differ from the prescribed defaults."""
    notices: tuple[Notice, ...] = ()
    """Notes and warnings about this one occasion. No manifest keeps them."""
    attributes: SetAttributes = field(default_factory=SetAttributes)

    @property
    def model(self) -> str | None:
        """The name of the model that generated the set. None if that is unknown."""
        return None if self.run is None else self.run.model

    @property
    def blends(self) -> tuple[Blend, ...]:
        """The user's own funds: those of the run, and then those that a conversion added."""
        of_run = () if self.run is None else self.run.blends
        return (*of_run, *self.attributes.blends)

    def all_notices(self) -> tuple[Notice, ...]:
        """Return every note and warning that a user of the set should see."""
        return (*self.warnings, *self.notices)

    def kind(self, name: str) -> SeriesKind:
        """Return whether a series is a rate, a fund's wealth or something else."""
        if any(blend.name == name for blend in self.blends):
            return SeriesKind.WEALTH
        return self.attributes.kinds.get(name) or kind_by_name(name)

    def is_rate(self, name: str) -> bool:
        """Return whether people read a series in percent."""
        return self.kind(name) is SeriesKind.RATE

    def is_fund(self, name: str) -> bool:
        """Return whether a series is a fund's cumulative wealth."""
        return self.kind(name) is SeriesKind.WEALTH

    @property
    def funds(self) -> list[str]:
        """The names of the series that are cumulative wealth."""
        return [name for name in self.names if self.is_fund(name)]

    def series_name(self, typed: UserValue) -> str:
        """Return the set's own spelling of a series' name, which may be typed in any case."""
        for name in self.names:
            if name.lower() == str(typed).strip().lower():
                return name
        hint = suggestion(str(typed), self.names)
        raise InputError(
            "series",
            f"{shown(typed)} is not in this set.{hint} It has {', '.join(self.names)}.",
            code="unknown-series",
        )

    def batches(self, size: int) -> Iterator[Sequence[int]]:
        """Yield the scenario numbers in order, `size` at a time."""
        for first in range(0, len(self.numbers), size):
            yield self.numbers[first : first + size]

    def column(self, month: int) -> int:
        """Return the column that holds a month in each series' array."""
        if month not in self.months:
            first_months = ", ".join(map(str, self.months[:3]))
            raise InputError(
                "month",
                f"{month} is not in this set. It has {first_months} ... {self.months[-1]}.",
                code="month-not-in-set",
            )
        return self.months.index(month)


def require_month_0(info: SetInfo) -> None:
    """Refuse a set that does not hold its starting values."""
    if info.months[0] != 0:
        raise InputError(
            info.read_from or "set",
            f"has no month 0: it runs from month {info.months[0]} to {info.months[-1]}. Put the "
            "starting values before its first time.",
            code="no-month-0",
        )
