"""Describe where a set came from: its generator, the evidence for that, its inputs and its files.

Anyone can edit a manifest. So the departures are worked out afresh from the settings, and a few
scenarios are generated again to see whether the settings give the set's values.
"""

import calendar
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE, SPREAD_OF
from esg_xl.core.json_types import Json
from esg_xl.core.months import STEPS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import Values, spell
from esg_xl.core.tables import Cell, Table, figure, rate
from esg_xl.core.values import percent
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.report import Alert, Section
from esg_xl.files.sets.stored import StoredSet, file_changed
from esg_xl.jobs.analysis.check import months_with_rates
from esg_xl.jobs.analysis.remaking import generated_again, is_approximate, is_reproduced
from esg_xl.jobs.models import corrections_of, departures_of
from esg_xl.jobs.summary import held_blends
from esg_xl.models.academy.settings import NEW_YORK, AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.scenarios.blends import describe_weights
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title
from esg_xl.treasury.curves import LABELS, LONG, SHORT
from esg_xl.treasury.shifts import describe_shift

_SCENARIOS_REMADE = 10
_MOST_SERIES_NAMED = 3
_LONGEST_SETTING = 400
_PARAMETERS_PER_ROW = 3
_COMMA_BEFORE_DIGIT = re.compile(r",(?=\d)")

GOES = (
    "From 2026, VM-20, VM-21 and VM-22 prescribe the NAIC's Generator of Economic Scenarios "
    "(GOES), which esg-xl does not generate."
)
_ACADEMY_USES = (
    "The Academy's generator is still used for the opening reserve of the optional GOES "
    "phase-in, for reproducing earlier valuations, and for work with no prescribed generator, such "
    "as asset adequacy testing and pricing. It is not the C-3 Phase I generator."
)
_FSM_USES = "The Financial Scenario Model is a research model, and no valuation rule prescribes it."
_NEW_YORK_BASIS = (
    "These are the seven interest scenarios of New York Regulation 126, worked out from its rules. "
    "They use no model, and were not compared with another program's output."
)
_UNKNOWN_BASIS = (
    "Nothing records which generator made this set. So this report describes the values alone, and "
    "gives no evidence for the generator."
)
_GOES_BASIS = (
    "These scenarios come from a file in the layout of the NAIC's Generator of Economic Scenarios "
    "(GOES). VM-20, VM-21 and VM-22 prescribe GOES from 2026.",
    "esg-xl did not generate the scenarios, and recognises a GOES file by its column headings "
    "alone. To confirm that the source is the file that was published, use its SHA-256 hash.",
    "Each fund's wealth starts at 1, and grows each month by its price return plus its income. The "
    "Large Cap fund is called US equity here, unless the fund mapping says otherwise.",
    "esg-xl's reading of GOES files follows the column headings of the 2022 field test. It has "
    "been tested only on made-up files with those headings.",
)
_OWN_PICKER = "The subset was picked by esg-xl, which does not reproduce the NAIC's picking tool."
_ACADEMY_EVIDENCE = (
    (
        "Random numbers, rates and funds",
        "Three files that version 7.1.201406 of the Academy's workbook wrote (US, MONEY and "
        "BALANCED; 200 scenarios from December 2013) are reproduced byte for byte, with the "
        "parameter Rule2014 on. A separate implementation of the same equations gave all 649,800 "
        "values of nine such files.",
    ),
    ("Subsets", "That version's stored lists of 200 and 50 are reproduced, with Rule2014 on."),
    (
        "The distribution of rates",
        'The "mean reversion off" columns of the Academy\'s 2009 tables are reproduced to the '
        "printed digit, except for one minimum.",
    ),
    (
        "The soft cap since April 2016",
        "It follows the Academy's FAQ, and agrees with a few figures of a 2023 version that a "
        "textbook prints. It changes about 1% of paths.",
    ),
    (
        "Not compared",
        "Any file from a later version; any file of Treasury rates; exclusion test scenarios; "
        "quarterly, semiannual and annual files; and this set itself. "
        "The Academy has not reviewed esg-xl.",
    ),
)
_FSM_EVIDENCE = (
    (
        "Compared",
        "The tables in the model's user's guide. They rest on 200 paths, so they can be matched "
        "only within their sampling error.",
    ),
    (
        "Not compared",
        "Any output of the original workbook. Some parameters of dividends, real estate and "
        "unemployment are fitted or unconfirmed.",
    ),
)


@dataclass(frozen=True)
class Provenance:
    """What could be confirmed about how a set was made."""

    values: str
    """Sentences on where the values come from, and how far that was checked."""
    departures: Sequence[Notice] | None
    """None if the set's settings are unknown."""
    warnings: Sequence[Notice]


def trace_provenance(source: ScenarioSource, yearly: HeldSet) -> Provenance:
    """Check a set's files against its manifest, and its year-end values against its settings."""
    info = source.info
    values = f"Read from {info.read_from}." if info.read_from else "Calculated in memory."
    warnings = []
    if isinstance(source, StoredSet) and source.manifest:
        warnings = [file_changed(name) for name in source.changed_files()]
        if warnings:
            values += " The files do NOT match their manifest."
        else:
            values += " The files match their manifest."
    if info.run is None:
        return Provenance(values, None, warnings)

    for correction in corrections_of(info):
        text = f"This set was made before a correction to esg-xl. {correction}"
        warnings.append(warning(correction.code, text))
    if info.read_from:
        sentence, mismatches = _check_against_settings(yearly)
        values = f"{values} {sentence}".strip()
        warnings += mismatches
    return Provenance(values, departures_of(info.run), warnings)


def _check_against_settings(yearly: HeldSet) -> tuple[str, list[Notice]]:
    """Generate a set's first scenarios again. Return what matches, or a warning if any differs."""
    stored = yearly.select(yearly.info.numbers[:_SCENARIOS_REMADE])
    generated = generated_again(stored.info)
    count = len(stored.info.numbers)
    unmatched = [name for name in stored if not is_reproduced(stored, generated, name)]
    # The settings do not say how often a conversion rebalanced a blend, or from what decimals.
    differing = [name for name in unmatched if not is_approximate(stored.info, name)]
    if differing:
        text = (
            f"The set's values of {', '.join(differing[:_MOST_SERIES_NAMED])} do not match its "
            "settings. Unless its file format only approximates the values, do not rely on the "
            "inputs and departures in this report."
        )
        return "", [warning("settings-do-not-give-values", text)]
    if len(unmatched) == len(stored.names):
        return "", []
    if count == 1:
        subject = "The first scenario was generated again, and its"
    else:
        subject = f"The first {count} scenarios were generated again, and their"
    sentence = f"{subject} year-end values match."
    if unmatched:
        sentence += f" That check could not cover {', '.join(unmatched)}."
    return sentence, []


def start_in_words(info: SetInfo) -> str:
    """Return a set's start like "December 2025", or "" if it is unknown."""
    if info.start is None:
        return ""
    return f"{calendar.month_name[info.start.month]} {info.start.year}"


def describe_conversion(info: SetInfo) -> str:
    """Return how a set's months differ from those that its settings give, or "" if they do not."""
    run = info.run
    if run is None:
        return ""
    sentences = []
    if info.months[-1] < run.months:
        years = info.months[-1] / 12
        sentences.append(f"The set keeps the first {years:g} of the run's {run.years} years.")
    step = info.months[1] - info.months[0] if len(info.months) > 1 else STEPS[run.step]
    if step != STEPS[run.step]:
        sentences.append(f"The run was {run.step}, and the set keeps a value every {step} months.")
    return " ".join(sentences)


def describe_generator(info: SetInfo) -> str:
    """Return a sentence that names what generated a set."""
    if info.attributes.is_goes:
        return "The NAIC's Generator of Economic Scenarios (GOES), going by the source's headings."
    if info.run is None:
        return "Unknown. No manifest records the generator or its inputs."
    if info.run.fixed_paths == NEW_YORK:
        return "The rules of New York Regulation 126, as esg-xl implements them."
    if isinstance(info.run, FsmSettings):
        return "The CAS/SOA Financial Scenario Model, as esg-xl implements it."
    return "The American Academy of Actuaries' generator (7.1), as esg-xl implements it."


def describe_starting_curve(yearly: HeldSet) -> str:
    """Return a sentence on where a set's starting curve came from, or "" if it shows no curve."""
    run = yearly.info.run
    if isinstance(run, FsmSettings):
        return _describe_fitted_curve(run)
    if isinstance(run, AcademySettings):
        return _describe_academy_curve(run)
    if not set(SPREAD_OF) <= set(yearly.names):
        return ""
    short = float(yearly[SHORT_RATE][0, 0])
    long = float(yearly[LONG_RATE][0, 0])
    text = f"At month 0 the 1-year rate is {rate(short)} and the 20-year rate is {rate(long)}."
    if months := months_with_rates(short, long):
        return f"{text} Those are the Treasury's rates of {', '.join(map(str, months))}."
    # GOES starts from a fitted curve, which the reader has already checked against the history.
    if yearly.info.attributes.is_goes:
        return text
    return f"{text} Those match no month-end in esg-xl's history."


def _describe_fitted_curve(run: FsmSettings) -> str:
    if not run.origins.market_yields:
        return "Implied by the model's starting values, not fitted to a market curve."
    if run.origins.is_own_curve or run.start is None:
        return "Fitted to a curve given by the user. See Inputs."
    return f"Fitted to the month-end Treasury curve of {run.start}. See Inputs."


def _describe_academy_curve(run: AcademySettings) -> str:
    origins = run.origins
    month_end = f"The month-end Treasury curve of {run.start}"
    if origins.is_curve_typed:
        origin = "Given by the user"
    elif run.start in origins.history_added or run.start in origins.history_changed:
        origin = f"{month_end}, from the user's own rates ({origins.history})"
    else:
        origin = f"{month_end}, from esg-xl's built-in history"
    if origins.shift is not None:
        origin += f", then shifted by {describe_shift(origins.shift.by)}"
    return f"{origin}: 1-year {percent(run.curve[SHORT])}, 20-year {percent(run.curve[LONG])}."


def basis_section(info: SetInfo) -> Section:
    """Return the section on what a set's generator is for, and the evidence that it is right."""
    run = info.run
    if info.attributes.is_goes:
        picking = [_OWN_PICKER] if info.attributes.picked_by else []
        return Section("Basis", [*_GOES_BASIS, *picking])
    if run is None:
        return Section("Basis", [_UNKNOWN_BASIS, GOES])
    if run.fixed_paths == NEW_YORK:
        return Section("Basis", [_NEW_YORK_BASIS, GOES])
    title = "Evidence for the generator"
    headings = ["Part", "Evidence"]
    if isinstance(run, FsmSettings):
        return Section("Basis", [GOES, _FSM_USES], [Table(title, headings, _FSM_EVIDENCE)])
    if run.parameters["Rule2014"]:
        cap = "This set has Rule2014 on, as the files that were matched do."
    else:
        cap = "This set has Rule2014 off, so it uses the later soft cap. The matched files do not."
    return Section("Basis", [GOES, _ACADEMY_USES], [Table(title, headings, _ACADEMY_EVIDENCE, cap)])


def inputs_section(run: RunSettings | None) -> Section:
    """Return the section that lists a run's starting curve, settings and parameters."""
    if run is None:
        return Section("Inputs")
    tables = []
    if run.par_curve is not None:
        tables.append(Table("Starting curve", LABELS, [[rate(value) for value in run.par_curve]]))
    rows = [
        [name, _shortened(_setting_text(value))]
        for name, value in _listed_settings(run)
        if value not in (None, [], {}, ())
    ]
    tables.append(
        Table("Settings of the run, as the manifest names them", ["Setting", "Value"], rows)
    )
    if run.parameters:
        tables.append(_parameters_table(run.parameters))
    return Section("Inputs", tables=tables)


def _listed_settings(run: RunSettings) -> Iterator[tuple[str, Json]]:
    """Yield the manifest's settings by name, except for those that have tables of their own."""
    stored = run.to_json()
    for name, value in stored.items():
        if name not in ("curve", "parameters", "origins", "blends"):
            yield name, value
    origins = stored["origins"]
    if isinstance(origins, Mapping):
        for name, value in origins.items():
            yield f"origin of {name}", value


def _setting_text(value: Json) -> str:
    if isinstance(value, Mapping):
        entries = [f"{key}: {_setting_text(item)}" for key, item in value.items() if item != []]
        return ", ".join(entries)
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, tuple):
        value = list(value)
    # The space lets a long list of scenario numbers wrap.
    return _COMMA_BEFORE_DIGIT.sub(", ", str(value))


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_SETTING:
        return text
    return text[:_LONGEST_SETTING].rpartition(" ")[0] + " ... (see the manifest)"


def _parameters_table(parameters: Values) -> Table:
    """Return the parameters in several pairs of columns, so that they fit on a page."""
    headings = ["Name", "Value"] * _PARAMETERS_PER_ROW
    width = len(headings)
    cells = []
    for name, value in parameters.items():
        cells += [name, spell(value)]
    cells += [""] * (-len(cells) % width)
    rows = [cells[first : first + width] for first in range(0, len(cells), width)]
    return Table("Parameters", headings, rows)


def fund_tables(info: SetInfo) -> list[Table]:
    """Return tables of where a set's mapped funds came from, and of its blends' weights."""
    tables = []
    mapping = info.attributes.fund_mapping
    mapped = [[fund, series_title(fund), mapping[fund]] for fund in mapping if fund in info.names]
    if mapped:
        headings = ["Fund", "The Academy's name", "Taken from"]
        text = "No mapping from GOES's funds to the Academy's is published. This one goes by name."
        tables.append(Table("Fund mapping", headings, mapped, text if info.run is None else ""))
    blends = [[blend.name, describe_weights(blend.weights)] for blend in held_blends(info)]
    if blends:
        tables.append(Table("Blends", ["Blend", "Weights"], blends))
    return tables


def original_files(source: ScenarioSource) -> Mapping[str, FileRecord]:
    """Return the files that a set was converted from, or its own files if it has no manifest."""
    if not isinstance(source, StoredSet):
        return {}
    if source.manifest is None:
        return source.delivered_files(source.info.names)
    return source.manifest.source_files


def describe_source(source: ScenarioSource) -> list[str]:
    """Return the summary's lines on the original files: one file's name and hash, or a count."""
    files = original_files(source)
    if len(files) > 1:
        return [f"{len(files)} files, which are listed under Files."]
    return [line for name, record in files.items() for line in (name, f"SHA-256 {record.sha256}")]


def files_section(source: ScenarioSource) -> Section:
    """Return the section that lists a set's files, and any that it was converted from."""
    if not isinstance(source, StoredSet):
        return Section("Files")
    headings = ["File", "Bytes", "SHA-256"]
    originals = [_file_cells(name, record) for name, record in original_files(source).items()]
    if source.manifest is None:
        text = "These files have no manifest to check them against."
        return Section("Files", tables=[Table("Files read", headings, originals, text)])
    changed = source.changed_files()
    rows = [
        [*_file_cells(name, record), Alert("CHANGED") if name in changed else "matches"]
        for name, record in source.records().items()
    ]
    tables = [Table("Files read", [*headings, "Manifest"], rows)]
    if originals:
        text = "These hashes were recorded in the manifest when the set was converted."
        tables.insert(0, Table("Converted from", headings, originals, text))
    return Section("Files", tables=tables)


def _file_cells(name: str, record: FileRecord) -> list[Cell]:
    return [name, figure(record.bytes, "count"), record.sha256]
