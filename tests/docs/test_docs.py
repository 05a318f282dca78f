"""Each page's examples run in order in a new folder; its links and tables hold."""

import doctest
import re
import shlex
import shutil

import pytest

import esg_xl
from esg_xl.core.notices import warnings_among
from tests.docs.given_files import write_downloads, write_projection_results
from tests.docs.tables import refreshed
from tests.excel.workbook.academy.original_samples import academy_workbook
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("workbook/*.md"))]
each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


def examples(page):
    source = page.read_text("utf-8")
    first_lines = re.findall(r"`python3 run.py ((?:workbook|generate) .*?)`", source)
    blocks = re.findall(r"```(sh|python|csv \S+)\n(.*?)```", source, re.DOTALL)
    return [("sh", f"esg-xl {line}") for line in first_lines] + blocks


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples(cli, page, tmp_path, monkeypatch):
    folder = tmp_path / "user"
    folder.mkdir()
    monkeypatch.chdir(folder)
    write_downloads(page.read_text("utf-8"), folder)
    is_routine = page.name == "quarter-end.md"
    if is_routine:
        write_projection_results(folder)
    if page.name == "switching.md":
        academy_workbook(folder / "AIRG.xls")
        old = ("--subset", 200, "--pick-at", 202212, "--layout", "academy")
        cli("generate", "--start", 202512, *old, "--out", "old-run")
        (folder / "old-run/manifest.json").unlink()
    for language, block in examples(page):
        if language.startswith("csv "):
            (folder / language.removeprefix("csv ")).write_text(block)
        elif language == "sh":
            for line in block.splitlines():
                program, *arguments = shlex.split(line)
                assert program == "esg-xl"
                code = 1 if line.endswith("check 2026Q3/base") else 0  # The page says why.
                shown = cli(*arguments, code=code).notices
                if is_routine:
                    assert not warnings_among(shown), line
        else:
            test = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
            assert not doctest.DocTestRunner().run(test).failed
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(folder)


def anchor_of(heading):
    """GitHub's rule: lower case, no punctuation, and dashes for spaces."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@each_page
def test_links_and_tables(page):
    source = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", source):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in map(anchor_of, headings)
    assert source == refreshed(source), "Run python -m tests.docs.tables"


def test_every_public_name_is_documented():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    for name in esg_xl.__all__:
        assert getattr(esg_xl, name)
        assert f"`{name}" in page
