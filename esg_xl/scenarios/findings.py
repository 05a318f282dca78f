"""Warnings that come with a count, such as of ruined fund paths, added up over a set's chunks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from esg_xl.core.notices import Notice
from esg_xl.core.wording import plural

_MOST_LISTED = 200


@dataclass(frozen=True)
class Tally:
    """How often something happened, in which scenarios, and its worst case."""

    count: int
    scenario_count: int = 0
    first_scenarios: tuple[int, ...] = ()
    """The numbers of the first scenarios that it happened in."""
    worst_size: float = 0.0
    worst: str = ""
    """The case of the size `worst_size`, in words."""

    @classmethod
    def of(cls, count: int, scenarios: Sequence[int], worst_size: float, worst: str) -> "Tally":
        """Return the tally of one chunk, given all the scenarios that the cases are in."""
        return cls(count, len(scenarios), tuple(scenarios[:_MOST_LISTED]), float(worst_size), worst)

    def __add__(self, other: "Tally") -> "Tally":
        worse = other if other.worst_size > self.worst_size else self
        return Tally(
            count=self.count + other.count,
            scenario_count=self.scenario_count + other.scenario_count,
            first_scenarios=(*self.first_scenarios, *other.first_scenarios)[:_MOST_LISTED],
            worst_size=worse.worst_size,
            worst=worse.worst,
        )

    def fill_in(self, template: Notice) -> Notice:
        """Return a warning with its {count}, {scenarios} and {worst} filled in.

        >>> from esg_xl.core.notices import warning
        >>> tally = Tally.of(3, [7], 0.1, "a") + Tally.of(1, [9], 0.2, "b")
        >>> tally.fill_in(warning("example", "{count} in {scenarios}: {worst}"))
        '4 in scenarios 7, 9: b'
        """
        listed = ", ".join(map(str, self.first_scenarios))
        unlisted = self.scenario_count - len(self.first_scenarios)
        if unlisted > 0:
            listed += f" and {unlisted:,} more"
        scenarios = f"{plural(self.scenario_count, 'scenario')} {listed}"
        text = template.format(count=f"{self.count:,}", scenarios=scenarios, worst=self.worst)
        return template.reworded(text)


Tallies = Mapping[Notice, Tally]
"""Each tally, under the template of its warning."""


class Findings:
    """Collects the warnings of a set's chunks as they go by."""

    def __init__(self) -> None:
        self.tallies: dict[Notice, Tally] = {}
        self.uncounted: set[Notice] = set()

    def add(self, tallies: Tallies, uncounted: Sequence[Notice] = ()) -> None:
        """Add one chunk's tallies, and its warnings that have no count."""
        for template, tally in tallies.items():
            if template in self.tallies:
                self.tallies[template] += tally
            else:
                self.tallies[template] = tally
        self.uncounted.update(uncounted)

    def added_to(self, earlier: Sequence[Notice]) -> tuple[Notice, ...]:
        """Return the earlier warnings and then these, in an order that chunking cannot change."""
        earlier_codes = {notice.code for notice in earlier}
        warnings = list(earlier)
        for notice in sorted([*self.tallies, *self.uncounted]):
            if notice not in self.tallies:
                warnings.append(notice)
            # A set that is made again has the warning already, in the words of its own release.
            elif self.tallies[notice].count > 0 and notice.code not in earlier_codes:
                warnings.append(self.tallies[notice].fill_in(notice))
        return tuple(dict.fromkeys(warnings))
