"""A model's parameters, each declared once.

The Parameters tab, --set, the TOML file, the manifest and the docs' table all derive from here.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from esg_xl.core.errors import InputError, suggestion
from esg_xl.core.notices import Notice, note
from esg_xl.core.values import parse_number, parse_rate, parse_switch

# Switches are bools, which are numbers too.
Values = dict[str, float]
Kind = Literal["number", "rate", "switch"]
# name, default, lowest, highest, kind, description
Row = tuple[str, float | None, float, float, Kind, str]


@dataclass(frozen=True)
class Parameter:
    """A `default` of None means that the model works the value out unless one is given."""

    name: str
    default: float | None
    low: float
    high: float
    description: str
    group: str
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()

    def parse(self, value: object) -> float:
        if self.kind == "switch":
            return parse_switch(value, self.name)
        if self.kind == "rate":
            return parse_rate(value, self.name, self.low, self.high)
        number = parse_number(value, self.name)
        if not self.low <= number <= self.high:
            raise InputError(
                self.name, f"{number:g} is out of range. Use {self.low:g} to {self.high:g}."
            )
        return number


class ParameterTable:
    def __init__(self, parameters: Iterable[Parameter]) -> None:
        self._parameters = tuple(parameters)
        self._by_name = {
            name.lower(): parameter
            for parameter in self._parameters
            for name in (parameter.name, *parameter.aliases)
        }

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self._parameters)

    def __contains__(self, name: str) -> bool:
        return name.strip().lower() in self._by_name

    def __getitem__(self, name: str) -> Parameter:
        """The parameter of that name, in any letter case."""
        if name not in self:
            hint = suggestion(name, (parameter.name for parameter in self))
            raise InputError(name, f"is not a parameter.{hint} `esg-xl params` lists them all.")
        return self._by_name[name.strip().lower()]

    def defaults(self) -> Values:
        return {p.name: p.default for p in self if p.default is not None}

    def parse(self, typed: Iterable[tuple[str, object]]) -> Values:
        """Checked values under their proper names."""
        values: Values = {}
        for name, value in typed:
            parameter = self[name]
            parsed = parameter.parse(value)
            if values.setdefault(parameter.name, parsed) != parsed:
                raise InputError(parameter.name, "is given twice, with different values. Keep one.")
        return values

    def complete(self, values: Mapping[str, float]) -> Values:
        """Every parameter in the table's order. KeyError for a worked-out one that is lacking."""
        return {
            p.name: values[p.name] if p.default is None else values.get(p.name, p.default)
            for p in self
        }

    def changes(self, values: Mapping[str, float]) -> list[Notice]:
        """Return a departure for each value that is not its parameter's default."""
        departures = []
        for parameter in self:
            name, default = parameter.name, parameter.default
            if default is not None and values[name] != default:
                text = f"{name} is {spell(values[name])}; the default is {spell(default)}."
                departures.append(note(changed_parameter_code(name), text))
        return departures


def changed_parameter_code(name: str) -> str:
    """Return the code of the departure that a parameter is not at its default."""
    return f"parameter-changed:{name}"


def spell(value: float) -> str:
    """A value as --set and TOML read it back, to the last bit."""
    return str(value).lower() if isinstance(value, bool) else repr(float(value))


def declare(group: str, rows: Iterable[Row], prefix: str = "") -> Iterator[Parameter]:
    for name, default, low, high, kind, description in rows:
        yield Parameter(prefix + name, default, low, high, description, group, kind)


def correlation_name(row: str, column: str) -> str:
    return f"Correl.{row}.{column}"


def correlation_parameters(
    group: str, shocks: Sequence[str], matrix: Sequence[Sequence[float]]
) -> Iterator[Parameter]:
    """One for each pair of shocks, from below the diagonal; either order names it."""
    for i, row in enumerate(shocks):
        for j, column in enumerate(shocks[:i]):
            description = f"Correlation of the {row} and {column} shocks"
            name, alias = correlation_name(row, column), correlation_name(column, row)
            yield Parameter(name, matrix[i][j], -1, 1, description, group, aliases=(alias,))


def correlation_matrix(values: Mapping[str, float], shocks: Sequence[str]) -> list[list[float]]:
    """The lower triangle."""
    return [
        [values[correlation_name(row, column)] for column in shocks[:i]] + [1.0]
        for i, row in enumerate(shocks)
    ]
