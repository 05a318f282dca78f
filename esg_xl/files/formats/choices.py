"""The output formats, by the name that --files takes."""

from collections.abc import Callable
from pkgutil import resolve_name

from esg_xl.files.formats.writer import Output, Writer
from esg_xl.scenarios.source import ScenarioSource

WriterMaker = Callable[[ScenarioSource, Output], list[Writer]]

# Each format's WriterMaker, as "module:function". A module is imported only when its format is
# chosen, because lxml, pyarrow and XlsxWriter are slow to load.
FORMATS = {
    "separate": "esg_xl.files.formats.csv:separate_writers",
    "single": "esg_xl.files.formats.csv:single_writers",
    "draws": "esg_xl.files.formats.csv:draws_writers",
    "econsml": "esg_xl.files.formats.econsml.base:econsml_writers",
    "parquet": "esg_xl.files.formats.parquet:parquet_writers",
    "xlsx": "esg_xl.files.formats.xlsx:xlsx_writers",
}


def writers_for(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writers of every format that the output asks for."""
    writers: list[Writer] = []
    for format_name in output.files:
        make_writers: WriterMaker = resolve_name(FORMATS[format_name])
        writers += make_writers(source, output)
    return writers
