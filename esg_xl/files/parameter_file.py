"""Writes and reads parameters as TOML: what `esg-xl params` prints, and --params reads."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import Parameter, ParameterTable, Values, spell
from esg_xl.core.values import StrPath, UserValue
from esg_xl.files.tables.text.decoding import read_text

FORMAT_VERSION = 2  # Version 1 lacks Rule2014, and is read in the same way.
_KNOWN_VERSIONS = [str(version) for version in range(1, FORMAT_VERSION + 1)]
_SETTING_WIDTH = 36


def parameters_toml(
    table: ParameterTable, values: Mapping[str, float], notes: Sequence[str] = ()
) -> str:
    """Return a TOML file that has every parameter, with its meaning, under its group's name."""
    lines = ["# esg-xl parameters. Edit a value, or delete its line to get the default."]
    for note in notes:
        lines.append(f"# {' '.join(note.split())}")  # A line break would end the comment.
    lines.append(f"format_version = {FORMAT_VERSION}")
    group = None
    for parameter in table:
        if parameter.group != group:
            group = parameter.group
            lines += ["", f"# {group}"]
        lines.append(_parameter_line(parameter, values))
    return "\n".join(lines) + "\n"


def _parameter_line(parameter: Parameter, values: Mapping[str, float]) -> str:
    """Return a parameter's line. The line of one that has no value is commented out."""
    if parameter.name in values:
        setting = f"{parameter.name} = {spell(values[parameter.name])}"
        meaning = parameter.description
    else:
        setting = f"# {parameter.name} = ..."
        meaning = f"{parameter.description}; worked out unless given"
    return f"{setting:<{_SETTING_WIDTH}} # {meaning}"


def read_parameters(path: StrPath, table: ParameterTable) -> Values:
    """Return the checked values in a parameter file, which may leave parameters out."""
    try:
        document = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            str(path),
            f'is not valid TOML: {error}. Write lines like Beta1 = 0.006 or Tau1 = "5.5%".',
            code="invalid-toml",
        ) from None
    if not document:
        raise InputError(
            str(path), "is empty. `esg-xl params` prints a file to start from.", code="empty-file"
        )
    if str(document.pop("format_version", 1)) not in _KNOWN_VERSIONS:
        raise InputError(
            str(path), "was written by a newer esg-xl. Upgrade to read it.", code="newer-format"
        )
    try:
        return table.parse(_dotted_entries(document))
    except InputError as error:
        raise error.at(f"{path}, {error.field}") from None


def _dotted_entries(
    section: Mapping[str, UserValue], prefix: str = ""
) -> Iterator[tuple[str, UserValue]]:
    """Yield each value under its whole name. TOML reads US.B = 0.5 as B in a section named US."""
    for key, value in section.items():
        if isinstance(value, dict):
            yield from _dotted_entries(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
