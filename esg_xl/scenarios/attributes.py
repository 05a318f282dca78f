"""Facts about a set that its files state, and that a conversion to another format keeps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.scenarios.blends import Blend, blends_from_json, blends_to_json
from esg_xl.scenarios.series import SeriesKind


@dataclass(frozen=True)
class RebuiltWealth:
    """Says that some funds' wealth was rebuilt from monthly returns that had been rounded."""

    funds: tuple[str, ...]
    digits: int
    """The decimals that the returns were rounded to."""
    lacks: tuple[str, ...]
    """The series that the format of the returns has no place for."""


@dataclass(frozen=True)
class SetAttributes:
    """What is known of a set besides its values and its generator's settings."""

    kinds: Mapping[str, SeriesKind] = field(default_factory=dict)
    """The kind of each series whose name does not show it, such as a user's own fund."""
    is_numbered: bool = True
    """False if the files do not hold the scenario numbers, so that the rows count from 1."""
    comment: str = ""
    rebuilt: RebuiltWealth | None = None
    econsml_header: JsonObject | None = None
    """What the first section of an EconSML file declared, to be written again as it was."""
    blends: tuple[Blend, ...] = ()
    """The blends that a conversion added. Those of a run are in its settings."""
    fund_mapping: Mapping[str, str] = field(default_factory=dict)
    """Where a conversion took each of the Academy's funds from, in words."""
    picked_by: str = ""
    """How `pick` chose the set's scenarios, in words."""
    is_goes: bool = False
    """True if the scenarios come from one of the NAIC's GOES files."""

    def to_json(self) -> JsonObject:
        """Return the attributes as a manifest or Parquet file stores them, without the defaults."""
        stored: dict[str, Json] = {}
        if self.econsml_header is not None:
            stored["econsml"] = self.econsml_header
        for kind, key in _KIND_KEYS.items():
            names = [name for name in self.kinds if self.kinds[name] is kind]
            if names:
                stored[key] = names
        if not self.is_numbered:
            stored["unnumbered"] = True
        if self.comment:
            stored["comment"] = self.comment
        if self.rebuilt is not None:
            stored["rebuilt_from_returns"] = {
                "series": list(self.rebuilt.funds),
                "digits": self.rebuilt.digits,
                "lacks": list(self.rebuilt.lacks),
            }
        if self.blends:
            stored["blends"] = blends_to_json(self.blends)
        if self.fund_mapping:
            stored["fund_mapping"] = self.fund_mapping
        if self.picked_by:
            stored["picked_by"] = self.picked_by
        if self.is_goes:
            stored["goes"] = True
        return stored

    @classmethod
    def from_json(cls, stored: StoredJson) -> "SetAttributes":
        """Read the attributes that `to_json` of any release wrote."""
        kinds = {}
        for kind, key in _KIND_KEYS.items():
            if stored.has(key):
                kinds.update(dict.fromkeys(stored.list_of(key, str), kind))
        rebuilt = None
        if stored.has("rebuilt_from_returns"):
            record = stored.section("rebuilt_from_returns")
            rebuilt = RebuiltWealth(
                funds=tuple(record.list_of("series", str)),
                digits=record.get("digits", int),
                lacks=tuple(record.list_of("lacks", str)),
            )
        mapping = stored.optional_section("fund_mapping")
        return cls(
            blends=blends_from_json(stored.optional_section("blends").entries),
            fund_mapping={fund: mapping.get(fund, str) for fund in mapping.entries},
            picked_by=stored.optional("picked_by", str) or "",
            is_goes=bool(stored.optional("goes", bool)),
            kinds=kinds,
            is_numbered=not stored.optional("unnumbered", bool),
            comment=stored.optional("comment", str) or "",
            rebuilt=rebuilt,
            econsml_header=stored.section("econsml").entries if stored.has("econsml") else None,
        )


_KIND_KEYS = {
    SeriesKind.WEALTH: "funds",
    SeriesKind.RATE: "rate_series",
    SeriesKind.OTHER: "other_series",
}
