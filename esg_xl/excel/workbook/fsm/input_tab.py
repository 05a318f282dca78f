"""The ModelInput tab: the run's inputs above, and the parameters and the series to write below."""

from itertools import groupby

from esg_xl.core.parameters import Parameter
from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.conditions import output_conditions
from esg_xl.excel.workbook.fsm import fields
from esg_xl.excel.workbook.fsm.fields import RUN
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.tabs.input_blocks import curve_block, parameter_beside_default
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.models.fsm.parameters import CORRELATIONS, PARAMETERS, SIZES
from esg_xl.scenarios.series import STOCKS_WITH_DIVIDENDS
from esg_xl.treasury.curves import LABELS

# These groups of parameters matter only if one of their series is written.
_SERIES_OF_GROUP = {
    "Dividend yield": ("dividend_yield", *STOCKS_WITH_DIVIDENDS),
    "Real estate": ("real_estate",),
    "Unemployment": ("unemployment",),
    "Large stocks": ("large_stocks", "large_stocks_total"),
    "Small stocks": ("small_stocks", "small_stocks_total"),
}


def _idle_formulas() -> dict[str, str]:
    """Return, by parameter, a formula that is true while another's value leaves it no effect."""
    # A level does not matter if nothing reverts to it.
    formulas = {"mu_y": "p_kappa_y=0", "mu_re": "p_kappa_re=0", "mu_u": "p_phi_u=1"}
    # A regime does not matter if the stocks never enter it.
    for size in SIZES:
        for regime, other in (("high", "low"), ("low", "high")):
            for name in (f"mean_{regime}", f"sigma_{regime}", f"p_{regime}_{other}"):
                formulas[f"{size}.{name}"] = f"p_{size}_p_{other}_{regime}=0"
    return formulas


_IDLE_WHEN = _idle_formulas()


def input_tab(plan: Plan) -> None:
    """Lay out the ModelInput tab."""
    note = (
        "This is the CAS/SOA model. Yellow cells are inputs, and grey cells are not used by this "
        "run. The parameters are further down."
    )
    widths = [14, 130, 84, 84, 235, 190, 14, 300, 130]
    tab = Tab(plan, fields.INPUT_TAB, widths, "Financial Scenario Model", note)
    _run_inputs(tab)
    _parameters(tab)
    tab.band("H27:I27", "Series to write", "white_gap_on_left")
    tab.labelled_inputs("H28", list(fields.SERIES.values()), "white_gap_on_left")
    tab.grey_unused([*fields.CONDITIONS, *output_conditions(RUN)])


def _run_inputs(tab: Tab) -> None:
    tab.button("B3:E3", button_table.FSM_GET_STARTING_CURVE, 32)
    tab.button("F3", button_table.FSM_RUN, 32)
    tab.button("I3", button_table.CANCEL, 32)
    tab.set_height(4, 8)

    tab.band("B5:D5", "Starting curve")
    tab.put("B6", "Maturity", "heading")
    tab.row("C6", ["Rate", "History"], "heading right padded")
    curve_block(tab, "B7", RUN, LABELS, alert="B18:D19")

    simulation = [
        fields.FIT,
        RUN.start,
        fields.ITERATIONS,
        RUN.years,
        RUN.step,
        fields.SAMPLING,
        fields.SEED,
        fields.PATH,
    ]
    tab.band("E5:F5", "Simulation", "white_gap_on_left")
    tab.labelled_inputs("E6", simulation, "white_gap_on_left")
    tab.band("E17:F17", "Output", "white_gap_on_left")
    tab.labelled_inputs("E18", [RUN.destination, RUN.digits, RUN.overwrite], "white_gap_on_left")
    tab.button("F21", button_table.FSM_SELECT_FOLDER, height=22)
    tab.labelled_inputs("E22", [RUN.folder, RUN.suffix, RUN.comment], "white_gap_on_left")

    tab.band("H5:I5", "Files", "white_gap_on_left")
    tab.labelled_inputs("H6", list(RUN.files.values()), "white_gap_on_left")
    tab.band("H11:I11", "EconSML", "white_gap_on_left")
    tab.labelled_inputs("H12", RUN.econsml, "white_gap_on_left")
    tab.band("H17:I17", "Last run", "white_gap_on_left")
    tab.message(RUN.last_run, "H18:I26", "Nothing has been run yet.", "box wrap small")


def _parameters(tab: Tab) -> None:
    """Lay out every parameter but the correlations, in groups that each have a band."""
    tab.button("B26:C26", button_table.FSM_RESTORE_DEFAULTS, 22)
    cell = tab.at("B27")
    for group, parameters in groupby(PARAMETERS, lambda parameter: parameter.group):
        if group == CORRELATIONS:
            continue
        tab.band(cell.block(0, 0, 1, 5), group)
        tab.row(cell.cell(0, 1), ["Value", "Default"], "band right")
        cell = cell.cell(1)
        for parameter in parameters:
            _parameter_row(tab, cell, parameter)
            cell = cell.cell(1)


def _parameter_row(tab: Tab, label: Area, parameter: Parameter) -> None:
    field = fields.PARAMETER_FIELDS[parameter.name]
    value = label.cell(0, 1)
    tab.put(label, field.label, "small")
    parameter_beside_default(tab, field, value, default=label.cell(0, 2))
    tab.put(label.cell(0, 3), field.hint, "note left_padded")
    if parameter.name in _IDLE_WHEN:
        tab.grey(value, _IDLE_WHEN[parameter.name])
    if parameter.group in _SERIES_OF_GROUP:
        switches = [fields.SERIES[series] for series in _SERIES_OF_GROUP[parameter.group]]
        all_off = ",".join(f'{switch.name}="No"' for switch in switches)
        tab.grey(value, f"AND({all_off})")
