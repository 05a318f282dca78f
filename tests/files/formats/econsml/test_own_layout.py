import numpy as np
import pytest
from lxml import etree
from numpy.testing import assert_allclose

import esg_xl
from tests.support import ROOT, SMALL_RUN, make_set, refused

SCHEMA = etree.XMLSchema(etree.parse(ROOT / "esg_xl/files/formats/econsml/econsml.xsd"))
COMMENT = 'Réserves & "marges" <Scenario number="1"> 数'
WORLD = """<ScenarioCollection>
<CreationInfo><Creator>Valuation</Creator><Comments>Two &amp; more</Comments></CreationInfo>
<StructureInfo><Months>0 12</Months></StructureInfo>
<Countries><Country code="US" currency="USD"/><Country code="GB" currency="GBP"/></Countries>
<Currencies><Currency code="USD"/><Currency code="GBP" quoted="true"/></Currencies>
<MiscRates><MiscRate country="GB" name="Prix &amp; coût"/></MiscRates>
<EquityTypes><EquityType country="GB" name="Index"/></EquityTypes>
<YieldCurves><YieldCurve country="US" name="UST" factory="NSInterp" values="d012 d240"/>
<YieldCurve country="GB" name="Gilt" factory="Nelson-Siegel" values="b0 b1 b2 k"/></YieldCurves>
<Scenarios><Scenario number="3"><ExchRates><ExchRate currency="GBP">1.3 1.25</ExchRate></ExchRates>
<Economy country="US"><Curve name="UST"><Value name="d012">0.0404 0.01</Value>
<Value name="d240"> 0.0404
 5E-2</Value></Curve></Economy>
<Economy country="GB"><Curve name="Gilt"><Value name="b0">0.0609 0.04</Value>
<Value name="b1">0 -0.01</Value><Value name="b2">0 0.01</Value>
<Value name="k">0.4 0.4</Value></Curve>
<Equity name="Index">1 1.1</Equity><Rate name="Prix &amp; coût">0.02 -0.01</Rate></Economy>
</Scenario></Scenarios></ScenarioCollection>"""


@pytest.fixture
def xml(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--files", "econsml", "--comment", COMMENT, "--out", tmp_path)
    return tmp_path / "AAA scenarios.xml"


def test_valid_and_every_offset_lands_on_its_scenario(xml):
    offsets = etree.parse(xml.with_suffix(".offsets.xml"))
    SCHEMA.assertValid(offsets)
    SCHEMA.assertValid(etree.parse(xml))
    assert etree.parse(xml).findtext("CreationInfo/Comments") == COMMENT
    starts = [xml.read_bytes()[int(byte) :][:21] for byte in offsets.xpath("//@byte")]
    assert starts == [b'<Scenario number="%d">' % number for number in range(1, 8)]


def test_one_scenario_loads_without_parsing_the_others(xml):
    whole = esg_xl.read(xml)
    xml.write_bytes(xml.read_bytes().replace(b"0.98645", b"damaged"))
    assert (esg_xl.read(xml, numbers="7,2")["US"] == whole["US"][[6, 1]]).all()
    with pytest.raises(esg_xl.InputError, match="scenario 1, US"):
        esg_xl.read(xml)


@pytest.mark.parametrize("numbers", [None, 5])
@pytest.mark.parametrize("same_size", [True, False])
def test_a_stale_offsets_file(xml, numbers, same_size):
    text = xml.read_bytes().replace(b"marges", b"marges!")
    xml.write_bytes(text[:-1] if same_size else text)
    with refused("stale-offsets", "AAA scenarios.offsets.xml"):
        esg_xl.read(xml, numbers=numbers)
    xml.with_suffix(".offsets.xml").unlink()
    (xml.parent / "manifest.json").unlink()
    assert esg_xl.read(xml, numbers=5).numbers.tolist() == [5]


@pytest.mark.parametrize("through", ["econsml", "parquet", "separate"])
def test_countries_currencies_and_named_rates_round_trip(tmp_path, through):
    SCHEMA.assertValid(etree.fromstring(WORLD))
    (tmp_path / "world.xml").write_text(WORLD, encoding="utf-8")
    s = esg_xl.read(tmp_path / "world.xml")
    assert (s["FX_GBP"].tolist(), s["GB.Prix & coût"].tolist()) == ([[1.3, 1.25]], [[0.02, -0.01]])
    assert_allclose([s["UST_7y"][0, 0], s["GB.Gilt_30y"][0, 0]], [0.04, 0.06])  # Both are flat.

    s.write(tmp_path / "a", files=through)
    esg_xl.read(tmp_path / "a").write(tmp_path / "b", files="econsml")
    written = etree.parse(tmp_path / "b/AAA scenarios.xml")
    SCHEMA.assertValid(written)
    assert written.xpath("//@factory") == ["NSInterp", "Nelson-Siegel"]
    assert written.xpath("CreationInfo/*/text()") == ["Valuation", "Two & more"]
    back = esg_xl.read(tmp_path / "b/AAA scenarios.xml")
    assert back.names == s.names
    assert all((back[name] == s[name]).all() for name in s)


def test_series_find_their_place_by_name(tmp_path):
    names = ["FX_EUR", "DE.inflation", "US", "UST_10y", "real_1y"]
    make_set({name: [[1, i]] for i, name in enumerate(names)}).write(tmp_path, files="econsml")
    SCHEMA.assertValid(etree.parse(tmp_path / "AAA scenarios.xml"))
    back = esg_xl.read(tmp_path)
    assert [back[name][0, 1] for name in names] == list(np.arange(5.0))


def test_entities_are_never_expanded(tmp_path):
    (tmp_path / "a.xml").write_text('<!DOCTYPE a [<!ENTITY b "c">]>' + WORLD, encoding="utf-8")
    with pytest.raises(esg_xl.InputError, match="DOCTYPE"):
        esg_xl.read(tmp_path / "a.xml")


def test_spot_rates_are_not_passed_off_as_par_yields(cli, tmp_path):
    flags = ("--files", "econsml", "--rates", "spot", "--out", tmp_path)
    error = cli("generate", *SMALL_RUN, *flags, code=2).error
    assert (error.code, error.field) == ("format-cannot-hold-set", "files")
