"""The Academy's layout. The sample is laid out from the workbook's description, with its slips."""

import re

import numpy as np
import pytest
from lxml import etree
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.core.months import Month
from esg_xl.files.formats.econsml.academy import reader
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import open_source
from esg_xl.jobs.write import write_set
from esg_xl.scenarios.rebuilt import drift
from esg_xl.treasury.curves import UST_SERIES
from tests.support import ROOT, SMALL_RUN, codes, contents, make_set, refused

SCHEMA = etree.XMLSchema(etree.parse(ROOT / "esg_xl/files/formats/econsml/academy/academy.xsd"))
ACADEMY = ("--layout", "academy", "--files", "econsml")
XML = "AAA scenarios.xml"
POINTS = ["d3", "d6", "d12", "d24", "d36", "d60", "d84", "d120", "d240", "d360"]
IDS = {
    "US": "divLargeCapEq",
    "INT": "divInternatEq",
    "SMALL": "divIntermedRiskEq",
    "AGGR": "aggressiveEq",
    "MONEY": "moneyMkt",
    "INTGOV": "usMedGovtBond",
    "LTCORP": "usLongCorpBond",
}


def record(date, rate, growth=None):
    curve = "".join(f'<V N="{name}">{rate}{i}</V>\n' for i, name in enumerate(POINTS))
    funds = "".join(
        f'<EquityReturn id="{i}">\n<Income>0</Income>\n<Growth>{growth}</Growth>\n</EquityReturn>\n'
        for i in (IDS.values() if growth else ())
    )
    return (
        f'<EconConditions Date="{date}" Country="USA">\n<YieldCurve Grade="Govt">\n{curve}'
        f"</YieldCurve>\n{funds}</EconConditions>\n"
    )


SAMPLE = (
    """<?xml version="1.0"?>
<ScenarioCollection>
<CreationInfo><Generator>Academy</Generator><GeneratorSeed>200</GeneratorSeed>
<CreatorName>Valuation</CreatorName><CreationDate>1/5/2014</CreationDate><Comments/></CreationInfo>
<StructureInfo><Startmonth>12</Startmonth><Startyear>2013</Startyear>
<MonthsPerPeriod>12</MonthsPerPeriod></StructureInfo>
<YieldCurves><YieldCurve Grade="Govt"><Type>LinearInterp</Type></YieldCurve></YieldCurves>
<Countries><Country id="USA"/></Countries>
<EquityTypes><EquityType id="intermedRiskEq"/></EquityTypes>
<Scenarios>
<InitialConditions>
"""
    + record("2013-12-01", ".0100")
    + "</InitialConditions>\n"
    + "".join(
        f'<Scenario ID="{n}">\n{record("2014-01-01", f".02{n}0", f".{n}")}'
        f"{record('2014-02-01', f'.03{n}0', '-.5')}</Scenario>\n"
        for n in (1, 2, 3)
    )
    + "</Scenarios>\n</ScenarioCollection>\n"
)


def read_text(folder, text, encoding="utf-8", **options):
    (folder / XML).write_bytes(text.encode(encoding))
    return esg_xl.read(folder / XML, **options)


def with_no_xml_parsing(monkeypatch):
    """Any scenario but the first that is read as XML is a failure."""
    real = reader.read_records

    def first_only(parent, place, like=None):
        assert like is None
        return real(parent, place)

    monkeypatch.setattr(reader, "read_records", first_only)


@pytest.mark.parametrize(("step", "apart"), [("monthly", 1), ("annual", 12)])
def test_every_element_and_number(cli, tmp_path, step, apart):
    flags = ("--start", 201312, "--years", 2, "--numbers", "9,40,77", "--step", step)
    result = cli("generate", *flags, *ACADEMY, "--out", tmp_path)
    assert "funds-left-out" in result.codes
    assert "FIXED or BALANCED" in result.err
    s = esg_xl.generate(201312, years=2, numbers="9,40,77")
    tree, text = etree.parse(tmp_path / XML), (tmp_path / XML).read_bytes()
    SCHEMA.assertValid(tree)
    assert tree.xpath("StructureInfo/*/text()") == ["12", "2013", str(apart)]
    assert tree.findtext("CreationInfo/GeneratorSeed") == "200"
    assert tree.xpath("EquityTypes/*/@id") == list(IDS.values())
    assert tree.xpath("//Scenario/@ID") == ["1", "2", "3"]
    assert tree.xpath("//InitialConditions//@N") == POINTS
    assert tree.xpath("//InitialConditions//V/text()")[8] == ".0372"
    dates = [f"{2014 + m // 12}-{m % 12 + 1:02d}-01" for m in range(apart - 1, 24, apart)]
    assert tree.xpath("//Scenario[3]/*/@Date") == dates
    assert all(len(re.findall(rb"<[^/]", line)) <= 1 for line in text.split(b"\r\n"))

    def spelled(values):
        rounded = (f"{value:.5f}".rstrip("0").rstrip(".") for value in values.ravel())
        return [re.sub(r"^(-?)0\.", r"\1.", v).replace("-0", "0") for v in rounded]

    for name, point in zip(UST_SERIES, POINTS, strict=True):
        found = tree.xpath(f"//Scenario//V[@N='{point}']/text()")
        assert found == spelled(s[name][:, apart::apart])
    for name, fund_id in IDS.items():
        wealth = s[name][:, ::apart]
        found = tree.xpath(f"//EquityReturn[@id='{fund_id}']/Growth/text()")
        assert found == spelled(wealth[:, 1:] / wealth[:, :-1] - 1)

    index = etree.parse(tmp_path / "AAA scenarios.offsets.xml")
    SCHEMA.assertValid(index)
    starts = {o.get("id"): text[int(o.text) :][:17].decode() for o in index.getroot()}
    assert starts == {n: f'<Scenario ID="{n}">' for n in "123"}
    cli("verify", tmp_path, "--regenerate")


def test_the_manifest_gives_the_true_numbers(cli, tmp_path, monkeypatch):
    cli("generate", "--years", 2, "--numbers", "9,40,2", *ACADEMY, "--out", tmp_path)
    with_no_xml_parsing(monkeypatch)
    whole, made = esg_xl.read(tmp_path), esg_xl.generate(years=2, numbers="9,40,2")
    assert whole.numbers.tolist() == made.numbers.tolist()
    assert_allclose(whole["UST_20y"], made["UST_20y"], atol=5e-6, rtol=0)
    row = made.numbers.tolist().index(40)
    assert (esg_xl.read(tmp_path, numbers=40)["US"] == whole["US"][row]).all()
    with pytest.raises(esg_xl.InputError, match="no scenario 1"):
        esg_xl.read(tmp_path, numbers=1)
    for manifest in tmp_path.glob("manifest*"):
        manifest.unlink()
    bare = esg_xl.read(tmp_path / XML)
    assert (bare.numbers.tolist(), bare.info.digits) == ([1, 2, 3], 5)
    assert not bare.info.attributes.is_numbered
    assert (bare["US"] == whole["US"]).all()


@pytest.mark.parametrize("digits", [2, 5, 9])
def test_rebuilt_wealth_is_within_its_stated_bound_even_after_converting(cli, tmp_path, digits):
    cli("generate", "--scenarios", 20, "--digits", digits, *ACADEMY, "--out", tmp_path / "a")
    cli("convert", tmp_path / "a", "--files", "parquet", "--out", tmp_path / "b")
    made, back = esg_xl.generate(scenarios=20), esg_xl.read(tmp_path / "b")
    assert any("not exact" in warning for warning in back.warnings)
    assert drift(back.info, "UST_1y", back["UST_1y"]) is None
    for fund in IDS:
        bound = drift(back.info, fund, back[fund])
        assert (np.abs(back[fund] - made[fund]) <= bound + 1e-12).all()
        assert (np.abs(back[fund] - made[fund]) > 0.4 * bound).any()  # Nor is it far too wide.


def test_compare_allows_for_the_rebuilding_and_no_more(cli, tmp_path):
    run = ("generate", "--scenarios", 5, "--out")
    cli(*run, tmp_path / "xml", *ACADEMY)
    cli(*run, tmp_path / "csv")
    cli(*run, tmp_path / "other", "--set", "US.A=0.056")
    assert "rebuilt" in cli("compare", tmp_path / "xml", tmp_path / "csv").err
    cli("compare", tmp_path / "xml", tmp_path / "other", code=1)
    cli("compare", tmp_path / "xml", tmp_path / "csv", "--tolerance", 0.00001, code=1)


RESAVED = {
    "as it is": lambda text: text,
    "indented, with CRLF": lambda text: text.replace("\n", "\r\n  "),
    "one line": lambda text: text.replace("\n", ""),
    "single quotes": lambda text: text.replace('"', "'"),
    "padded numbers": lambda text: re.sub(r">(-?\.\d+)<", r"> \1 <", text),
    "exponents": lambda text: text.replace(">-.5<", ">-5E-01<"),
    "a comment late": lambda text: text.replace('ID="3">', 'ID="3"><!-- <V>1</V> -->'),
    "a comment first": lambda text: text.replace(
        "<Scenarios>", '<!--<Scenario ID="1">--><Scenarios>'
    ),
    "income": lambda text: text.replace(">0</Income>\n<Growth>-.5<", ">.1</Income><Growth>-.6<"),
    "the declared id": lambda text: text.replace("divIntermed", "intermed"),
    "an undated start": lambda text: text.replace('Date="2013-12-01"', ""),
    "a start dated month 1": lambda text: text.replace("2013-12-01", "2014-01-01"),
    "another order": lambda text: re.sub(r'(<V N="d3">\.033.*\n)(.*\n)', r"\2\1", text),
    "a namespace": lambda text: text.replace(
        "<ScenarioCollection", '<ScenarioCollection xmlns="a:b"'
    ),
}


@pytest.mark.parametrize("how", [*RESAVED, "utf-16"])
def test_the_workbooks_file_with_its_slips(tmp_path, how):
    text = RESAVED.get(how, str)(SAMPLE)
    s = read_text(tmp_path, text, "utf-8" if how in RESAVED else how)
    assert (s.names, s.months.tolist()) == ((*UST_SERIES, *IDS), [0, 1, 2])
    assert s.info.start == Month(2013, 12)
    assert s["UST_6m"].tolist() == [
        [0.01001, 0.02101, 0.03101],
        [0.01001, 0.02201, 0.03201],
        [0.01001, 0.02301, 0.03301],
    ]
    assert_allclose(s["SMALL"], [[1, 1.1, 0.55], [1, 1.2, 0.6], [1, 1.3, 0.65]])
    assert "step-differs-from-dates" in codes(s.warnings)
    assert any("12 months a period" in warning for warning in s.warnings)


@pytest.mark.parametrize("declared", ["", ' encoding="utf-8"', ' encoding="windows-1252"'])
def test_a_name_in_the_windows_code_page(tmp_path, declared):
    text = SAMPLE.replace("Valuation", "José").replace('"1.0"', f'"1.0"{declared}')
    s = read_text(tmp_path, text.replace('ID="3">', 'ID="3"> '), "cp1252")
    assert (s.info.attributes.econsml_header["creation"]["Creator"], s["US"][2, 1]) == ("José", 1.3)


@pytest.mark.parametrize("lag", [0, -1, 1, 700, 10**6, -(10**9)])
def test_an_offset_is_checked_before_it_is_trusted(tmp_path, lag):
    entries = (
        f'<Offset id="{n}">{max(0, found.start() - lag)}</Offset>'
        for n, found in enumerate(re.finditer("<Scenario ", SAMPLE), 1)
    )
    index = f"<ScenarioIndex>{''.join(entries)}</ScenarioIndex>"
    (tmp_path / "AAA scenarios.offsets.xml").write_text(index)
    assert read_text(tmp_path, SAMPLE, numbers="3,2")["US"][:, 1].tolist() == [1.3, 1.2]
    if lag >= -1:  # Then the others are not even read.
        damaged = SAMPLE.replace(">.2<", ">??<")
        assert read_text(tmp_path, damaged, numbers=3)["US"][0, 1] == 1.3
    with refused("offsets-file", "AAA scenarios.offsets.xml"):
        esg_xl.read(tmp_path / "AAA scenarios.offsets.xml")


@pytest.mark.parametrize(
    ("pattern", "new", "words"),
    [
        (r'(?s)<Scenario ID="3".*', "", "cut off"),
        (r'(?s)<Scenario ID="2".*?</Scenario>', "", 'should hold Scenario ID="2"'),
        ('ID="3"', 'ID="999999999"', 'should hold Scenario ID="3"'),
        (r">\.3<", ">n/a<", r"line \d+: 'n/a' is not a number"),
        (r">\.3<", "><", "is empty"),
        (r">\.3<", ">0,3<", "not a number"),
        (r'<V N="d6">\.03301</V>', "", "Govt d006 0 times"),
        (r'(ID="3">\n<EconConditions Date=")2014-01', r"\g<1>2014-03", "is dated 2014-03"),
        (
            r"(?s)<EconConditions [^>]*>[^>]*>[^>]*>\.033.*?</EconConditions>",
            "",
            "lacks",
        ),
        (r'Date="2014-0(\d)', lambda m: f'Date="2014-0{int(m[1]) + 1}', "2014-02 after 2013-12"),
        ("2014-02", "2014-01", "repeated"),
        ("(?s)<InitialC.*</InitialConditions>", "", "InitialConditions"),
        (r'(?<=02-01" Country=")USA', "GBR", "another country"),
        ("</YieldCurve>\n<Eq", "</YieldCurve><Misc>.1</Misc><Eq", "Misc is not part"),
        (r'">\.0(\d)', r'">\1.', "rates in percent"),
        ("LinearInterp", "Spline", "Type"),
        ("</ScenarioCollection>", "</ScenarioCollection><x/>", "not well-formed"),
    ],
)
def test_a_damaged_file_is_refused_by_its_cause(tmp_path, pattern, new, words):
    assert re.search(pattern, SAMPLE)
    with pytest.raises(esg_xl.InputError, match=words):
        read_text(tmp_path, re.sub(pattern, new, SAMPLE))


def test_the_new_york_seven_have_curves_alone(cli, tmp_path):
    run = ("generate", "--new-york", "--years", 3, "--step", "quarterly", "--out")
    assert "FIXED" not in cli(*run, tmp_path / "xml", *ACADEMY).err
    cli(*run, tmp_path / "csv")
    SCHEMA.assertValid(etree.parse(tmp_path / "xml" / XML))
    assert "rebuilt" not in cli("compare", tmp_path / "xml", tmp_path / "csv").err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("fsm --iterations 2 --years 1", "not the Financial Scenario Model"),
        ("generate --scenarios 2 --series UST_1y,US", "lacks UST_3m"),
        ("generate --scenarios 2 --rates spot", "par yields"),
    ],
)
def test_a_run_that_the_layout_cannot_hold(cli, tmp_path, command, words):
    result = cli(*command.split(), *ACADEMY, "--out", tmp_path / "a", code=2)
    assert (result.error.code, result.error.field) == ("format-cannot-hold-set", "files")
    assert words in result.err
    assert not contents(tmp_path)


@pytest.mark.parametrize(
    ("changes", "start", "words"),
    [
        ({}, None, "when it starts"),
        ({"FX_GBP": [[1, 1, 1]] * 2}, Month(2025, 12), "no place for FX_GBP"),
        (
            {"UST_1y": [[0.01] * 3, [0.02] * 3]},
            Month(2025, 12),
            "scenario 2 starts from a different",
        ),
        ({"US": [[1, 1, 1], [1, 0, 0]]}, Month(2025, 12), "US has none in scenario 2"),
        ({"US": [[100, 101, 99]] * 2}, Month(2025, 12), "start at 1"),
    ],
)
def test_a_set_that_the_layout_cannot_hold(tmp_path, changes, start, words):
    s = make_set(dict.fromkeys(UST_SERIES, [[0.01] * 3] * 2) | changes, start=start)
    with refused("format-cannot-hold-set", "files", words):
        write_set(s, tmp_path, OutputInputs(files="econsml", layout="academy").checked())
    assert not contents(tmp_path)


def test_bytes_depend_on_no_chunking_and_survive_a_round_trip(cli, tmp_path):
    cli("generate", *SMALL_RUN, *ACADEMY, "--comment", "a & <b>\né", "--out", tmp_path / "a")
    output = OutputInputs(files="econsml", layout="academy").checked()
    write_set(open_source(tmp_path / "a"), tmp_path / "b", output, chunk_size=2, workers=3)
    assert (tmp_path / "a" / XML).read_bytes() == (tmp_path / "b" / XML).read_bytes()
    assert etree.parse(tmp_path / "b" / XML).findtext("*/Comments") == "a & <b>\né"
