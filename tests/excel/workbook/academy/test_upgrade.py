"""A workbook that 0.1.0 made: as it stands, and after --from."""

import pytest

from esg_xl.excel.actions.run import read_request
from esg_xl.excel.actions.runs import read_batch
from esg_xl.excel.build.carry import starting_point
from esg_xl.models.academy.parameters import PARAMETERS
from tests.excel.saved import Overlaid, edited
from tests.releases.record import RELEASES
from tests.support import codes, refused

OLD = RELEASES / "0.1.0/academy.xlsx"
SUBSET = {"ScenarioChoice": "Subset of 50", "Years": 1}


@pytest.fixture(scope="module")
def old_book():
    return Overlaid(OLD)


def test_as_it_stands_it_keeps_its_layout_and_its_parameters(old_book):
    request = read_request(old_book.having({}))
    assert request.output.layout == "esg-xl"
    assert request.source.settings.parameters["MONEY.Beta0"] == 0.083333
    assert "--from" in request.source.info.departures[0]
    with refused("no-runs-tab", "runs"):
        read_batch(old_book)


def test_its_lists_do_not_pass_for_the_academys(old_book):
    info = read_request(old_book.having(SUBSET | {"UseTheseLists": "Yes"})).source.info
    assert info.warnings[-1].code == "first-release-lists"
    assert "not the subset that the picker gives" in info.departures[-1]
    request = read_request(old_book.having({"ScenarioChoice": "First N", "Years": 1}))
    shown = {n.name: g for n, g in request.form.shown_after_run(old_book, request.source).items()}
    assert shown["Subset_50"] == sorted(shown["Subset_50"])


def test_from_mends_wrong_defaults_and_keeps_what_was_typed(cli, tmp_path):
    typed = SUBSET | {"p_INTGOV_Beta0": 0.08, "p_US_B": 0.5, "UseTheseLists": "Yes"}
    old = edited(OLD, tmp_path / "old.xlsx", typed, lambda book: book.create_sheet("My CTE"))
    out = cli("workbook", tmp_path / "new.xlsx", "--from", old).out
    assert "MONEY.Beta0 from 0.083333 to 0.08333" in out
    assert "INTGOV.Beta0" not in out
    assert "not carried over: My CTE." in out
    new = Overlaid(tmp_path / "new.xlsx")
    request, before = read_request(new), read_request(Overlaid(old))
    changed = {"INTGOV.Beta0": 0.08, "US.B": 0.5, "Tau1": 0.0425}
    assert request.source.settings.parameters == PARAMETERS.defaults() | changed
    assert request.output == before.output
    assert request.source.info.numbers == before.source.info.numbers
    assert "not the Academy's" in new.read(new.locate("SubsetsOf"))[0][0]


def test_from_drops_lists_that_the_old_picker_left_and_no_run_uses():
    start = starting_point(None, OLD)
    assert "Subset_50" not in start.contents
    assert "lists-picked-afresh" in codes(start.notes)
    assert not {"tabs-left-behind", "not-taken"} & set(codes(start.notes))
