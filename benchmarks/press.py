"""A button, from the command that VBA starts to the reply, beside the command that does its job.

Excel is a stand-in whose cells are in memory. Alone: python -m benchmarks.press
"""

import re
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Command, Cost, esg_xl, measure, python, run_once

ROOT = Path(__file__).parents[1]
_BUTTONS = ROOT / "vba_shim/EsgButtons.bas"
GENERATE, CURVE = "A Generate press", "A press of Get starting curve"
RATIOS = ((GENERATE, "`esg-xl generate`", 1.3), (CURVE, "`esg-xl curve`", 2))

# The clone comes first on the path, because pyesg installs a package of its own called `tests`.
# The VBA's own code, with the stand-in put in place before it and the reply checked after.
_PRESS = """
import sys
sys.path.insert(0, {root!r})
from tests.excel.office.memory import Memory
book = Memory(open({cells!r}, "rb").read())
book["OutputFolder"] = {out!r}
book.make_the_caller()
{code}
assert {reply!r} in book["EsgReply"], book["EsgReply"]
"""
# In a process of its own, since a child's peak memory starts at its parent's.
_SNAPSHOT = """
import pathlib, sys
sys.path.insert(0, sys.argv[1])
from tests.excel.office.memory import snapshot
pathlib.Path(sys.argv[3]).write_bytes(snapshot(pathlib.Path(sys.argv[2])))
"""


def _press(macro: str, reply: str, cells: Path, out: Path) -> Command:
    found = re.search(rf'Sub {macro}\(\)\s+EsgPress "(.*)"', _BUTTONS.read_text())
    assert found
    code = _PRESS.format(root=str(ROOT), cells=str(cells), out=str(out), code=found[1], reply=reply)
    return [sys.executable, "-P", "-c", code]


def press_costs(folder: Path, repeats: int) -> dict[str, Cost]:
    out, cells = folder / "pressed", folder / "cells"
    run_once(esg_xl("workbook", folder / "ESG.xlsm", "--overwrite"))
    run_once(python(_SNAPSHOT, ROOT, folder / "ESG.xlsm", cells))
    commands = {
        GENERATE: _press("GenerateScenarios", "10,000 scenarios", cells, out),
        # A new workbook's run: the latest month, in the Academy's layout.
        "`esg-xl generate`": esg_xl("generate", "--layout", "academy", "--out", out),
    }
    quick = {
        CURVE: _press("GetStartingCurve", "Done", cells, out),
        "`esg-xl curve`": esg_xl("curve", 202512),
    }
    measure(commands | quick, out, 1)  # Compiles the kernels and fills the caches.
    return measure(commands, out, repeats) | measure(quick, out, 4 * repeats)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        costs = press_costs(Path(scratch), 5)
    for name, other, bar in RATIOS:
        ours, theirs = costs[name].seconds, costs[other].seconds
        print(f"{name}: {ours:.3f} s, {ours / theirs:.2f} times {other}; the bar is {bar}")
