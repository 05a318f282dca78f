"""A run like a stored one: that set's inputs and scenario numbers, under the user's changes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_choice
from esg_xl.jobs.academy.departures import unshifted_curve
from esg_xl.jobs.academy.flags import AcademyInputs
from esg_xl.jobs.academy.record import Record, recorded_history
from esg_xl.jobs.academy.selection import chosen_by, subset_size
from esg_xl.jobs.like import BaseSet
from esg_xl.jobs.parameters import given_parameters
from esg_xl.models.academy.mean_reversion import FORMULAS, mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.release_0_1 import RELEASE, may_be_its_pick, picked_size
from esg_xl.models.academy.settings import AcademySettings, most_scenarios
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.shifts import describe_shift


class Base:
    """The set that a run is like."""

    def __init__(self, liked: BaseSet, settings: AcademySettings, given: AcademyInputs) -> None:
        self._liked, self._settings, self._given = liked, settings, given
        self._info = liked.manifest.info
        self._is_whole = len(self._info.numbers) == len(settings.numbers)
        self._size = (settings.subset or picked_size(settings)) if self._is_whole else None
        self._same_start = given.start is None or parse_month(given.start) == settings.start
        choice = chosen_by(given)
        picks = given.pick_at is not None or given.subsets_file is not None
        same_subset = choice == "subset" and subset_size(given.subset) == self._size
        self.keeps_numbers = not picks and (choice is None or same_subset)

    def inputs(self) -> AcademyInputs:
        """The user's, with the set's in place of those not given."""
        given, settings = self._given, self._settings
        stored: dict[str, Any] = {
            "start": settings.start,
            "years": settings.years,
            "step": settings.step,
            "rates": settings.rates,
            "history": recorded_history(settings),
        }
        stored |= self._curve() | self._scenarios()
        missing = {name: value for name, value in stored.items() if getattr(given, name) is None}
        changes = self._parameters()
        if self.keeps_numbers:
            changes |= {"subset": None, "exclusion_test": settings.kind == "exclusion"}
            changes |= {"new_york": settings.kind == "new-york"}
        return replace(given, **missing | changes)

    def apply(self, settings: AcademySettings, record: Record) -> AcademySettings:
        """Give a run the set's scenarios, or have it pick a subset as the set would."""
        base, name = self._settings, self._liked.name
        record.origins["like"] = name
        if self._given.shift is not None and (earlier := unshifted_curve(base)[1]):
            record.warnings.append(
                f"The shift takes the place of {name}'s own, {describe_shift(earlier)}, and is not "
                "added to it."
            )
        record.warnings += self._of_an_earlier_release()
        given = self._given
        picks_as_base = given.subset is not None and (given.pick_at, given.subsets_file) == (
            None,
            None,
        )
        if not self._same_start and (picks_as_base or (self._size and self.keeps_numbers)):
            record.warnings.append(
                f"This subset is picked as for {name}, which starts at {base.start}, so most of "
                "its scenarios are not those that this run's own start would give. For those, add "
                "--pick-at with that start."
            )
        if not self.keeps_numbers:
            picks_alike = self._given.subset is not None and base.kind == "stochastic"
            return replace(settings, ranked_on=base.ranking) if picks_alike else settings
        if self._size:
            when = "" if self._same_start else f", which starts at {base.start}"
            record.origins["numbers"] = f"the subset of {self._size} in {name}{when}"
            settings = replace(settings, subset=self._size, ranked_on=base.ranking)
        else:
            whole = base.origins.get("numbers") if self._is_whole else None
            record.origins["numbers"] = whole or f"those of {name}"
        if max(self._info.numbers) > most_scenarios(settings.kind, settings.rng):
            raise InputError("rng", f"{name} has more scenarios than that gives. Leave it out.")
        if settings.seed != base.seed:
            record.warnings.append(
                f"The random numbers are not those of {name}, so neither are the scenarios."
            )
        return replace(settings, numbers=self._info.numbers)

    def _of_an_earlier_release(self) -> Iterator[str]:
        base, made = self._settings, f"{self._liked.name} was made by esg-xl {RELEASE}"
        if base.rules != RELEASE:
            return
        if self._size and self.keeps_numbers:
            yield (
                f"{made}, which ranked from low to high. This run keeps that subset, which shares "
                "no scenario with the Academy's."
            )
        elif self.keeps_numbers and may_be_its_pick(base, self._info):
            yield f"{made}. If its `pick` chose these by rates, they are not the Academy's subset."
        elif self._given.subset is not None and self._given.subsets_file is None:
            yield (
                f"{made}. This subset is picked by the corrected picker, so it shares no scenario "
                "with the one that release would have picked."
            )
        if min(base.curve) < FLOOR:
            yield f"{made}. Unlike it, this run takes the starting gap before the floor."

    def _scenarios(self) -> dict[str, Any]:
        given, base = self._given, self._settings
        choice = None if self.keeps_numbers else chosen_by(given)
        stored: dict[str, Any] = {}
        if choice is None and not self.keeps_numbers:
            stored["subset"] = self._size
        if choice in (None, "scenarios", "subset", "numbers"):
            stored["rng"] = base.rng
            stored["seed"] = base.seed if str(given.rng or base.rng).lower() == base.rng else None
        if base.new_york and choice in (None, "new_york"):
            stored["new_york_floor"], stored["new_york_variant"] = base.new_york
        if (choice == "new_york") == (base.kind == "new-york") or choice is None:
            stored["series"] = self._info.names
        return stored

    def _curve(self) -> dict[str, Any]:
        """A curve that came from the history follows a new start; one that was typed stays."""
        curve, shift = unshifted_curve(self._settings)
        was_typed = self._settings.origins.get("curve") == "given by the user"
        stays = was_typed or (self._same_start and self._given.history is None)
        by_maturity = dict(zip(LABELS, shift, strict=True)) if shift else None
        return {"curve": curve if stays else None, "shift": by_maturity}

    def _parameters(self) -> dict[str, Any]:
        """Likewise the mean reversion point."""
        given, base = self._given, self._settings
        values = {name: value for name, value in base.parameters.items() if name != "Tau1"}
        values |= given_parameters(PARAMETERS, given.params, given.set)
        changes: dict[str, Any] = {"params": values, "set": None}
        if base.mrp is None or "Tau1" in values or (given.mrp, given.mrp_formula) != (None, None):
            return changes
        formula = base.origins.get("mrp", {}).get("formula")
        moves = not self._same_start or given.history is not None
        if formula in FORMULAS and (moves or self._by_formula(formula) == base.mrp):
            return changes | {"mrp_formula": parse_choice(formula, "mrp_formula", FORMULAS)}
        return changes | {"mrp": base.mrp}

    def _by_formula(self, formula: str) -> float | None:
        try:
            return mean_reversion(
                recorded_history(self._settings), self._settings.start, formula
            ).mrp
        except InputError:
            return None
