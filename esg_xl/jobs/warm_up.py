"""Compile every kernel in advance, so that the first run on a computer is quick."""

import tempfile

from esg_xl.jobs.models import model_kind
from esg_xl.jobs.read import open_source
from esg_xl.jobs.write import parse_output, write_set
from esg_xl.models.fsm.sampling import SAMPLINGS


def warm_up() -> None:
    for sampling in SAMPLINGS:
        model_kind("fsm").source({"years": 1, "iterations": 2, "sampling": sampling}).load()
    source = model_kind("academy").source({"years": 1, "subset": 50, "rates": "spot"})
    bonds = model_kind("academy").source({"years": 1, "scenarios": 2})
    with tempfile.TemporaryDirectory() as folder:
        write_set(source, folder, parse_output("separate,draws", layout="academy"))
        open_source(folder).load()
        write_set(bonds, folder, parse_output("econsml", suffix="_xml", layout="academy"))
        open_source(folder, suffix="_xml").load()
