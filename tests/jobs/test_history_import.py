"""Importing rates. Today is 2026-12-21, and the built-in history ends in 2026-09."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import esg_xl
from esg_xl.core.clock import TODAY_VARIABLE
from esg_xl.core.months import Month
from esg_xl.core.places import rates_file
from esg_xl.jobs.history import load_history
from esg_xl.jobs.history_import import import_history, merge, read_rate_files
from esg_xl.jobs.user_rates import import_user_rates, user_history
from esg_xl.treasury.history import History, builtin_history, without_single_precision_noise
from tests.support import codes, refused

TERMS = "3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr,20 Yr,30 Yr"
PERCENTS = "4.16,4.22,4.31,4.43,4.52,4.66,4.81,4.97,5.24,5.29"
DECIMALS = (0.0416, 0.0422, 0.0431, 0.0443, 0.0452, 0.0466, 0.0481, 0.0497, 0.0524, 0.0529)
OCTOBER, NOVEMBER, DECEMBER = (Month(2026, month) for month in (10, 11, 12))
OWN_HEADING = "year,month,3m,6m,1y,2y,3y,5y,7y,10y,20y,30y"


@pytest.fixture
def rate_file(tmp_path):
    def write(date_heading, *dates, terms=TERMS, rates=PERCENTS, name="rates.csv"):
        lines = [f"{date_heading},{terms}", *(f"{date},{rates}" for date in dates), ""]
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    return write


@pytest.fixture
def filled_down(rate_file):
    return rate_file("Date", "2026-10-30", "2026-11-30", "2026-12-21", "2026-12-31")


@pytest.fixture
def mistyped(rate_file):
    return rate_file("Month", "2026-10", "2062-11", name="own.csv")


def test_an_import_adds_no_month_that_has_not_ended(tmp_path, filled_down, mistyped):
    result = import_history([filled_down], tmp_path / "a.csv")
    assert result.added == [OCTOBER, NOVEMBER]
    assert result.skipped[DECEMBER].code == "future-month-skipped"

    result = import_history([mistyped], tmp_path / "b.csv", replace=True)
    assert result.added == [OCTOBER]
    assert result.warnings() == [
        "Skipped: 2062-11: the date is in the future, and a month that has not ended has no "
        "month-end rates."
    ]
    assert (tmp_path / "b.csv").read_text().splitlines()[-1].startswith("2026,10,0.0416,")


def test_a_file_of_future_months_alone_is_refused(tmp_path, rate_file):
    with refused("no-complete-month", match="2027-01: the date is in the future"):
        import_history([rate_file("Month", "2027-01")], tmp_path / "history.csv")
    assert not (tmp_path / "history.csv").exists()


@pytest.mark.parametrize(("today", "has_ended"), [("2026-10-29", False), ("2026-10-30", True)])
def test_a_month_ends_on_its_last_business_day(monkeypatch, rate_file, today, has_ended):
    monkeypatch.setenv(TODAY_VARIABLE, today)
    tables = read_rate_files([rate_file("Date", "2026-09-30", "2026-10-31")])
    assert (OCTOBER in merge({}, tables, replace=False).rows) == has_ended


def test_a_download_given_as_history_adds_no_future_month(filled_down):
    history = load_history(filled_down)
    assert max(history.rows) == NOVEMBER
    assert codes(history.notices) == ["future-month-skipped"]


def test_a_typed_future_month_is_used_with_a_warning_and_is_not_the_default_start(cli, mistyped):
    lookup = cli("curve", 206211, "--history", mistyped, "--json")
    assert lookup.json["20y"] == 0.0524
    assert lookup.codes == ["month-not-ended"]
    assert "2062-11" in lookup.err

    run = esg_xl.generate(history=mistyped, years=1, scenarios=1)
    assert run.info.start == OCTOBER
    assert sum("2062-11" in warning for warning in run.warnings) == 1


def test_any_history_warns_of_its_future_months_until_they_end(monkeypatch):
    history = History({**builtin_history().rows, DECEMBER: DECIMALS}, "a tab")
    assert codes(history.notices) == ["month-not-ended"]
    assert history.latest() == Month(2026, 9)
    monkeypatch.setenv(TODAY_VARIABLE, "2026-12-31")
    assert history.notices == ()
    assert history.latest() == DECEMBER


def test_a_wrong_clock_hides_none_of_the_built_in_history(monkeypatch):
    monkeypatch.setenv(TODAY_VARIABLE, "2001-01-01")
    assert builtin_history().notices == ()
    assert builtin_history().latest() == Month(2026, 9)


def test_a_future_month_already_in_the_table_is_kept_with_a_warning(rate_file):
    table = rate_file("year,month", "2027,3", terms=OWN_HEADING[11:], name="history.csv")
    result = import_history([rate_file("Date", "2026-10-30")], table)
    assert codes(result.warnings()) == ["month-not-ended"]
    assert load_history(table).curve(Month(2027, 3)) == DECIMALS


def test_the_add_in_imports_no_future_month(monkeypatch, tmp_path, filled_down, mistyped):
    monkeypatch.setenv("ESG_XL_HOME", str(tmp_path / "home"))
    assert import_user_rates([filled_down, mistyped]).added == [OCTOBER, NOVEMBER]
    assert max(user_history().rows) == NOVEMBER

    rates_file().write_text(f"{OWN_HEADING}\n2062,11,{','.join(map(str, DECIMALS))}\n")
    assert codes(user_history().notices) == ["month-not-ended"]


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("Date", ("2025-10-31", "2025-11-30", "2025-12-31")),
        ("Month end date", ("2025-10-31", "2025-11-30", "2025-12-31")),
        ("Month", ("2025-10", "2025-11", "2025-12")),
        ("Year,Month", ("2025,10", "2025,11", "2025,12")),
        ("Quarter", ("2025Q2", "2025Q3", "2025Q4")),
    ],
)
def test_rounded_monthly_means_get_a_warning_under_any_heading(rate_file, heading, dates):
    means = "3.77,3.67,3.54,3.47,3.52,3.66,3.86,4.10,4.71,4.75"
    assert "may-be-averages" in codes(load_history(rate_file(heading, *dates, rates=means)).notices)


def test_one_edited_month_is_no_sign_of_averages(rate_file):
    assert codes(load_history(rate_file("Month", "2025-12")).notices) == ["month-replaced"]


def in_single_precision(rates, spelling="{!r}"):
    return ",".join(spelling.format(float(np.float32(rate))) for rate in rates)


@pytest.mark.parametrize("spelling", ["{!r}", "{:.15g}", "{:.8g}", "{!r}%"])
def test_single_precision_rates_are_read_as_published(rate_file, spelling):
    low = (0.11, 0.27, 0.37, 0.76, 1.0, 1.55, 1.87, 2.25, 3.05, 2.69)
    path = rate_file("Date", "2008-12-30", "2008-12-31", rates=in_single_precision(low, spelling))
    (table,) = read_rate_files([path])
    assert table.rows == {
        Month(2008, 12): (
            0.0011,
            0.0027,
            0.0037,
            0.0076,
            0.01,
            0.0155,
            0.0187,
            0.0225,
            0.0305,
            0.0269,
        )
    }


def test_single_precision_is_no_conflict_on_either_side(rate_file):
    noisy = rate_file("Date", "2026-10-30", rates=in_single_precision(DECIMALS))
    assert merge({OCTOBER: DECIMALS}, read_rate_files([noisy]), False).unchanged == [OCTOBER]

    stored_with_noise = {OCTOBER: tuple(float(np.float32(rate)) for rate in DECIMALS)}
    clean = rate_file("Date", "2026-10-30")
    assert merge(stored_with_noise, read_rate_files([clean]), False).unchanged == [OCTOBER]


@given(st.integers(-500, 2999), st.sampled_from([1, 100, 10_000]))
def test_only_the_noise_of_single_precision_is_removed(basis_points, divisor):
    published = basis_points / divisor
    assert without_single_precision_noise(float(np.float32(published))) == published
    finer = (basis_points + 0.003) / divisor
    assert without_single_precision_noise(finer) == pytest.approx(finer, rel=1e-15, abs=0)


@pytest.mark.parametrize("ending", ["", "D", " days"])
def test_maturities_in_days(tmp_path, rate_file, ending):
    days = (91, 182, 365, 730, 1095, 1825, 2555, 3650, 7300, 10950)
    terms = ",".join(f"{count}{ending}" for count in days)
    path = rate_file("Date", dt.date(2026, 10, 29), dt.date(2026, 10, 30), terms=terms)
    assert import_history([path], tmp_path / "history.csv").rows[OCTOBER] == DECIMALS


def test_bare_maturities_beside_a_date_heading_in_another_alphabet(tmp_path):
    (tmp_path / "r.csv").write_text("日付,91,365,7300\n2026-10-30,4.16,4.31,5.24\n", "utf-8")
    (table,) = read_rate_files([tmp_path / "r.csv"])
    assert [rate for rate in table.rows[OCTOBER] if rate] == [0.0416, 0.0431, 0.0524]


def test_maturities_that_the_history_does_not_hold_are_named(tmp_path, rate_file):
    path = rate_file("Date", "2026-10-30", terms="1 Mo,15 Yr", rates="4.1,5.1")
    with refused("no-complete-month", match="maturities of 1, 180 months"):
        import_history([path], tmp_path / "history.csv")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Date,USGG3M Index,USGG10YR Index\n2026-10-30,4.16,4.97\n", "'USGG3M Index'.*on-the-run"),
        ("Date,US3MT=RR,US10YT=RR\n2026-10-30,4.16,4.97\n", "'US3MT=RR'.*on-the-run"),
        ("Date,Ticker,Value\n2026-10-30,US10YT=RR,4.97\n", "'US10YT=RR'.*on-the-run"),
        ("Ticker,2026-10-29,2026-10-30\nUS10YT=RR,4.98,4.97\n", "'US10YT=RR'.*on-the-run"),
        ("Date,13 WK,26 WK\n2026-10-30,4.16,4.22\n", "'13 WK'.*weeks"),
        ("Date,Short,Long\n2026-10-30,4.16,4.97\n", "headed 'Short', 'Long'"),
    ],
)
def test_a_refusal_quotes_the_headings_that_were_not_read(tmp_path, content, words):
    (tmp_path / "rates.csv").write_text(content)
    with refused("no-maturities", "rates.csv", words):
        read_rate_files([tmp_path / "rates.csv"])


@pytest.mark.parametrize("heading", ["USGG10YR Index", "3 650", "4000"])
def test_an_unread_column_beside_par_yields_gets_a_warning(rate_file, heading):
    path = rate_file("Date", "2026-10-30", terms=f"3 Mo,{heading}", rates="4.16,4.97")
    (table,) = read_rate_files([path])
    assert table.rows[OCTOBER] == (0.0416, *[None] * 9)
    assert codes(table.notices) == ["column-not-read"]
    assert repr(heading) in table.notices[0]
