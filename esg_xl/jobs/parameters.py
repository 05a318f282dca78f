"""A run's parameters: the defaults, then a parameter file, then single changes."""

from collections.abc import Iterable, Mapping
from os import PathLike

from esg_xl.core.errors import InputError, shown
from esg_xl.core.parameters import ParameterTable, Values
from esg_xl.core.values import StrPath, UserValue

ParameterSource = StrPath | Mapping[str, UserValue]
"""A parameter file, or values by name."""
Changes = Mapping[str, UserValue] | Iterable[str]
"""{"Beta1": 0.006}, or as the command line has it, ["Beta1=0.006"]."""


def resolve_parameters(
    table: ParameterTable, params: ParameterSource | None, changes: Changes | None
) -> Values:
    """Return the user's parameters, with the default for each one that is not given."""
    return table.defaults() | given_parameters(table, params, changes)


def given_parameters(
    table: ParameterTable, params: ParameterSource | None, changes: Changes | None
) -> Values:
    """Return only the parameters that the user gave. A single change overrides the file."""
    values: Values = {}
    if isinstance(params, Mapping):
        values = table.parse(assignments(params))
    elif isinstance(params, str | PathLike):
        from esg_xl.files.parameter_file import read_parameters  # Few runs need TOML.

        values = read_parameters(params, table)
    elif params is not None:
        problem = f"{shown(params)} is neither a parameter file nor a dict of values by name."
        raise InputError("params", problem, code="wrong-type")
    return values | table.parse(assignments(changes))


def assignments(changes: Changes | None, field: str = "set") -> list[tuple[str, UserValue]]:
    """Return each change as a parameter's name and its unchecked value."""
    if changes is None:
        return []
    if hasattr(changes, "items"):  # A mapping, or a pandas Series.
        return [(str(name), value) for name, value in changes.items()]
    if isinstance(changes, str) or not isinstance(changes, Iterable):
        changes = [changes]
    pairs: list[tuple[str, UserValue]] = []
    for change in changes:
        name, equals_sign, value = str(change).partition("=")
        if not equals_sign or not name.strip():
            problem = f"{shown(change)} is not NAME=VALUE. Write it like Beta1=0.006."
            raise InputError(field, problem, code="not-an-assignment")
        pairs.append((name, value))
    return pairs
