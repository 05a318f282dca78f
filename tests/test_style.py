"""Rules of the source that no linter checks."""

import ast
import re

import pytest

from tests.support import ROOT

ERRORS = {"EsgError", "InputError", "OutputError", "InstallError"}
CODE = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8"))
    for path in sorted((ROOT / "esg_xl").rglob("*.py"))
}


def called(node):
    return getattr(node.func, "id", None) if isinstance(node, ast.Call) else None


def error_without_a_code(node):
    return called(node) in ERRORS and "code" not in [keyword.arg for keyword in node.keywords]


def code_that_is_a_sentence(node):
    if called(node) in ("note", "warning"):
        codes = node.args[:1]
    elif called(node) in ERRORS:
        codes = [keyword.value for keyword in node.keywords if keyword.arg == "code"]
    else:
        return False
    return any(isinstance(code, ast.Constant) and not CODE.fullmatch(code.value) for code in codes)


def variables_passed_wholesale(node):
    return called(node) == "locals"


def multiplied_by_a_condition(node):
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
        return False
    is_text = isinstance(node.left, ast.Constant) and isinstance(node.left.value, str)
    is_sequence = is_text or isinstance(node.left, ast.JoinedStr | ast.List | ast.Tuple)
    is_condition = isinstance(node.right, ast.Compare | ast.BoolOp) or called(node.right) == "bool"
    return is_sequence and is_condition


@pytest.mark.parametrize(
    "fault",
    [
        error_without_a_code,
        code_that_is_a_sentence,
        variables_passed_wholesale,
        multiplied_by_a_condition,
    ],
)
def test_the_source_has_no(fault):
    places = [
        f"{path}:{node.lineno}"
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if fault(node)
    ]
    assert places == []


def test_no_two_classes_have_one_name():
    homes = {}
    for path, tree in TREES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes.setdefault(node.name, []).append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
