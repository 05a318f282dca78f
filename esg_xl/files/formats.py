"""The output formats, by the name that --files takes."""

from importlib import import_module

from esg_xl.core.scenarios import ScenarioSource
from esg_xl.files.writer import Output, Writer

# The module, and its function from (source, output) to writers. Imported only when chosen.
FORMATS = {
    "separate": ("csv_writers", "separate"),
    "single": ("csv_writers", "single"),
    "draws": ("csv_writers", "draws"),
    "econsml": ("econsml.writer", "econsml"),
    "parquet": ("parquet", "parquet"),
    "xlsx": ("xlsx_set", "xlsx"),
}


def writers_for(source: ScenarioSource, output: Output) -> list[Writer]:
    writers: list[Writer] = []
    for choice in output.files:
        module, function = FORMATS[choice]
        writers += getattr(import_module(f"esg_xl.files.{module}"), function)(source, output)
    return writers
