"""The Python that the stand-in VBA starts: for a button's command, or a worksheet function."""

import os
import sys
import traceback
from importlib import import_module
from pathlib import Path

FOLDER = Path(os.environ.get("ESG_TEST_FOLDER", ""))


def press(command):
    try:
        import xlwings as xw

        from tests.excel.office import engine
        from tests.excel.office.client import Bridge

        xw.engines.add(xw.Engine(impl=engine.Engine))
        xw.Book(impl=engine.Book(Bridge(os.environ["ESG_TEST_PIPE"]))).set_mock_caller()
        exec(command, {})
    except Exception:
        traceback.print_exc()
    finally:
        sys.stderr.flush()
        (FOLDER / "finished").touch()


def nested(lines):
    """Values as COM would deliver them: tuples, floats, text and None."""
    for line in lines:
        if line == ")":
            return
        kinds = {"(": lambda _: tuple(nested(lines)), "N": float, "S": str, "E": lambda _: None}
        yield kinds[line[0]](line[1:])


def call():
    lines = iter((FOLDER / "call").read_text().splitlines())
    module, function = next(lines).split(":")
    answer = getattr(import_module(module), function)(*next(nested(lines)))
    if isinstance(answer, str):
        text = f"!{answer}"
    else:
        rows = answer if isinstance(answer, list) else [[answer]]
        text = "\n".join([f"{len(rows)} {len(rows[0])}", *(repr(v) for row in rows for v in row)])
    (FOLDER / "answer").write_text(text + "\n")


if __name__ == "__main__":
    {"press": press, "call": call}[sys.argv[1]](*sys.argv[2:])
