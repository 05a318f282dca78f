"""Write a model's run, as one set of files or as the Parquet parts that a cluster makes."""

from esg_xl.core.values import StrPath
from esg_xl.files.formats.writer import Output
from esg_xl.jobs.write import WrittenSet, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import Model


def write_run(
    model: Model,
    out: StrPath,
    output: Output,
    *,
    scheduler: str | None = None,
    overwrite: bool = False,
    workers: object = None,
    progress: Progress | None = None,
) -> WrittenSet:
    """A set that a cluster wrote is remade in the same parts, with or without one."""
    if scheduler is None and output.part_scenarios is None:
        return write_set(
            model, out, output, overwrite=overwrite, workers=workers, progress=progress
        )
    from esg_xl.jobs.cluster import write_parts

    return write_parts(model, out, output, scheduler, overwrite=overwrite, progress=progress)
