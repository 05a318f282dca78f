"""A model's parameters, each declared once.

The Parameters tab, --set, the TOML file, the manifest and the docs' table all derive from here.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from esg_xl.core.errors import InputError, suggestion
from esg_xl.core.notices import Notice, note
from esg_xl.core.values import UserValue, parse_number, parse_rate, parse_switch

Values = dict[str, float]
"""Parameters' values by name. A switch's value is a bool, which is a number too."""
ParameterKind = Literal["number", "rate", "switch"]
Row = tuple[str, float | None, float, float, ParameterKind, str]
"""One line of a model's table: name, default, lowest, highest, kind and description."""


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model. With a `default` of None, the model calculates it unless given."""

    name: str
    default: float | None
    low: float
    high: float
    description: str
    group: str
    kind: ParameterKind = "number"
    aliases: tuple[str, ...] = ()

    def parse(self, value: UserValue) -> float:
        """Return a typed value of this parameter, checked against its range."""
        if self.kind == "switch":
            return parse_switch(value, self.name)
        if self.kind == "rate":
            return parse_rate(value, self.name, self.low, self.high)
        number = parse_number(value, self.name)
        if not self.low <= number <= self.high:
            raise InputError(
                self.name,
                f"{number:g} is out of range. Use {self.low:g} to {self.high:g}.",
                code="out-of-range",
            )
        return number


class ParameterTable:
    """All the parameters of one model, in order. Names are matched in any letter case."""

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
        """Return the parameter that has this name or alias."""
        if name not in self:
            hint = suggestion(name, (parameter.name for parameter in self))
            raise InputError(
                name,
                f"is not a parameter.{hint} `esg-xl params` lists them all.",
                code="unknown-parameter",
            )
        return self._by_name[name.strip().lower()]

    def defaults(self) -> Values:
        """Return the default of each parameter that has one."""
        return {each.name: each.default for each in self if each.default is not None}

    def parse(self, typed: Iterable[tuple[str, UserValue]]) -> Values:
        """Check typed names and values, and return the values under their proper names."""
        values: Values = {}
        for name, value in typed:
            parameter = self[name]
            parsed = parameter.parse(value)
            if values.setdefault(parameter.name, parsed) != parsed:
                raise InputError(
                    parameter.name,
                    "is given twice, with different values. Keep one.",
                    code="given-twice",
                )
        return values

    def complete(self, values: Mapping[str, float]) -> Values:
        """Return every parameter in the table's order, with its default if it has no value.

        A parameter with no default must have a value, or this raises KeyError.
        """
        given_or_default = {**self.defaults(), **values}
        return {parameter.name: given_or_default[parameter.name] for parameter in self}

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
    """Return a value as text that --set and TOML read back to the last bit."""
    return str(value).lower() if isinstance(value, bool) else repr(float(value))


def declare(group: str, rows: Iterable[Row], prefix: str = "") -> Iterator[Parameter]:
    """Yield a parameter for each row of one group. `prefix` goes before each name."""
    for name, default, low, high, kind, description in rows:
        yield Parameter(prefix + name, default, low, high, description, group, kind)


def correlation_name(row: str, column: str) -> str:
    """Return the name of the parameter that correlates two shocks."""
    return f"Correl.{row}.{column}"


def correlation_parameters(
    group: str, shocks: Sequence[str], matrix: Sequence[Sequence[float]]
) -> Iterator[Parameter]:
    """Yield a parameter for each pair of shocks. The two may be named in either order."""
    for i, row in enumerate(shocks):
        for j, column in enumerate(shocks[:i]):
            description = f"Correlation of the {row} and {column} shocks"
            name = correlation_name(row, column)
            alias = correlation_name(column, row)
            yield Parameter(name, matrix[i][j], -1, 1, description, group, aliases=(alias,))


def correlation_matrix(values: Mapping[str, float], shocks: Sequence[str]) -> list[list[float]]:
    """Return the lower triangle of the shocks' correlation matrix, with its diagonal."""
    return [
        [values[correlation_name(row, column)] for column in shocks[:i]] + [1.0]
        for i, row in enumerate(shocks)
    ]
