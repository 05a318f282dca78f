import numpy as np
import pytest

import esg_xl
from tests.made_up_goes import made_up_goes
from tests.support import make_set


def test_picking_from_goes_with_negative_rates(cli, tmp_path):
    levels = np.array([0.03, -0.02, 0.05, 0.0, -0.01, 0.04, 0.01, 0.02, 0.06, 0.07])
    goes = made_up_goes(10, years=1)
    goes.coupons[:] = levels[:, None, None]
    goes.set_returns("Large Cap", levels[::-1, None] / 10 + 0.001)
    goes.write(tmp_path / "goes.csv")
    # Significance falls as rates rise; ten in three strata gives ranks 2, 5 and 9 from the top.
    picked = cli("pick", tmp_path / "goes.csv", "--size", 3, "--out", tmp_path / "out", "--json")
    assert picked.json["numbers"] == [5, 8, 9]
    assert esg_xl.read(tmp_path / "out")["UST_20y"][:, 0].tolist() == [-0.01, 0.02, 0.06]
    by_equity = esg_xl.pick(tmp_path / "goes.csv", 3, by="equity")
    assert by_equity.scenario.tolist() == [2, 10, 6]
    assert by_equity.significance[0] == pytest.approx(
        np.sqrt((1.007 ** (-2.0 * np.arange(1, 13))).sum())
    )
    assert "1 to 10" in cli("pick", tmp_path / "goes.csv", "--size", 11, code=2).err


def test_output_flags_need_out(cli, tmp_path):
    make_set({"UST_20y": np.linspace(0.01, 0.05, 15).reshape(5, 3)}).write(tmp_path)
    result = cli("pick", tmp_path, "--size", 2, "--digits", 3, "--overwrite")
    assert result.codes == ["input-not-used"] * 2
    assert "--digits is ignored without" in result.err
