"""Write a model's run, on this machine or on a cluster, and check a set that is made again."""

from dataclasses import dataclass, replace

from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import note
from esg_xl.core.result import Block
from esg_xl.core.values import StrPath, UserValue
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.manifest import Manifest
from esg_xl.jobs.cluster_choice import Cluster
from esg_xl.jobs.like import open_base_set, output_for
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.options import BaseSet, ModelInputs
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import Model


@dataclass(frozen=True)
class RemadeSet(WrittenSet):
    """A set that was made again from a base set's manifest, and so should have its files."""

    base: BaseSet

    def differing_files(self) -> list[str]:
        """Return the names of the files whose SHA-256 is not the one in the base's manifest."""
        stored = self.base.manifest.files
        made = self.manifest.files
        return [name for name in {**stored, **made} if stored.get(name) != made.get(name)]

    def verdict(self) -> str:
        """Return a sentence on whether the files are the base set's."""
        if differing := self.differing_files():
            return (
                f"These files do not match the manifest of {self.base.name}: "
                f"{', '.join(differing)}. Either the manifest was edited, or another version of a "
                "library wrote its Parquet or .xlsx file."
            )
        count = len(self.manifest.files)
        return (
            f"Reproduced: all {count} files have the SHA-256 in the manifest of {self.base.name}."
        )

    def blocks(self) -> list[Block]:
        return [*super().blocks(), self.verdict()]

    def to_json(self) -> JsonObject:
        return {**super().to_json(), "verdict": self.verdict()}

    def has_failed(self) -> bool:
        return bool(self.differing_files())


def generate_set(
    inputs: ModelInputs,
    output_inputs: OutputInputs,
    out: StrPath,
    *,
    cluster: Cluster | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> WrittenSet:
    """Check a user's inputs, generate their scenarios, and write them into a folder."""
    base = None
    if inputs.like is not None:
        # Opened once and first, because the run may overwrite it.
        base = open_base_set(inputs.like, inputs.model)
        inputs = replace(inputs, like=base)
    generator = generator_for(inputs)
    if cluster is not None:
        output_inputs = output_inputs.filled_from(OutputInputs(files="parquet"))
        if inputs.workers is not None:
            text = "--workers is not used for writing: the cluster's own workers do that."
            generator.add_notices([note("input-not-used", text)])
    written = write_run(
        generator,
        out,
        output_for(output_inputs, inputs),
        cluster=cluster,
        overwrite=overwrite,
        workers=inputs.workers,
        progress=progress,
    )
    if base is None or inputs.changes_the_base_set():
        return written
    if _should_have_same_files(base.manifest, written.manifest):
        return RemadeSet(written.folder, written.manifest, base)
    return written


def _should_have_same_files(stored: Manifest, made: Manifest) -> bool:
    is_converted = stored.info.read_from is not None
    return (
        not is_converted and stored.output == made.output and stored.info.names == made.info.names
    )


def write_run(
    generator: Model,
    out: StrPath,
    output: Output,
    *,
    cluster: Cluster | None = None,
    overwrite: bool = False,
    workers: UserValue = None,
    progress: Progress | None = None,
) -> WrittenSet:
    """Write a generator's scenarios as one set of files, or as the Parquet parts of a cluster.

    A set that a cluster wrote is made again in the same parts, with a cluster or without.
    """
    if cluster is None and output.part_scenarios is None:
        return write_set(
            generator, out, output, overwrite=overwrite, workers=workers, progress=progress
        )
    from esg_xl.jobs.cluster import write_parts

    return write_parts(generator, out, output, cluster, overwrite=overwrite, progress=progress)
