"""Which series a conversion writes: the set's own, the Academy's 19, and the user's blends.

No mapping from GOES's funds to the Academy's has been published. The one here goes by their names.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note
from esg_xl.core.values import UserValue, parse_list
from esg_xl.jobs.conversion.options import ConvertInputs
from esg_xl.scenarios.blends import Blend, describe_weights
from esg_xl.scenarios.reshaped import Recipe
from esg_xl.scenarios.series import FUNDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import UST_SERIES

ACADEMY_SERIES = "academy"
"""Stands for the Academy's ten maturities and nine funds, in a list of series."""

_GOES_FUNDS = {
    "US": "Large Cap",
    "INT": "International Diversified Equity",
    "SMALL": "Small Cap",
    "AGGR": "Aggressive Equity",
    "MONEY": "Money Market",
    "INTGOV": "Int Govt Bonds",
    "LTCORP": "Long Inv Corp Bonds",
    "FIXED": "Diversified Fixed Income",
    "BALANCED": "Diversified Balanced Allocation",
}
# How the Academy makes its two blended funds. These serve if a set lacks them.
_ACADEMY_BLENDS = {
    "FIXED": {"INTGOV": 0.65, "LTCORP": 0.35},
    "BALANCED": {"US": 0.6, "FIXED": 0.4},
}


@dataclass(frozen=True)
class SeriesPlan:
    """The series that a conversion writes, and what the user is told of them."""

    recipes: Mapping[str, Recipe]
    """How each series is made from the set's, in the order of writing."""
    blends: tuple[Blend, ...]
    """The blends that are written, with their weights as the user gave them."""
    fund_mapping: Mapping[str, str]
    """Where each of the Academy's funds comes from, in words. Empty if none is mapped."""
    notices: Sequence[Notice]


def plan_series(info: SetInfo, inputs: ConvertInputs) -> SeriesPlan:
    """Check `series` and `blends` against a set, and return what is to be written."""
    typed_names = None if inputs.series is None else parse_list(inputs.series)
    wants_academy = any(_means_academy(name) for name in typed_names or ())
    blends = _read_blends(inputs, info, wants_academy)
    funds = _Funds(info, blends)
    names = _names_to_write(info, typed_names, blends)
    recipes = {name: funds.recipe(name) for name in names}
    mapping = {}
    if wants_academy and any(recipes[fund] != fund for fund in FUNDS):
        mapping = {fund: funds.describe(fund) for fund in FUNDS}
    written_blends = tuple(blend for blend in blends if blend.name in names)
    return SeriesPlan(recipes, written_blends, mapping, funds.notes())


def _means_academy(typed: UserValue) -> bool:
    return str(typed).strip().lower() == ACADEMY_SERIES


def _read_blends(inputs: ConvertInputs, info: SetInfo, wants_academy: bool) -> tuple[Blend, ...]:
    if inputs.blends is None:
        return ()
    from esg_xl.files.imports.blends import FundsOfSet, read_blends

    by_heading = {fund: fund for fund in info.funds}
    if "US" in by_heading:
        # The GOES reader gives Large Cap the Academy's name.
        by_heading.setdefault(_GOES_FUNDS["US"], "US")
    taken_names = list(info.names)
    if wants_academy:
        by_heading = {fund: fund for fund in FUNDS} | by_heading
        taken_names = [name for name in taken_names if name not in FUNDS]
    blends = read_blends(inputs.blends, FundsOfSet(by_heading, taken_names))
    if not wants_academy:
        return blends
    # A blend called "int" takes the place of INT, and the projection system needs that spelling.
    return tuple(
        replace(blend, name=blend.name.upper()) if blend.name.upper() in FUNDS else blend
        for blend in blends
    )


def _names_to_write(
    info: SetInfo, typed_names: Sequence[UserValue] | None, blends: Sequence[Blend]
) -> list[str]:
    """Return the series that the user asks for. All the blends follow, unless some are named."""
    blend_names = [blend.name for blend in blends]
    if typed_names is None:
        return [*info.names, *blend_names]
    if not typed_names:
        problem = f"no series is named. Choose from {', '.join(info.names)}."
        raise InputError("series", problem, code="empty")
    known = replace(info, names=(*info.names, *blend_names))
    names: list[str] = []
    names_a_blend = False
    for typed in typed_names:
        if _means_academy(typed):
            names += [*map(info.series_name, UST_SERIES), *FUNDS]
        else:
            names.append(known.series_name(typed))
            names_a_blend = names_a_blend or names[-1] in blend_names
    if not names_a_blend:
        names += blend_names
    return list(dict.fromkeys(names))


class _Funds:
    """Works out what each name stands for, in terms of the set's own series.

    A blend of blends is the same as one blend of their funds, since all are rebalanced at every
    step. So every name comes down to weights on the set's own funds.
    """

    def __init__(self, info: SetInfo, blends: Sequence[Blend]) -> None:
        self._info = info
        self._user_weights = {blend.name: blend.weights for blend in blends}
        self._stand_ins: dict[str, Mapping[str, float]] = {}

    def recipe(self, name: str) -> Recipe:
        """Return how a series is made from the set's."""
        weights = self._weights(name, needed_for=())
        if len(weights) == 1:
            return next(iter(weights))
        return Blend(name, weights)

    def describe(self, fund: str) -> str:
        """Return where one of the Academy's funds comes from, in words."""
        weights = self._user_weights.get(fund) or self._stand_ins.get(fund)
        if weights is not None:
            return describe_weights(weights)
        has_goes_names = any(self._goes_name(other) for other in FUNDS)
        is_large_cap = fund == "US" and has_goes_names
        return _GOES_FUNDS[fund] if is_large_cap or fund not in self._info.names else fund

    def notes(self) -> list[Notice]:
        """Return a note for each of the Academy's blends that stood in for a missing fund."""
        return [
            note(
                "fund-blended",
                f"The set has no {_GOES_FUNDS[fund]}, so {fund} is {describe_weights(weights)}, "
                "as in the Academy's generator.",
            )
            for fund, weights in self._stand_ins.items()
        ]

    def _goes_name(self, fund: str) -> str | None:
        """Return the set's series that has the GOES name of one of the Academy's funds."""
        wanted = _GOES_FUNDS[fund].lower()
        for name in self._info.funds:
            if name.replace("_", " ").lower() == wanted:
                return name
        return None

    def _weights(self, name: str, needed_for: tuple[str, ...]) -> dict[str, float]:
        """Return a name's weights on the set's own series.

        `needed_for` lists the blends that are being worked out. Inside the blend that replaces a
        fund, that fund's name means the set's own.
        """
        if name in self._user_weights and name not in needed_for:
            return self._combined(self._user_weights[name], (*needed_for, name))
        if name in needed_for[:-1]:
            circle = " and ".join(needed_for[needed_for.index(name) :])
            problem = (
                f"the blends {circle} are defined in terms of each other. Define one of them "
                "from the set's own funds."
            )
            raise InputError("blends", problem, code="circular-blends")
        if name in self._info.names:
            return {name: 1.0}
        if goes_name := self._goes_name(name):
            return {goes_name: 1.0}
        if name in _ACADEMY_BLENDS:
            self._stand_ins[name] = _ACADEMY_BLENDS[name]
            return self._combined(_ACADEMY_BLENDS[name], (*needed_for, name))
        raise InputError(
            "series",
            f"the set has no {_GOES_FUNDS[name]} fund, which stands for the Academy's {name}. "
            f"Define {name} as a blend: add a row named {name} to a table of blends, with weights "
            f"on any of the set's funds ({', '.join(self._info.funds) or 'it has none'}).",
            code="academy-fund-missing",
        )

    def _combined(
        self, weights: Mapping[str, float], needed_for: tuple[str, ...]
    ) -> dict[str, float]:
        combined: dict[str, float] = {}
        for fund, weight in weights.items():
            for own_fund, share in self._weights(fund, needed_for).items():
                combined[own_fund] = combined.get(own_fund, 0.0) + weight * share
        return combined
