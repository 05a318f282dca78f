"""Describe where a set came from: its generator, the evidence for that, its inputs and its files.

Anyone can edit a manifest. So the departures are worked out afresh from the settings, and a few
scenarios are generated again to see whether the settings give the set's values.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE, SPREAD_OF
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import Values, spell
from esg_xl.core.tables import Cell, Table, figure, rate
from esg_xl.core.values import percent
from esg_xl.files.report import Alert, Section
from esg_xl.files.sets.stored import StoredSet, file_changed
from esg_xl.jobs.analysis.check import months_with_rates
from esg_xl.jobs.models import corrections_of, departures_of, remake
from esg_xl.models.academy.settings import NEW_YORK, AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.scenarios.rebuilt import drift
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.treasury.curves import LABELS, LONG, SHORT
from esg_xl.treasury.shifts import describe_shift

_SCENARIOS_REMADE = 10
_MOST_SERIES_NAMED = 3
_USUAL_DIGITS = 5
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
    "Nothing records which generator made this set, so this report gives no evidence for it. It "
    "describes the values alone."
)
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
        "printed digit, but for one minimum.",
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
        "The tables of the model's user's guide, which rest on 200 paths, so only as closely as "
        "their sampling error allows.",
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
    values = f"Read from {info.read_from}." if info.read_from else "Computed in memory."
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
        warnings.append(
            warning(correction.code, f"Corrected since this set was made. {correction}")
        )
    if info.read_from:
        count = min(_SCENARIOS_REMADE, len(info.numbers))
        sample = f"first {count} scenarios" if count > 1 else "first scenario"
        matches = _regenerate_and_compare(yearly, count)
        differing = [name for name in matches if not matches[name]][:_MOST_SERIES_NAMED]
        if differing:
            text = (
                f"The recorded settings do not give this set's values ({', '.join(differing)}, in "
                f"its {sample}). Unless its format only approximates them, its inputs and "
                "departures cannot be relied on."
            )
            warnings.append(warning("settings-do-not-give-values", text))
        elif matches:
            values += f" The settings give the year-end values of its {sample}."
    return Provenance(values, departures_of(info.run), warnings)


def _regenerate_and_compare(yearly: HeldSet, count: int) -> dict[str, bool]:
    """Generate a set's first scenarios again, and return whether each series matches."""
    info = yearly.info
    generator = remake(replace(info, numbers=list(info.numbers[:count])))
    # Wealth that is rebuilt from rounded returns drifts from the model's, so it is left out.
    names = [
        name
        for name in info.names
        if name in generator.info.names and drift(info, name, yearly[name]) is None
    ]
    has_every_month = all(month in generator.info.months for month in info.months)
    if not names or not has_every_month:
        return dict.fromkeys(names, False)
    again = generator.only(names).load(info.months)
    # A converted set may have been rounded before, most likely to the usual five digits.
    digits = min(info.digits, _USUAL_DIGITS) if info.digits else _USUAL_DIGITS
    return {
        name: np.allclose(yearly[name][:count], again[name], rtol=0, atol=10.0**-digits)
        for name in names
    }


def describe_generator(info: SetInfo) -> str:
    """Return a sentence that names what generated a set."""
    if info.run is None:
        return "Unknown: no manifest records its generator or inputs."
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
    months = ", ".join(map(str, months_with_rates(short, long)))
    match = f"which are Treasury's of {months}" if months else "which match no month-end on record"
    return (
        f"Not recorded. Month 0 has 1-year {percent(short)} and 20-year {percent(long)}, {match}."
    )


def _describe_fitted_curve(run: FsmSettings) -> str:
    if not run.origins.market_yields:
        return "Implied by the model's starting values, not fitted to a market curve."
    if run.origins.is_own_curve or run.start is None:
        return "Fitted to a curve given by the user; see Inputs."
    return f"Fitted to the month-end Treasury curve of {run.start}; see Inputs."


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


def basis_section(run: RunSettings | None) -> Section:
    """Return the section on what a set's generator is for, and the evidence that it is right."""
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
        cap = "This set has Rule2014 off, so it uses the later soft cap, unlike the matched files."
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
    tables.append(Table("Settings, as the manifest names them", ["Setting", "Value"], rows))
    if run.parameters:
        tables.append(_parameters_table(run.parameters))
    return Section("Inputs", tables=tables)


def _listed_settings(run: RunSettings) -> Iterator[tuple[str, Json]]:
    """Yield the manifest's settings by name, except for those that have tables of their own."""
    stored = run.to_json()
    for name, value in stored.items():
        if name not in ("curve", "parameters", "origins"):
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


def files_section(source: ScenarioSource) -> Section:
    """Return the section that lists the files that were read, with their hashes."""
    if not isinstance(source, StoredSet):
        return Section("Files")
    changed = source.changed_files()
    rows: list[list[Cell]] = []
    for name, record in source.records().items():
        if source.manifest is None:
            state = "none"
        elif name in changed:
            state = Alert("CHANGED")
        else:
            state = "matches"
        rows.append([name, figure(record.bytes, "count"), record.sha256, state])
    table = Table("Files read", ["File", "Bytes", "SHA-256", "Manifest"], rows)
    return Section("Files", tables=[table])
