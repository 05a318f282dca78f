"""Show the statistics for several cases of changed parameters, on the same random numbers."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from esg_xl.analysis.statistics import SPREAD_OF, Statistics
from esg_xl.core.errors import InputError, shown
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, note, warning, without_repeats
from esg_xl.core.parameters import ParameterTable, Values
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table
from esg_xl.core.values import UserValue, parse_list
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.analysis.stats import (
    StatisticsChoice,
    all_series,
    set_statistics,
    statistic_cell,
    statistics_json,
)
from esg_xl.jobs.models import generator_for, model_kind
from esg_xl.jobs.options import ModelInputs
from esg_xl.jobs.parameters import Changes, assignments
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.series import FSM_SERIES, FUNDS, HEADLINE_SERIES, SPREAD
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model

Cases = str | Mapping[str, UserValue] | Iterable[str | Mapping[str, UserValue]]
"""One case or several, each like "Beta1=0,Tau1=5%" or {"Beta1": 0, "Tau1": "5%"}."""
BASE = "base"
"""The name of the case that changes nothing."""

# The inputs that set the same thing as a parameter. Each gives way when its parameter is varied.
_INPUT_FOR_PARAMETER = {"Tau1": "mrp", "q0": "inflation"}
# In a case, a comma, a semicolon or a space before NAME= separates two assignments.
_BETWEEN_ASSIGNMENTS = re.compile(r"\s*[,;]\s*|\s+(?=[\w.]+\s*=)")
_BLENDED_FUNDS = ("FIXED", "BALANCED")


@dataclass(frozen=True)
class Sensitivity(Result):
    """The statistics of each case."""

    figures: Mapping[str, Statistics]
    """The statistics under each case's label, such as "Tau1=4.5%"."""
    info: SetInfo
    """The first case's set. Every case has the same series and months."""
    notices: Sequence[Notice]

    def blocks(self) -> Sequence[Block]:
        blocks: list[Block] = []
        first_case = next(iter(self.figures.values()))
        for name, by_month in first_case.items():
            for month, statistics in by_month.items():
                if blocks:
                    blocks.append("")
                blocks.append(self._table(name, month, statistics))
        return blocks

    def _table(self, name: str, month: int, statistics: Iterable[str]) -> Table:
        """Return one series' statistics at one month, with a column for each case."""
        rows: list[list[Cell]] = []
        for statistic in statistics:
            values = [figures[name][month][statistic] for figures in self.figures.values()]
            cells = [statistic_cell(self.info, name, statistic, value) for value in values]
            rows.append([statistic, *cells])
        return Table(f"{name} at month {month}", ["Statistic", *self.figures], rows)

    def to_json(self) -> Json:
        return {label: statistics_json(figures) for label, figures in self.figures.items()}

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


class _Case(NamedTuple):
    """The parameters that one case changes, and the label that shows them as they were typed."""

    label: str
    values: Values


def vary_parameters(
    inputs: ModelInputs,
    vary: Changes | None,
    case: Cases | None,
    choice: StatisticsChoice,
    progress: Progress | None = None,
) -> Sensitivity:
    """Generate each case from the same inputs, and calculate its statistics.

    Each value in `vary` is a case. Each `case` changes several parameters together.
    """
    table = model_kind(inputs.model).parameters
    typed_cases = [*_joint_cases(table, case), *_single_cases(table, vary)]
    if not typed_cases:
        problem = "gives no values. Write it like Tau1=4.5%,5.5%, or give --case."
        raise InputError("vary", problem, code="empty")
    cases = dict(typed_cases)
    common = table.parse(assignments(inputs.set))
    notices = [*_repeated_cases(typed_cases), *_overridden(inputs, common, list(cases.values()))]

    if isinstance(inputs, AcademyInputs) and inputs.subset is not None:
        # The subset is picked once, since each case would otherwise pick other scenarios.
        base = generator_for(inputs).info
        notices += base.all_notices()
        inputs = replace(inputs, subset=None, subsets_file=None, pick_at=None, numbers=base.numbers)
    if choice.series is not None:
        # The model can then say which parameters reach none of these series.
        choice = replace(choice, series=[str(name) for name in parse_list(choice.series)])
        inputs = replace(inputs, series=_series_to_generate(choice.series))
    generators = {label: _generator(inputs, common, values) for label, values in cases.items()}
    info = next(iter(generators.values())).info
    if choice.series is None:
        choice = replace(choice, series=_default_series(table, cases.values(), info))

    figures = {}
    for label, generator in generators.items():
        result = set_statistics(generator, choice, workers=inputs.workers, progress=progress)
        figures[label] = result.figures
        notices += result.notices
    notices += _identical_cases(figures)
    return Sensitivity(figures, info, without_repeats(notices))


def _single_cases(table: ParameterTable, vary: Changes | None) -> Iterator[_Case]:
    """Yield a case for each value of each parameter in `vary`."""
    for name, listed in assignments(vary, "vary"):
        values = parse_list(listed)
        if not values:
            problem = f"gives no values for {name}. Write it like Tau1=4.5%,5.5%."
            raise InputError("vary", problem, code="empty")
        if any("=" in str(value) for value in values):
            problem = "takes one parameter. To move several together, use --case A=1,B=2."
            raise InputError("vary", problem, code="several-parameters")
        for value in values:
            yield _checked_case(table, [(name, value)])


def _joint_cases(table: ParameterTable, cases: Cases | None) -> Iterator[_Case]:
    """Yield each of the cases that may change several parameters together."""
    if cases is None:
        return
    if not isinstance(cases, Iterable):
        problem = f"{shown(cases)} is not a case. Write it like Tau1=5%,Beta1=0."
        raise InputError("case", problem, code="wrong-type")
    for case in [cases] if isinstance(cases, str | Mapping) else cases:
        if not isinstance(case, str):
            pairs = assignments(case, "case")
        elif case.strip().lower() == BASE:
            pairs = []
        else:
            pairs = assignments(_BETWEEN_ASSIGNMENTS.split(case.strip()), "case")
        yield _checked_case(table, pairs)


def _checked_case(table: ParameterTable, pairs: Sequence[tuple[str, UserValue]]) -> _Case:
    """Check a case's names and values. Two different values of one parameter are refused."""
    label = ", ".join(f"{table[name].name}={str(value).strip()}" for name, value in pairs)
    return _Case(label if pairs else BASE, table.parse(pairs))


def _repeated_cases(cases: Sequence[_Case]) -> Iterator[Notice]:
    labels = [case.label for case in cases]
    for label in dict.fromkeys(labels):
        if labels.count(label) > 1:
            text = f"The case {label} is given {labels.count(label)} times, and is shown once."
            yield note("case-repeated", text)


def _overridden(inputs: ModelInputs, common: Values, cases: Sequence[Values]) -> Iterator[Notice]:
    """Yield a warning for each of the user's inputs that every case overrides."""
    for name in cases[0]:
        if not all(name in case for case in cases):
            continue
        if name in common:
            text = f"The {name} that you set is ignored, because every case has its own {name}."
            yield warning("input-not-used", text)
        same_input = _INPUT_FOR_PARAMETER.get(name)
        if same_input in inputs.given():
            text = f"{same_input} is ignored, because every case has its own {name}."
            yield warning("input-not-used", text)


def _generator(inputs: ModelInputs, common: Values, case: Values) -> Model:
    """Return the generator of one case. `common` holds the changes that all the cases share."""
    flags = inputs.given()
    for parameter, same_input in _INPUT_FOR_PARAMETER.items():
        if parameter in case:
            flags.pop(same_input, None)
    flags["set"] = common | case
    return generator_for(inputs.from_flags(flags))


def _series_to_generate(series: UserValue) -> list[str]:
    """Return the series that the user named, with its two rates in place of the spread."""
    names: list[str] = []
    for typed in parse_list(series):
        name = str(typed).strip()
        names += SPREAD_OF if name.lower() == SPREAD else [name]
    return names


def _default_series(table: ParameterTable, cases: Iterable[Values], info: SetInfo) -> list[str]:
    """Return the headline series, the blends, and the series of the varied parameters."""
    wanted = {*HEADLINE_SERIES, SPREAD, *(blend.name for blend in info.blends)}
    for parameter in {name for case in cases for name in case}:
        # An Academy fund's parameters name it, as in US.Tau or Correl.INT_vol.US.
        funds = {word.removesuffix("_vol") for word in parameter.split(".")} & set(FUNDS)
        if funds:
            wanted.update(funds, _BLENDED_FUNDS)
        # The other model's parameters are in groups that are named for a series: "Real estate".
        group_series = table[parameter].group.lower().replace(" ", "_")
        if group_series in FSM_SERIES:
            wanted.add(group_series)
    names = [name for name in all_series(info) if name in wanted]
    return names if names else list(info.names)


def _identical_cases(figures: Mapping[str, Statistics]) -> Iterator[Notice]:
    """Yield a warning for each group of cases that give exactly the same figures."""
    labels_by_figures: dict[str, list[str]] = {}
    for label, statistics in figures.items():
        # They are compared as text, in which NaN equals NaN.
        labels_by_figures.setdefault(repr(statistics), []).append(label)
    for labels in labels_by_figures.values():
        if len(labels) > 1:
            yield warning(
                "cases-identical",
                f"The cases {' and '.join(labels)} give the same figures. The parameters that "
                "differ are not used, or do not affect these series at these months.",
            )
