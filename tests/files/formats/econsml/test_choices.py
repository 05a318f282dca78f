"""What EconSML holds on request, in both layouts."""

import re

import numpy as np
import pytest
from lxml import etree
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.core.months import Month
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import open_source
from esg_xl.jobs.write import write_set
from esg_xl.treasury.curves import MATURITIES, UST_SERIES
from esg_xl.treasury.yield_curve import FACTORIES
from tests.files.formats.econsml import test_academy, test_own_layout
from tests.support import SMALL_RUN, contents, make_set, refused

SCHEMAS = {"esg-xl": test_own_layout.SCHEMA, "academy": test_academy.SCHEMA}
XML = "AAA scenarios.xml"


@pytest.mark.parametrize("layout", SCHEMAS)
def test_creator_time_and_parameters(cli, tmp_path, layout):
    run = ("generate", *SMALL_RUN, "--files", "econsml", "--layout", layout, "--set", "Beta1=0.006")
    asked = ("--econsml-creator", "R&D <é>", "--econsml-time", "2026-01-15T09:30")
    cli(*run, *asked, "--econsml-parameters", "--comment", "Q4", "--out", tmp_path / "a")
    tree = etree.parse(tmp_path / "a" / XML)
    SCHEMAS[layout].assertValid(tree)
    assert tree.xpath("//Creator/text() | //CreatorName/text()") == ["R&D <é>"]
    assert tree.xpath("//Created/text() | //CreationDate/text()") == ["2026-01-15T09:30:00"]
    assert re.match(r"Q4\nParameters: .*Beta1=0.006;", tree.findtext("*/Comments"))
    cli("verify", tmp_path / "a", "--regenerate")

    cli(*run, "--out", tmp_path / "b")
    assert not re.search(r"Beta1|\dT\d", (tmp_path / "b" / XML).read_text())


def test_choices_that_cannot_be_met_are_refused(tmp_path):
    s = make_set({"US": [[1, 1.1]]})
    with refused("no-manifest", "econsml_parameters"):
        write_set(s, tmp_path, OutputInputs(files="econsml", econsml_parameters=True).checked())
    with refused("no-whole-curve", "econsml_factory"):
        write_set(s, tmp_path, OutputInputs(files="econsml", econsml_factory="BondData").checked())


@pytest.mark.parametrize("layout", SCHEMAS)
@pytest.mark.parametrize("factory", FACTORIES)
def test_a_factory_states_just_what_it_loses(cli, tmp_path, layout, factory):
    flags = ("--files", "econsml", "--layout", layout, "--econsml-factory", factory)
    said = cli("generate", *SMALL_RUN, *flags, "--out", tmp_path).err
    tree = etree.parse(tmp_path / XML)
    SCHEMAS[layout].assertValid(tree)
    assert tree.xpath("//@factory | //Type/text()") == [factory]
    made, back = esg_xl.generate(202512, years=2, scenarios=7), esg_xl.read(tmp_path)
    gaps = 1e4 * np.array([np.abs(back[name] - made[name]) for name in UST_SERIES])
    stated = re.search(r"([\d.]+) basis points off on average, and ([\d.]+) at most", said)
    if factory in ("BondData", "LinearInterp"):
        assert gaps.max() <= 0.05001
        assert not stated
    else:
        assert_allclose([float(stated[1]), float(stated[2])], [gaps.mean(), gaps.max()], atol=0.006)
        assert 1 < gaps.max() < 40
    cli("verify", tmp_path, "--regenerate")


def test_bytes_and_the_stated_loss_depend_on_no_chunking(tmp_path):
    s = esg_xl.generate(years=1, scenarios=9)
    output = OutputInputs(files="econsml", digits=12, econsml_factory="Nelson-Siegel").checked()
    for size in (2, 9):
        write_set(s, tmp_path / str(size), output, chunk_size=size)
    assert contents(tmp_path / "2") == contents(tmp_path / "9")


@pytest.mark.parametrize(
    ("factory", "stored"),
    [
        ("Nelson-Siegel", {"UST_b0": 0.0404, "UST_b1": 0, "UST_b2": 0, "UST_k": 0.4}),
        ("NSInterp", dict.fromkeys(("UST_spot_1y", "UST_spot_5y", "UST_spot_20y"), 0.0404)),
    ],
)
def test_spot_factories_store_annual_spot_rates(tmp_path, factory, stored):
    flat = make_set({name: [[0.04, 0.04]] for name in UST_SERIES})
    written = write_set(
        flat, tmp_path, OutputInputs(files="econsml", econsml_factory=factory).checked()
    )
    assert not written.warnings
    for manifest in tmp_path.glob("manifest*"):
        manifest.unlink()
    back = esg_xl.read(tmp_path / XML)
    assert {name: back[name][0, 1] for name in stored} == stored


def test_bond_data_lies_on_the_lines_between_the_ten_points(tmp_path):
    rates = dict(zip(UST_SERIES, ([[t / 1000] * 2] for t in MATURITIES), strict=True))
    output = OutputInputs(
        files="econsml", digits=7, layout="academy", econsml_factory="BondData"
    ).checked()
    write_set(make_set(rates, start=Month(2025, 12)), tmp_path, output)
    stored = etree.parse(tmp_path / XML).xpath("//Scenario//V/text()")
    assert_allclose(np.array(stored, dtype=float), np.arange(361) / 12_000, atol=5e-8)


@pytest.mark.parametrize("factory", FACTORIES)
def test_the_fsms_continuous_yields_become_true_curves(cli, tmp_path, factory):
    flags = ("--iterations", 3, "--years", 1, "--files", "econsml", "--econsml-factory", factory)
    cli("fsm", *flags, "--digits", 8, "--out", tmp_path)
    SCHEMAS["esg-xl"].assertValid(tree := etree.parse(tmp_path / XML))
    made = esg_xl.fsm.generate(iterations=3, years=1)
    assert open_source(tmp_path).info.names == made.names
    assert_allclose(esg_xl.read(tmp_path)["nominal_10y"], made["nominal_10y"], atol=5e-9, rtol=0)
    for name in ("inflation", "real", "nominal"):
        values = tree.xpath(f"//Scenario[2]//Curve[@name='{name}_curve']/Value")
        curve = esg_xl.YieldCurve(
            factory, {v.get("name"): float(v.text.split()[9]) for v in values}
        )
        zero = [made[f"{name}_{term}"][1, 9] for term in ("1y", "5y", "20y")]
        # Taken for par or for annual yields, the nominal ones would be 0.001 to 0.002 out.
        near = 1e-6 if factory in ("BondData", "NSInterp") else 0.0005
        assert_allclose(np.log1p(curve.spot([12, 60, 240])), zero, atol=near)


def test_a_curve_that_lacks_a_maturity_is_named(cli, tmp_path):
    series = ",".join(f"real_{term}" for term in ("1m", "3m", "1y", "3y", "5y", "10y", "20y"))
    flags = ("--iterations", 2, "--years", 1, "--files", "econsml", "--econsml-factory", "NSInterp")
    said = cli("fsm", *flags, "--series", f"{series},nominal_1y", "--out", tmp_path).err
    assert "no nominal curve" in said


def test_a_curve_read_from_one_factory_is_written_in_another(tmp_path):
    (tmp_path / "world.xml").write_text(test_own_layout.WORLD, encoding="utf-8")
    s = esg_xl.read(tmp_path / "world.xml")
    write_set(
        s,
        tmp_path / "a",
        OutputInputs(files="econsml", digits=9, econsml_factory="BondData").checked(),
    )
    assert etree.parse(tmp_path / "a" / XML).xpath("//@factory") == ["BondData"] * 2
    back = esg_xl.read(tmp_path / "a")
    for name in ("UST_7y", "GB.Gilt_30y"):
        assert_allclose(back[name], s[name], atol=1e-9)
