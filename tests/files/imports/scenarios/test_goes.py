"""GOES spot rates become annual effective, from the compounding that the file itself shows."""

from math import log
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import esg_xl
from esg_xl.files.imports.scenarios.goes import Compounding, find_compounding
from tests.files.table_files import save
from tests.support import codes

STORED = Path(__file__).parents[2] / "fixtures/stored-by-0.2.0"

# Par yields of 4.00% and 4.20% give the discount factors 1 / 1.02 and (1 - 0.021 / 1.02) / 1.021.
ANNUAL_EFFECTIVE = (0.0404, 0.0424625)
CONTINUOUS = (0.0396053, 0.0415857)
SEMIANNUAL = (0.04, 0.042021)


def goes_file(folder, spot, coupons=(0.04, 0.042), title=()):
    heading = ["Scen", "TIME"]
    for kind, rates in (("Spot", spot), ("Coupon", coupons)):
        if rates:
            heading += [f"US Treasury {term} Yield - {kind}" for term in ("6 Month", "1 Year")]
    rows = [[n, month, *spot, *coupons] for n in (1, 2) for month in (0, 1)]
    return save([*title, heading, *rows], folder, "goes")


@pytest.mark.parametrize("spot", [CONTINUOUS, SEMIANNUAL, ANNUAL_EFFECTIVE])
def test_each_compounding_gives_the_same_rates(tmp_path, spot):
    s = esg_xl.read(goes_file(tmp_path, spot), rates="spot")
    assert [s["UST_6m"][1, 1], s["UST_1y"][1, 1]] == pytest.approx(ANNUAL_EFFECTIVE, abs=1e-7)
    assert (s.info.rates, s.warnings) == ("spot", ())
    assert codes(s.info.notices) == ["spot-compounding", "goes-file-undated"]


def test_in_percent(tmp_path):
    path = goes_file(tmp_path, (3.96053, 4.15857), (4.0, 4.2), [["Rates in percent"]])
    s = esg_xl.read(path, rates="spot")
    assert (s["UST_1y"][0, 0], s.warnings) == (pytest.approx(0.0424625, abs=1e-7), ())


@pytest.mark.parametrize("coupons", [(0.03, 0.032), ()])
def test_continuous_is_assumed_aloud_if_the_file_does_not_show_it(tmp_path, coupons):
    s = esg_xl.read(goes_file(tmp_path, CONTINUOUS, coupons), rates="spot")
    assert s["UST_1y"][0, 0] == pytest.approx(0.0424625, abs=1e-7)
    assert codes(s.warnings) == ["spot-compounding-assumed"]


@given(st.floats(0.005, 0.2) | st.floats(-0.02, -0.005), st.sampled_from(Compounding))
def test_the_compounding_is_found_in_rounded_rates(coupon, compounding):
    growth = 1 + coupon / 2
    spot = {"CONTINUOUS": 2 * log(growth), "SEMIANNUAL": coupon, "ANNUAL": growth**2 - 1}
    found = find_compounding(round(spot[compounding.name], 6), round(coupon, 6), 1e-6)
    assert found is compounding


def test_rates_too_low_to_show_it_are_continuous():
    assert find_compounding(0.0005, 0.0005, 1e-6) is Compounding.CONTINUOUS


def test_coupon_yields_are_unchanged_whatever_the_title_says(tmp_path):
    s = esg_xl.read(goes_file(tmp_path, CONTINUOUS, title=[["Spot rates and coupons"]]))
    assert (s["UST_1y"][0, 0], s.info.rates, s.warnings) == (0.042, "bond", ())


def test_a_table_that_is_only_headed_spot_is_not_goes(tmp_path):
    rows = [["Scenario", "Year", "1y spot"], [1, 0, 0.04], [1, 1, 0.05]]
    s = esg_xl.read(save(rows, tmp_path, "paths"))
    assert (s["UST_1y"].tolist(), s.info.rates) == ([[0.04, 0.05]], "spot")


def test_rates_are_converted_only_once(cli, tmp_path):
    path = goes_file(tmp_path, CONTINUOUS)
    cli("convert", path, "--set-rates", "spot", "--out", tmp_path / "set")
    s = esg_xl.read(tmp_path / "set", rates="spot")
    assert (s["UST_1y"][0, 0], s.warnings) == (pytest.approx(0.0424625, abs=1e-7), ())


def test_a_set_that_an_earlier_release_stored_opens_with_a_warning(tmp_path):
    s = esg_xl.read(STORED / "goes-spot")
    assert (s["UST_20y"][0, 0], codes(s.warnings)) == (0.05, ["goes-spot-not-converted"])
    s.write(tmp_path)
    assert codes(esg_xl.read(tmp_path).warnings) == ["goes-spot-not-converted"]
