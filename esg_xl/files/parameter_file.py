"""Parameters as TOML: what `esg-xl params` prints and --params reads."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import ParameterTable, Values, spell
from esg_xl.core.values import StrPath
from esg_xl.files.tables.text.decoding import read_text

FORMAT_VERSION = 2  # Version 1 lacks Rule2014, and reads as it is.


def parameters_toml(
    table: ParameterTable, values: Mapping[str, float], notes: Sequence[str] = ()
) -> str:
    """Every parameter with its meaning. One without a value stands as a comment."""
    lines = ["# esg-xl parameters. Edit a value, or delete its line to get the default."]
    lines += [f"# {' '.join(note.split())}" for note in notes]
    lines.append(f"format_version = {FORMAT_VERSION}")
    group = None
    for parameter in table:
        if parameter.group != group:
            group = parameter.group
            lines += ["", f"# {group}"]
        if parameter.name in values:
            setting = f"{parameter.name} = {spell(values[parameter.name])}"
            lines.append(f"{setting:<36} # {parameter.description}")
        else:
            setting = f"# {parameter.name} = ..."
            lines.append(f"{setting:<36} # {parameter.description}; worked out unless given")
    return "\n".join(lines) + "\n"


def read_parameters(path: StrPath, table: ParameterTable) -> Values:
    try:
        document = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            str(path),
            f'is not valid TOML: {error}. Write lines like Beta1 = 0.006 or Tau1 = "5.5%".',
        ) from None
    if not document:
        raise InputError(str(path), "is empty. `esg-xl params` prints a file to start from.")
    if str(document.pop("format_version", 1)) not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(str(path), "was written by a newer esg-xl. Upgrade to read it.")
    try:
        return table.parse(_flatten(document, ""))
    except InputError as error:
        raise InputError(f"{path}, {error.field}", error.problem) from None


def _flatten(document: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
