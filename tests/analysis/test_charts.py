import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from esg_xl.analysis.charts import curves, every_path, funnel, on_one_scale, waterfall, with_paths
from esg_xl.files.report import Section
from esg_xl.files.report.drawing import draw
from esg_xl.files.tables.xlsx.charts import chart_columns
from esg_xl.jobs.analysis.document import write_document
from esg_xl.scenarios.series import FSM_SERIES, FUNDS, WEALTH_SERIES
from esg_xl.scenarios.titles import series_title
from esg_xl.treasury.curves import UST_SERIES
from tests.support import make_set

GROWING = np.linspace(1, 2, 101)[:, None] ** np.arange(4)
SET = make_set({"US": GROWING, "INT": GROWING - 1, "UST_20y": GROWING / 100}, step=12)


def drawn(chart):
    axes = Figure().add_subplot()
    draw(chart, axes)
    return axes


def test_every_series_has_a_name_of_its_own():
    names = {*UST_SERIES, *FUNDS, *FSM_SERIES, *WEALTH_SERIES}
    assert len({series_title(name) for name in names} - names) == len(names)


def test_wealth_is_on_a_log_scale_unless_it_reaches_zero():
    assert [drawn(funnel(SET, name)).get_yscale() for name in SET] == ["log", "linear", "linear"]
    assert not with_paths(funnel(SET, "US"), {"Ruin": [1, 0.5, 0, 0]}, "").log_scale
    assert funnel(SET, "US").lines["Median"] == pytest.approx([1, 1.5, 2.25, 3.375])


def test_one_scale_holds_every_line_and_path():
    plain = funnel(SET, "UST_20y")
    a, b = on_one_scale([plain, with_paths(plain, {"Wild": [0.01, -0.02, 0.3, 0]}, "")])
    low, high = drawn(a).get_ylim()
    assert (low, high) == drawn(b).get_ylim()
    assert low <= -0.02 < 0.3 <= high


def test_scenarios_with_one_path_share_a_line():
    s = make_set({"UST_1y": [[0, k] for k in (1, 1, 2, 3, 1, 4, 5)]})
    assert [list(c.lines) for c in every_path(s, "UST_1y")] == [["1-2, 5", "3", "4", "6"], ["7"]]


@given(st.lists(st.integers(-500, 500), min_size=2, max_size=5))
def test_excels_stacked_bars_span_each_step_on_either_side_of_zero(basis_points):
    values = np.array([*basis_points, sum(basis_points)]) / 10_000
    columns = dict(chart_columns(waterfall("", {str(i): v for i, v in enumerate(values)})))
    levels = values[:-1].cumsum()
    for i in range(1, len(basis_points)):
        unseen, above, below = (columns[n][i] for n in ("Unseen", "Above zero", "Below zero"))
        assert (unseen + below, unseen + above) == pytest.approx(sorted(levels[i - 1 : i + 1]))
        assert columns["Step"][i].endswith(f"{basis_points[i]:+.1f} bp".replace("+0.0", "0.0"))


@pytest.mark.parametrize("name", ["r.html", "r.xlsx"])
def test_each_kind_is_written_and_a_failure_leaves_nothing(tmp_path, name):
    paths = {str(i): GROWING[i].tolist() for i in range(9)}
    charts = [
        with_paths(funnel(SET, "US"), paths, "The tail"),
        curves("Curves", ["1y", "20y"], {"Old": [0.03, 0.04], "New": [0.02, 0.05]}),
        waterfall("Mean", {"Old": 0.04, "Curve": -0.01, "New": 0.03}),
    ]
    with pytest.raises(ZeroDivisionError):
        write_document(tmp_path / name, "T", lambda: 1 / 0)
    assert not list(tmp_path.iterdir())
    path = write_document(
        tmp_path / name, "T", lambda: [Section("S", ["x " * 4000], charts=charts)]
    )
    if name == "r.html":
        assert path.read_text().count("<img") == 3
    else:
        parts = [zipfile.ZipFile(path).read(f"xl/charts/chart{i}.xml") for i in (1, 2, 3)]
        assert (parts[0].count(b"<c:ser>"), b"logBase" in parts[0]) == (7 + 9, True)
        assert b"lineChart" in parts[1]
        assert b'"stacked"' in parts[2]
