import numpy as np
import pytest

from esg_xl.models.academy.funds import FundProcess, _accumulate
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.numerics.correlation import correlate


@pytest.mark.parametrize("funds", [9, 10, 11, 12])
def test_any_number_of_funds_accumulates_within_its_arrays(funds):
    returns = np.random.default_rng(funds).normal(0, 0.05, (funds + 2, 4, 7))
    wealth = np.full((funds + 2, 4, 8), -7.0)
    assert _accumulate(0.65, 0.6, returns[:funds], wealth[:funds]) == 0
    assert (wealth[:funds, :, 0] == 1).all()
    assert (wealth[:funds, :, 1:] == np.cumprod(1 + returns[:funds], axis=2)).all()
    assert (wealth[funds:] == -7).all()


@pytest.mark.parametrize("shocks", range(1, 14))
def test_any_number_of_shocks_is_correlated(shocks):
    generator = np.random.default_rng(shocks)
    normals = generator.normal(size=(2, shocks, 5))
    factor = np.tril(generator.normal(size=(shocks, shocks)))
    assert correlate(normals, factor) == pytest.approx(factor @ normals)


def test_arrays_that_do_not_fit_never_reach_a_kernel():
    process = FundProcess(PARAMETERS.defaults())
    with pytest.raises(ValueError, match="11 shocks, not 9"):
        process.wealth(np.zeros((1, 9, 12)), np.zeros((10, 1, 13)))
    with pytest.raises(ValueError, match="13 shocks"):
        correlate(np.zeros((1, 13, 12)), process.factor)
