"""Write a set that was read from files again, in other formats or with fewer scenarios."""

from esg_xl.core.values import StrPath, UserValue
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import ScenarioSource


def convert_set(
    source: ScenarioSource,
    output_inputs: OutputInputs,
    out: StrPath,
    *,
    overwrite: bool = False,
    workers: UserValue = None,
    progress: Progress | None = None,
) -> WrittenSet:
    """Write a set into a folder. It keeps its own number of decimals, unless others are given."""
    output = output_inputs.filled_from(OutputInputs(digits=source.info.digits or None)).checked()
    return write_set(source, out, output, overwrite=overwrite, workers=workers, progress=progress)
