"""A run's parameters: the defaults, then a parameter file, then single changes."""

from collections.abc import Iterable, Mapping

from esg_xl.core.errors import InputError, shown
from esg_xl.core.parameters import ParameterTable, Values
from esg_xl.core.values import StrPath
from esg_xl.files.parameter_file import read_parameters

# {"Beta1": 0.006}, or as the command line has it, ["Beta1=0.006"].
Changes = Mapping[str, object] | Iterable[str]


def resolve_parameters(
    table: ParameterTable, params: StrPath | Mapping[str, object] | None, changes: Changes | None
) -> Values:
    return table.defaults() | given_parameters(table, params, changes)


def given_parameters(
    table: ParameterTable, params: StrPath | Mapping[str, object] | None, changes: Changes | None
) -> Values:
    values: Values = {}
    if isinstance(params, Mapping):
        values = table.parse(params.items())
    elif params is not None:
        values = read_parameters(params, table)
    return values | table.parse(assignments(changes))


def assignments(changes: Changes | None, field: str = "set") -> list[tuple[str, object]]:
    if changes is not None and hasattr(changes, "items"):
        return [(str(name), value) for name, value in changes.items()]
    pairs: list[tuple[str, object]] = []
    for change in [changes] if isinstance(changes, str) else changes or ():
        name, equals, value = str(change).partition("=")
        if not (equals and name.strip()):
            raise InputError(
                field, f"{shown(change)} is not NAME=VALUE. Write it like Beta1=0.006."
            )
        pairs.append((name, value))
    return pairs
