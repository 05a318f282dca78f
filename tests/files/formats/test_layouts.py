from dataclasses import replace
from typing import get_args

import pytest

import esg_xl
from esg_xl.files.formats.layouts import (
    ACADEMY,
    ESG_XL,
    LAYOUTS,
    LayoutName,
    SubsetsForm,
    describe_layouts,
)
from esg_xl.files.formats.writer import Output
from tests.support import refused

# It takes some of its ways from each of the real layouts.
MIXED = replace(
    ESG_XL,
    name="mixed",
    label="Mixed",
    description="for this test",
    drops_zeros=True,
    counts_steps=True,
    subsets_file_name="Picked {yyyymm}{suffix}.txt",
    subsets_form=SubsetsForm.ROWS_AND_RANKS,
    econsml_writer=ACADEMY.econsml_writer,
)


@pytest.fixture
def third_layout(monkeypatch):
    monkeypatch.setitem(LAYOUTS, MIXED.name, MIXED)


def test_a_third_layout_needs_only_an_entry_in_the_registry(cli, tmp_path, third_layout):
    run = ("--start", 202512, "--years", 1, "--step", "quarterly", "--subset", 50)
    files = ("--files", "single,draws,econsml", "--layout", "Mixed")
    cli("generate", *run, *files, "--out", tmp_path)

    first_number = esg_xl.read(tmp_path).numbers[0]
    title, heading, first_row, second_row, *_ = (tmp_path / "UST.csv").read_text().splitlines()
    assert title == "// US Treasury bond-equivalent yields from 202512"
    assert heading == '"// Scenario","Quarter",.25,.5,1,2,3,5,7,10,20,30'
    assert first_number != 1
    assert first_row.startswith(f"{first_number},0,.0367,.0359,")
    assert second_row.startswith(f"{first_number},1,")

    _, heading, first_row, *_ = (tmp_path / "FundNormalDraws.csv").read_text().splitlines()
    assert '"Z1"' not in heading
    assert max(len(draw.partition(".")[2]) for draw in first_row.split(",")) == 5

    assert (tmp_path / "Picked 202512.txt").read_text().startswith('"Subset of 1000"')
    assert '<Scenario ID="1">' in (tmp_path / "AAA scenarios.xml").read_text()
    cli("verify", tmp_path, "--regenerate")
    assert describe_layouts().endswith(", or mixed: for this test.")


def test_the_type_of_a_layouts_name_lists_the_registry():
    assert get_args(LayoutName) == tuple(LAYOUTS)


def test_an_unknown_layout_is_refused():
    with refused("not-a-choice", "layout", "esg-xl, academy"):
        _ = Output(layout="mixed").file_layout
