"""The Python that the stand-in VBA starts: for a button's command, or a worksheet function."""

import os
import pickle
import sys
import traceback
from pathlib import Path

FOLDER = Path(os.environ.get("ESG_TEST_FOLDER", ""))


def press(command):
    try:
        from esg_xl.excel.bridge.link import import_xlwings
        from tests.excel.office import engine
        from tests.excel.office.client import Bridge

        xw = import_xlwings()
        xw.engines.add(xw.Engine(impl=engine.Engine))
        xw.Book(impl=engine.Book(Bridge(os.environ["ESG_TEST_PIPE"]))).set_mock_caller()
        exec(command, {})
    except Exception:
        traceback.print_exc()
    finally:
        sys.stderr.flush()
        (FOLDER / "finished").touch()


def _text(line):
    return line.replace("\v", "\n")


def nested(lines):
    """Values as COM would deliver them: tuples, floats, text and None."""
    for line in lines:
        if line == ")":
            return
        kinds = {"(": lambda _: tuple(nested(lines)), "N": float, "S": _text, "E": lambda _: None}
        kinds["B"] = bool
        yield kinds[line[0]](line[1:])


def call():
    """Each call is a new Python, so what the server would hold is kept in a file."""
    lines = iter((FOLDER / "call").read_text().split("\n"))
    function, arguments = next(lines), next(nested(lines))
    if function == "hold":
        answer = f"held{os.getpid()}"
        (FOLDER / answer).write_bytes(pickle.dumps(arguments[0]))
    else:
        from esg_xl.excel import server

        name, given, ticket = arguments
        if ticket:
            ticket = server.hold(pickle.loads((FOLDER / ticket).read_bytes()))
        answer = server.evaluate(name, given, ticket)
    if isinstance(answer, str):
        text = f"!{answer}"
    else:
        rows = answer if isinstance(answer, list) else [[answer]]
        text = "\n".join([f"{len(rows)} {len(rows[0])}", *(repr(v) for row in rows for v in row)])
    (FOLDER / "answer").write_text(text + "\n")


if __name__ == "__main__":
    {"press": press, "call": call}[sys.argv[1]](*sys.argv[2:])
