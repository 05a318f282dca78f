"""The output formats, by the name that --files takes."""

from importlib import import_module

from esg_xl.files.formats.writer import Output, Writer
from esg_xl.scenarios.source import ScenarioSource

# The module, and its function from (source, output) to writers. Imported only when chosen.
FORMATS = {
    "separate": ("csv", "separate"),
    "single": ("csv", "single"),
    "draws": ("csv", "draws"),
    "econsml": ("econsml.writer", "econsml"),
    "parquet": ("parquet", "parquet"),
    "xlsx": ("xlsx", "xlsx"),
}


def writers_for(source: ScenarioSource, output: Output) -> list[Writer]:
    writers: list[Writer] = []
    for choice in output.files:
        module, function = FORMATS[choice]
        writers += getattr(import_module(f"esg_xl.files.formats.{module}"), function)(
            source, output
        )
    return writers
