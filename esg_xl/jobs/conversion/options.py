"""The tables of options of `convert` and `pick`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from esg_xl.core.months import STEPS
from esg_xl.core.values import StrPath, UserValue
from esg_xl.jobs.options import BLENDS_HELP, Inputs, ValueForm, option

if TYPE_CHECKING:
    from esg_xl.files.imports.blends import AnyBlends
    from esg_xl.files.tables.reading import CellTable
    from esg_xl.jobs.history import HistoryInput


@dataclass(frozen=True, kw_only=True)
class ConvertInputs(Inputs):
    """The inputs that choose what is taken from a stored set, as the user gave them."""

    subject = "convert"

    series: UserValue = option(
        ValueForm.NAMES,
        "LIST",
        "Write only these series, such as UST_20y,US. Give academy for the Academy's 19.",
    )
    numbers: UserValue = option(
        ValueForm.LIST, "LIST", "Take only these scenarios, such as 1,5,20-29."
    )
    numbers_from: StrPath | None = option(
        ValueForm.FILE, "SET", "Take the scenario numbers of this set, such as last month's subset."
    )
    years: UserValue = option(ValueForm.WHOLE, "N", "Write only the first N years. Default: all.")
    step: UserValue = option(
        ValueForm.CHOICE,
        "STEP",
        "The time step to write: monthly, quarterly, semiannual or annual. Default: the set's own.",
        choices=tuple(STEPS),
    )
    blends: "AnyBlends | None" = option(ValueForm.FILE, "FILE", BLENDS_HELP)
    start: UserValue = option(
        ValueForm.MONTH, "MONTH", "The start date, if the set does not show it."
    )
    history: "HistoryInput" = option(
        ValueForm.FILES,
        "FILE",
        "A file of newer Treasury rates, to check a GOES file's starting curve against.",
    )
    workers: UserValue = option(ValueForm.WHOLE, "N", "How many cores to use. Default: all.")


@dataclass(frozen=True, kw_only=True)
class PickInputs(Inputs):
    """The inputs that say how a subset is picked, as the user gave them."""

    subject = "pick"

    size: UserValue = option(ValueForm.WHOLE, "K", "How many scenarios to pick.")
    by: UserValue = option(
        ValueForm.CHOICE,
        "MEASURE",
        "What to rank the scenarios on: rates (the default) or equity.",
        choices=("rates", "equity"),
    )
    by_results: "StrPath | CellTable | None" = option(
        ValueForm.FILE,
        "FILE",
        "Rank on a value for each scenario, such as last quarter's reserves.",
    )
    column: str | None = option(
        ValueForm.TEXT, "NAME", "The column of --by-results to rank on, if it has several."
    )
    tab: str | None = option(ValueForm.TEXT, "NAME", "The tab of --by-results, if it has several.")
