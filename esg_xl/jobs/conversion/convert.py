"""Write a stored set again: in other formats, or with other series, scenarios or times."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS, STEPS
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import StrPath, parse_choice, parse_whole
from esg_xl.core.wording import counted
from esg_xl.files.formats.writer import FileRecord, Output
from esg_xl.files.sets.goes_set import GoesSet
from esg_xl.files.sets.stored import StoredSet
from esg_xl.files.sets.suffixes import find_manifest
from esg_xl.jobs.conversion.funds import SeriesPlan, plan_series
from esg_xl.jobs.conversion.options import ConvertInputs
from esg_xl.jobs.conversion.start import with_checked_start
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet, check_can_write, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.blends import Blend
from esg_xl.scenarios.numbering import parse_numbers
from esg_xl.scenarios.reshaped import ReshapedSet, ingredients, up_to_month
from esg_xl.scenarios.series import SeriesKind
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource


@dataclass(frozen=True)
class Conversion:
    """A checked choice of what to take from a set. No scenario has been read yet."""

    source: ScenarioSource
    series: SeriesPlan
    months: Sequence[int]
    numbers: Sequence[int] | None
    """The scenarios to take, or None for all."""
    notices: Sequence[Notice]
    picked_by: str = ""
    """How the scenarios were picked, if they were, in words."""
    extract: ScenarioSource | None = None
    """Scenarios of a GOES file that `with_extract` has already read."""

    def with_extract(self, numbers: Sequence[int], progress: Progress | None) -> "Conversion":
        """Read some scenarios of a GOES file now, in the pass that also counts its scenarios.

        If they turn out to be the ones to write, the file is not read again.
        """
        needed = self._needed()
        assert isinstance(needed, GoesSet)
        return replace(self, extract=needed.extract(numbers, progress))

    def scenarios(self, progress: Progress | None = None) -> ScenarioSource:
        """Return the scenarios as they are to be written. A selection is read now."""
        needed = self._needed()
        if self.numbers is None:
            return self._reshaped(needed)
        if not isinstance(needed, GoesSet):
            return self._reshaped(needed.select(self.numbers, progress))
        extract = self.extract
        if extract is None or list(extract.info.numbers) != list(self.numbers):
            extract = needed.extract(self.numbers, progress)
            needed.counted().refuse_numbers_not_held(self.numbers)
        return self._reshaped(extract)

    def _needed(self) -> ScenarioSource:
        """Return the source without the series and the late months that are not needed."""
        source = self.source.only(ingredients(self.series.recipes))
        return up_to_month(source, self.months[-1])

    def outline(self) -> ScenarioSource:
        """Return a source with the description of the result, for checks that read no scenario."""
        outline = self._reshaped(self.source)
        outline.info = replace(outline.info, numbers=self.numbers or outline.info.numbers)
        return outline

    def source_files(self) -> Mapping[str, FileRecord]:
        """Return the size and SHA-256 of each file that the scenarios come from."""
        if not isinstance(self.source, StoredSet):
            return {}
        return self.source.delivered_files(ingredients(self.series.recipes))

    def _reshaped(self, source: ScenarioSource) -> ScenarioSource:
        info = source.info
        plan = self.series
        kinds = {}
        for name, recipe in plan.recipes.items():
            if recipe != name:
                kinds[name] = SeriesKind.WEALTH  # Only funds are renamed or blended.
            elif name in info.attributes.kinds:
                kinds[name] = info.attributes.kinds[name]
        kept_blends = [
            blend for blend in info.attributes.blends if plan.recipes.get(blend.name) == blend.name
        ]
        attributes = replace(
            info.attributes,
            kinds=kinds,
            blends=(*kept_blends, *plan.blends),
            picked_by=self.picked_by if self.numbers is not None else info.attributes.picked_by,
            fund_mapping=plan.fund_mapping or info.attributes.fund_mapping,
        )
        described = replace(
            info,
            names=tuple(plan.recipes),
            months=self.months,
            read_from=info.read_from or "a set in memory",
            warnings=(*info.warnings, *_rebalancing_warnings(info, plan)),
            notices=(*info.notices, *self.notices, *plan.notices),
            attributes=attributes,
        )
        return ReshapedSet(source, plan.recipes, described)


def plan_conversion(source: ScenarioSource, inputs: ConvertInputs) -> Conversion:
    """Check a user's choices against a set."""
    source = with_checked_start(source, inputs)
    months = _months_to_write(source.info, inputs)
    notices = []
    if inputs.years is None and months[-1] != source.info.months[-1]:
        text = (
            f"The set runs to month {source.info.months[-1]}, which is not a whole number of "
            f"steps. The months after {months[-1]} are left out."
        )
        notices.append(note("months-left-out", text))
    return Conversion(
        source=source,
        series=plan_series(source.info, inputs),
        months=months,
        numbers=chosen_numbers(inputs),
        notices=notices,
    )


def chosen_numbers(inputs: ConvertInputs) -> Sequence[int] | None:
    """Return the scenario numbers that the user listed or took from a set. None means all."""
    if inputs.numbers_from is None:
        return None if inputs.numbers is None else parse_numbers(inputs.numbers)
    if inputs.numbers is not None:
        problem = "cannot be used together with a list of scenario numbers. Give only one of them."
        raise InputError("numbers_from", problem, code="conflicting-inputs")
    if not isinstance(inputs.numbers_from, str | PathLike):
        problem = f"{shown(inputs.numbers_from)} is not a folder. Give the folder of a set."
        raise InputError("numbers_from", problem, code="wrong-type")
    path = Path(inputs.numbers_from).expanduser()
    # A set's files hold no scenario numbers, so only its manifest can be trusted for them.
    manifest = find_manifest(path) if str(inputs.numbers_from).strip() and path.exists() else None
    if manifest is None:
        problem = f"there is no set with a manifest in {path}. Give a folder that esg-xl wrote."
        raise InputError("numbers_from", problem, code="no-manifest")
    return manifest.info.numbers


def convert_set(
    source: ScenarioSource,
    inputs: ConvertInputs,
    output_inputs: OutputInputs,
    out: StrPath,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> WrittenSet:
    """Write what the inputs choose from a set into a folder."""
    conversion = plan_conversion(source, inputs)
    output = checked_output(conversion, output_inputs, out, overwrite)
    source = conversion.source
    if isinstance(source, GoesSet) and conversion.numbers is None and _needs_numbers_first(output):
        conversion = replace(conversion, source=source.counted(progress))
    return write_conversion(conversion, output, out, overwrite, inputs, progress)


def _needs_numbers_first(output: Output) -> bool:
    """Return whether any chosen format must know all the scenario numbers before it writes."""
    written_as_they_come = {"separate", "parquet"}
    if not output.file_layout.counts_scenarios:
        written_as_they_come.add("single")
    return not written_as_they_come.issuperset(output.files)


def checked_output(
    conversion: Conversion, output_inputs: OutputInputs, out: StrPath, overwrite: bool
) -> Output:
    """Check the output choices and the folder, before minutes are spent on reading a large set.

    The files keep the set's own number of decimals, unless others are given.
    """
    own_digits = OutputInputs(digits=conversion.source.info.digits or None)
    output = output_inputs.filled_from(own_digits).checked()
    check_can_write(conversion.outline(), out, output, overwrite)
    return output


def write_conversion(
    conversion: Conversion,
    output: Output,
    out: StrPath,
    overwrite: bool,
    inputs: ConvertInputs,
    progress: Progress | None,
) -> WrittenSet:
    """Read the chosen scenarios and write them, with a record of the files that they came from."""

    def show_progress(done: int, total: int) -> None:
        if progress:
            progress(done, max(done, total))  # A GOES file's total may be only an estimate.

    return write_set(
        conversion.scenarios(progress),
        out,
        output,
        overwrite=overwrite,
        workers=inputs.workers,
        progress=show_progress,
        source_files=conversion.source_files,
    )


def _months_to_write(info: SetInfo, inputs: ConvertInputs) -> Sequence[int]:
    """Return the set's months that `years` and `step` keep."""
    months = info.months
    if inputs.years is not None:
        last_month = 12 * parse_whole(inputs.years, "years", 1, MOST_YEARS)
        if last_month not in months:
            problem = (
                f"the set has no values at month {last_month}. Its last month is {months[-1]}. "
                "Ask for a number of years that the set has."
            )
            raise InputError("years", problem, code="month-not-in-set")
        months = months[: months.index(last_month) + 1]
    if inputs.step is None:
        return months
    step = parse_choice(inputs.step, "step", STEPS)
    kept = range(0, months[-1] + 1, STEPS[step])
    wanted = kept if len(kept) > 1 else [STEPS[step]]
    missing = sorted(set(wanted) - set(months))
    if missing:
        problem = (
            f"{step} values need month {missing[0]}, which the set does not have. Choose a time "
            "step that is a multiple of the set's own."
        )
        raise InputError("step", problem, code="month-not-in-set")
    return kept


def _rebalancing_warnings(info: SetInfo, plan: SeriesPlan) -> Iterator[Notice]:
    """Warn if funds are blended from a set that does not hold every month."""
    blended = [name for name, recipe in plan.recipes.items() if isinstance(recipe, Blend)]
    is_monthly = len(info.months) == info.months[-1] - info.months[0] + 1
    if blended and not is_monthly:
        step = counted(info.months[1] - info.months[0], "month")
        yield warning(
            "not-rebalanced-monthly",
            f"The set has no monthly values, so these blends are rebalanced only every {step}: "
            f"{', '.join(blended)}. Monthly rebalancing would give different values.",
        )
