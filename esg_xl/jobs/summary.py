"""The lines that describe a set's run, in the same words in every interface."""

from collections.abc import Iterator

from esg_xl.core.values import percent
from esg_xl.core.wording import counted
from esg_xl.models.academy.origins import Origins
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.scenarios.blends import Blend
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.set_info import SetInfo

_FORMULA_NAMES = {"naic": "NAIC formula", "academy": "Academy 2008 formula"}


def run_lines(info: SetInfo) -> list[str]:
    """Return lines that say which scenarios a set holds, and what they were generated from."""
    return [*scenario_lines(info), *(f"{label}: {value}" for label, value in run_facts(info))]


def scenario_lines(info: SetInfo) -> list[str]:
    """Return a sentence or two on which scenarios a set holds, and how far they run."""
    run = info.run
    scenarios = counted(len(info.numbers), "scenario")
    extent = f"to month {info.months[-1]}"
    if not isinstance(run, AcademySettings):
        return [f"{scenarios}, {extent}."]
    if describe_numbers(run.numbers) != describe_numbers(info.numbers):
        selection = "They are only some of the scenarios of the run that generated them."
        return [f"{scenarios}, {extent}.", selection]
    return [f"{scenarios} ({run.origins.numbers}), {extent}."]


def run_facts(info: SetInfo) -> Iterator[tuple[str, str]]:
    """Yield a label and a value for a set's start, mean reversion point and random numbers."""
    run = info.run
    if info.attributes.picked_by:
        yield "Picked", info.attributes.picked_by
    if info.start is not None:
        yield "Start", str(info.start)
    if isinstance(run, AcademySettings) and run.mrp is not None:
        yield "Mean reversion point", f"{percent(run.mrp)} ({_mrp_source(run.origins)})"
    if run is not None and run.seed is not None:
        yield "Random numbers", f"{run.random_numbers}, seed {run.seed}"


def _mrp_source(origins: Origins) -> str:
    if origins.is_mrp_typed:
        return "given by the user"
    return _FORMULA_NAMES.get(origins.mrp_formula or "", "as stored")


def held_blends(info: SetInfo) -> list[Blend]:
    """Return the blends that are among a set's series."""
    return [blend for blend in info.blends if blend.name in info.names]


def fund_lines(info: SetInfo) -> list[str]:
    """Return lines that say where a set's mapped funds came from, and what its blends are."""
    lines = []
    mapping = info.attributes.fund_mapping
    mapped = [fund for fund in mapping if fund in info.names]
    if mapped:
        lines.append("The Academy's funds, matched by name:")
        lines += [f"  {fund:<9} {mapping[fund]}" for fund in mapped]
    blends = [blend for blend in held_blends(info) if blend.name not in mapping]
    if blends:
        lines.append("Blends:")
        lines += [f"  {blend}" for blend in blends]
    return lines


def departure_lines(info: SetInfo) -> list[str]:
    """Return lines that list a set's departures from the defaults, or say that it has none."""
    defaults = "prescribed defaults" if info.model == "academy" else "defaults"
    if info.departures:
        return [f"Departures from the {defaults}:", *(f"  {text}" for text in info.departures)]
    if info.run is not None:
        return [f"Departures from the {defaults}: none"]
    return []
