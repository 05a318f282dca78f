import copy
import datetime as dt
import pickle

import pytest

from esg_xl import InputError, OutputError
from esg_xl.core.clock import today
from esg_xl.core.months import Month
from esg_xl.core.notices import Level, note, notes_among, warning, warnings_among
from tests.support import refused


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_codes_survive_a_copy(copied):
    notice = copied(note("example", "A sentence."))
    assert (notice, notice.code, notice.level) == ("A sentence.", "example", Level.NOTE)
    error = copied(InputError("years", "is wrong.", code="out-of-range").at("B7"))
    assert (str(error), error.field, error.code) == ("B7: is wrong.", "B7", "out-of-range")
    assert copied(OutputError("It is full.", code="disk-full")).code == "disk-full"


def test_a_program_can_still_raise_our_errors_without_a_code():
    assert InputError("field", "problem").code == "invalid-input"


def test_notes_and_warnings_are_told_apart():
    both = [note("a", "One."), warning("b", "Two.")]
    assert (notes_among(both), warnings_among(both)) == (["One."], ["Two."])
    assert [notice.labelled() for notice in both] == ["Note: One.", "Warning: Two."]


def test_a_month_ends_on_its_last_business_day(monkeypatch):
    # 31 October 2026 is a Saturday.
    monkeypatch.setenv("ESG_XL_TODAY", "2026-10-29")
    assert not Month(2026, 10).has_ended()
    monkeypatch.setenv("ESG_XL_TODAY", "2026-10-30")
    assert Month(2026, 10).has_ended()


def test_today(monkeypatch):
    monkeypatch.setenv("ESG_XL_TODAY", "soon")
    with refused("not-a-date", "ESG_XL_TODAY"):
        today()
    monkeypatch.delenv("ESG_XL_TODAY")
    assert abs(today() - dt.date.today()) <= dt.timedelta(days=1)
