"""An Academy run that is based on a stored set: that set's inputs under the user's changes."""

from collections.abc import Iterator
from dataclasses import replace

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.notices import Notice, note, warning
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.academy.selection import ChosenBy, chosen_by
from esg_xl.jobs.like import inputs_kept_as_stored
from esg_xl.jobs.options import BaseSet
from esg_xl.jobs.parameters import given_parameters
from esg_xl.models.academy.mean_reversion import FORMULAS, mean_reversion
from esg_xl.models.academy.origins import Origins, curve_to_json
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.release_0_1 import RELEASE, may_be_its_pick, subset_size
from esg_xl.models.academy.settings import (
    EXCLUSION,
    NEW_YORK,
    STOCHASTIC,
    AcademySettings,
    most_scenarios,
)
from esg_xl.scenarios.blends import blends_to_json
from esg_xl.scenarios.numbering import parse_subset_size
from esg_xl.treasury.shifts import describe_shift

_CHOICES_OF_RANDOM_SCENARIOS = (ChosenBy.SCENARIOS, ChosenBy.SUBSET, ChosenBy.NUMBERS)


class BasedRun:
    """Merges a user's inputs with those of the base set that `like` names.

    It works in two steps. `merged_inputs` fills in the inputs that the user left out. Once those
    have been checked, `with_base_scenarios` gives the settings the base set's scenario numbers.
    """

    def __init__(self, base_set: BaseSet, given: AcademyInputs) -> None:
        info = base_set.manifest.info
        assert isinstance(info.run, AcademySettings)
        self._given = given
        self._base = info.run
        self._base_info = info
        self._base_name = base_set.name
        # A set that was picked or converted may hold only some of the scenarios of its run.
        self._base_is_whole = len(info.numbers) == len(info.run.numbers)
        self._base_subset = subset_size(info.run) if self._base_is_whole else None
        self._has_same_start = given.start is None or parse_month(given.start) == info.run.start
        self._choice = chosen_by(given)
        self._keeps_numbers = self._asks_for_the_base_scenarios()

    def _asks_for_the_base_scenarios(self) -> bool:
        if self._names_a_list():
            return False
        if self._choice is ChosenBy.SUBSET:
            return parse_subset_size(self._given.subset) == self._base_subset
        return self._choice is None

    def _names_a_list(self) -> bool:
        """Return whether the user says where the subset's numbers come from."""
        return self._given.pick_at is not None or self._given.subsets_file is not None

    def _has_same_market(self) -> bool:
        """Return whether the start month and the history are both the base set's."""
        return self._has_same_start and self._given.history is None

    def merged_inputs(self) -> AcademyInputs:
        """Return the user's inputs, with the base set's in place of those that are not given."""
        kept = inputs_kept_as_stored(AcademyInputs, self._base)
        kept = replace(
            kept, history=self._base.origins.recorded_history(), blends=self._base_blends()
        )
        kept = self._with_base_curve(kept)
        kept = self._with_base_choice_of_scenarios(kept)
        merged = self._with_merged_parameters(self._given.filled_from(kept))
        if not self._keeps_numbers:
            return merged
        return replace(
            merged,
            subset=None,
            exclusion_test=self._base.kind == EXCLUSION,
            new_york=self._base.kind == NEW_YORK,
        )

    def _base_blends(self) -> dict[str, dict[str, float]] | None:
        """Return the blends that the base set holds, whether its run or a conversion made them."""
        held = [blend for blend in self._base_info.blends if blend.name in self._base_info.names]
        return blends_to_json(held) or None

    def _with_base_curve(self, kept: AcademyInputs) -> AcademyInputs:
        """Keep a typed curve. A curve that came from the history follows a new start."""
        if self._base.origins.is_curve_typed or self._has_same_market():
            kept = replace(kept, curve=self._base.unshifted_curve)
        if self._base.shift is not None:
            kept = replace(kept, shift=curve_to_json(self._base.shift))
        return kept

    def _with_base_choice_of_scenarios(self, kept: AcademyInputs) -> AcademyInputs:
        """Keep the options that still apply to the kind of scenarios that the user chooses."""
        base = self._base
        new_choice = None if self._keeps_numbers else self._choice
        if new_choice is None and not self._keeps_numbers:
            kept = replace(kept, subset=self._base_subset)
        if new_choice is None or new_choice in _CHOICES_OF_RANDOM_SCENARIOS:
            has_same_rng = str(self._given.rng or base.rng).lower() == base.rng
            kept = replace(kept, rng=base.rng, seed=base.seed if has_same_rng else None)
        if base.new_york is not None and new_choice in (None, ChosenBy.NEW_YORK):
            kept = replace(
                kept, new_york_floor=base.new_york.floor, new_york_variant=base.new_york.variant
            )
        # The New York seven have no funds, so a change to or from them changes the series.
        has_same_series = (new_choice is ChosenBy.NEW_YORK) == (base.kind == NEW_YORK)
        if new_choice is None or has_same_series:
            kept = replace(kept, series=self._base_series())
        if new_choice is ChosenBy.NEW_YORK:
            kept = replace(kept, blends=None, equity_shock=None)
        return kept

    def _base_series(self) -> list[str] | None:
        """Return the base set's series, less its blends if the user gives other blends."""
        names = list(self._base_info.names)
        if self._given.blends is None:
            return names
        replaced = {blend.name for blend in self._base_info.blends}
        return [name for name in names if name not in replaced] or None

    def _with_merged_parameters(self, merged: AcademyInputs) -> AcademyInputs:
        """Merge stored and given parameters. Keep a typed MRP; recalculate one from a formula."""
        given = self._given
        values = {name: value for name, value in self._base.parameters.items() if name != "Tau1"}
        values |= given_parameters(PARAMETERS, given.params, given.set)
        merged = replace(merged, params=values, set=None)
        user_sets_mrp = "Tau1" in values or given.mrp is not None or given.mrp_formula is not None
        if user_sets_mrp or self._base.mrp is None:
            return merged
        if self._mrp_follows_its_formula():
            return replace(merged, mrp_formula=self._base.origins.mrp_formula)
        return replace(merged, mrp=self._base.mrp)

    def _mrp_follows_its_formula(self) -> bool:
        base = self._base
        formula = base.origins.mrp_formula
        if formula is None or formula not in FORMULAS:
            return False
        if not self._has_same_market():
            return True
        # For the same market, keep the stored point if the formula no longer gives it.
        try:
            recalculated = mean_reversion(base.origins.recorded_history(), base.start, formula)
        except InputError:
            return False
        return recalculated.mrp == base.mrp

    def with_base_scenarios(self, settings: AcademySettings) -> AcademySettings:
        """Give a run the base set's scenarios, or have it pick a subset as the base set would."""
        settings = replace(settings, origins=self._with_base_origins(settings))
        if not self._keeps_numbers:
            if self._given.subset is not None and self._base.kind == STOCHASTIC:
                return self._ranked_as_the_base(settings)
            return settings
        if max(self._base_info.numbers) > most_scenarios(settings.kind, settings.rng):
            problem = (
                f"the Academy's random numbers give only 10,000 scenarios, and {self._base_name} "
                "has higher scenario numbers than that. Leave this input out."
            )
            raise InputError("rng", problem, code="conflicting-inputs")
        if self._base_subset is not None:
            settings = replace(self._ranked_as_the_base(settings), subset=self._base_subset)
        origins = replace(settings.origins, numbers=self._describe_kept_numbers())
        return replace(settings, numbers=self._base_info.numbers, origins=origins)

    def _with_base_origins(self, settings: AcademySettings) -> Origins:
        origins = replace(settings.origins, like=self._base_name)
        if self._given.history is not None:
            return origins
        # Rates that were typed in advance do not become Treasury's once their month is over.
        planned = [
            month for month in self._base.origins.months_not_ended if month <= settings.start
        ]
        return replace(
            origins, months_not_ended=tuple(sorted({*origins.months_not_ended, *planned}))
        )

    def _ranked_as_the_base(self, settings: AcademySettings) -> AcademySettings:
        # The user chose the base set's month of ranking for its own start, and not for another.
        pick_at = self._base.origins.pick_at if self._has_same_start else None
        origins = replace(settings.origins, pick_at=pick_at)
        return replace(settings, ranked_on=self._base.ranking, origins=origins)

    def _describe_kept_numbers(self) -> str:
        if self._base_subset is not None:
            description = f"the subset of {self._base_subset} in {self._base_name}"
            if not self._has_same_start:
                description += f", which starts at {self._base.start}"
            return description
        if self._base_is_whole and self._base.origins.numbers:
            return self._base.origins.numbers
        return f"those of {self._base_name}"

    def notices(self, settings: AcademySettings) -> Iterator[Notice]:
        """Yield what the user should know of how a run with these settings follows its base."""
        base = self._base
        name = self._base_name
        if self._given.shift is not None and base.shift is not None:
            yield warning(
                "shift-replaced",
                f"{name} has a shift of its own, {describe_shift(base.shift)}. Your shift "
                "replaces that shift, and is not added to it.",
            )
        if not base.has_current_rules:
            for text in self._differences_from_first_release():
                yield warning("base-from-first-release", text)
        picks_as_base = self._given.subset is not None and not self._names_a_list()
        keeps_subset = self._base_subset is not None and self._keeps_numbers
        if (picks_as_base or keeps_subset) and not self._has_same_start:
            uses = "picks its subset on the same curve"
            if keeps_subset:
                uses = "uses the same scenario numbers"
            yield note(
                "subset-from-other-start",
                f"This run {uses} as {name}, which starts at {base.start}.",
                advice=f"To pick new scenarios, add --pick-at {settings.start.yyyymm}.",
            )
        if self._keeps_numbers and settings.seed != base.seed:
            yield warning(
                "other-random-numbers",
                f"This run has other random numbers than {name}. So its scenarios are different, "
                "even where they have the same scenario numbers.",
            )

    def _differences_from_first_release(self) -> Iterator[str]:
        made_by = f"{self._base_name} was made by esg-xl {RELEASE}"
        if self._keeps_numbers and self._base_subset is not None:
            yield (
                f"{made_by}, which wrongly ranked from low to high. This run keeps that subset, "
                "which shares no scenario with the Academy's."
            )
        elif self._keeps_numbers and may_be_its_pick(self._base, self._base_info):
            yield (
                f"{made_by}. If that release's `pick` command chose these scenarios by rates, "
                "they are not the Academy's subset."
            )
        elif self._given.subset is not None and self._given.subsets_file is None:
            yield (
                f"{made_by}. This run uses the corrected picker, so its subset shares no scenario "
                "with the subset of that release."
            )
        if min(self._base.curve) < FLOOR:
            yield (
                f"{made_by}, which handled starting rates under 0.01% wrongly. This run handles "
                "them as the Academy does, so months 1 to 11 differ at those maturities."
            )
