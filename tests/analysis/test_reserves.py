import numpy as np
import pytest

from esg_xl.analysis.reserves import exclusion_ratio, scenario_reserves
from tests.support import refused


def sixteen(others, **by_number):
    return np.array([by_number.get(f"s{n}", others) for n in range(1, 17)], dtype=float)


def test_the_ratio_names_the_first_scenario_that_gave_b():
    found = exclusion_ratio(sixteen(90, s9=100, s3=150, s15=150), 1000)
    assert (found.ratio, found.scenario, found.passes) == (0.05, 3, True)
    assert (found.baseline, found.largest) == (100, 150)


def test_the_ratio_is_negative_when_the_baseline_is_largest():
    found = exclusion_ratio(sixteen(50, s9=100, s10=80), 1000)
    assert (found.ratio, found.scenario, found.passes) == (-0.02, 10, True)


def test_exactly_the_limit_fails_and_a_cent_less_passes():
    for cents in np.random.default_rng(2).integers(-(10**12), 10**12, 300).tolist():
        for gap, passes in ((60_000_00, False), (59_999_99, True)):
            reserves = sixteen((cents + gap) / 100, s9=cents / 100)
            assert exclusion_ratio(reserves, 1_000_000).passes is passes


def test_the_wrong_count_and_benefits_of_nothing_are_refused():
    with refused("exclusion-needs-16", "reserves", match="16 scenarios, but 15"):
        exclusion_ratio(np.ones(15), 1)
    with refused("benefits-not-positive", "benefits", match=r"0\.00"):
        exclusion_ratio(np.ones(16), 0)


def test_scenario_reserves_worked_by_hand():
    assets = np.array([[100.0, -20, -21, 5], [100, 110, 120, 130], [100, 50, 40, 60]])
    reserves, years = scenario_reserves(assets, np.array([[0.04, 0.06, 0.02]] * 3))
    assert reserves == pytest.approx([100 + 20 / 1.042, 0, 100 - 40 / 1.042 / 1.063])
    assert years.tolist() == [1, 0, 2]


def test_starting_with_the_reserve_just_keeps_the_assets_from_running_out():
    random = np.random.default_rng(3)
    rates, flows = random.uniform(0, 0.1, (50, 20)), random.normal(-3, 10, (50, 20))

    def projected(start):
        assets = [start]
        for year in range(20):
            assets.append(assets[-1] * (1 + 1.05 * rates[:, year]) + flows[:, year])
        return np.array(assets).T

    reserves, _ = scenario_reserves(projected(np.full(50, 40.0)), rates)
    assert projected(reserves).min(axis=1) == pytest.approx(np.zeros(50), abs=1e-9)
