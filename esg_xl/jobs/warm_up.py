"""Compile every kernel in advance, so that the first run on a computer is quick."""

import tempfile

from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import open_source
from esg_xl.jobs.write import write_set
from esg_xl.models.fsm.sampling import SAMPLINGS


def warm_up() -> None:
    """Generate, write and read a few tiny sets, which between them use every kernel."""
    for sampling in SAMPLINGS:
        generator_for(FsmInputs(years=1, iterations=2, sampling=sampling)).load()
    spot_subset = generator_for(AcademyInputs(years=1, subset=50, rates="spot"))
    bond_yields = generator_for(AcademyInputs(years=1, scenarios=2))
    as_csv = OutputInputs(files="separate,draws", layout="academy")
    as_econsml = OutputInputs(files="econsml", suffix="_xml", layout="academy")
    with tempfile.TemporaryDirectory() as folder:
        write_set(spot_subset, folder, as_csv.checked())
        open_source(folder).load()
        write_set(bond_yields, folder, as_econsml.checked())
        open_source(folder, suffix="_xml").load()
