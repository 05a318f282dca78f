"""The ModelInput tab: the run above, and the parameters and the series to write below."""

from itertools import groupby

from esg_xl.excel.workbook.fsm import fields
from esg_xl.excel.workbook.tabs import shared
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.unused import output_conditions
from esg_xl.models.fsm.parameters import CORRELATIONS, PARAMETERS
from esg_xl.scenarios.series import STOCKS, STOCKS_WITH_DIVIDENDS
from esg_xl.treasury.curves import LABELS

# The parameter groups that only these series depend on.
_SERVES = {
    "Dividend yield": ("dividend_yield", *STOCKS_WITH_DIVIDENDS),
    "Real estate": ("real_estate",),
    "Unemployment": ("unemployment",),
    "Large stocks": (STOCKS[0], STOCKS_WITH_DIVIDENDS[0]),
    "Small stocks": (STOCKS[1], STOCKS_WITH_DIVIDENDS[1]),
}
_IDLE_WHEN = {"mu_y": "p_kappa_y=0", "mu_re": "p_kappa_re=0", "mu_u": "p_phi_u=1"} | {
    f"{size}.{field}": f"p_{size}_p_{other}_{regime}=0"
    for size in ("large", "small")
    for regime, other in (("high", "low"), ("low", "high"))
    for field in (f"mean_{regime}", f"sigma_{regime}", f"p_{regime}_{other}")
}


def input_tab(plan: Plan) -> None:
    note = (
        "The CAS/SOA model. Yellow cells are inputs, and grey ones are not used by this run. The "
        "parameters are further down."
    )
    widths = [14, 130, 84, 84, 235, 190, 14, 300, 130]
    tab = Tab(plan, fields.INPUT_TAB, widths, "Financial Scenario Model", note)
    _run(tab)
    _parameters(tab)
    tab.band("H27:I27", "Series to write", "apart")
    tab.ask("H28", list(fields.SERIES.values()))
    tab.grey_unused([*fields.CONDITIONS, *output_conditions(fields.RUN)])


def _run(tab: Tab) -> None:
    run = fields.RUN
    tab.button("B3:E3", "Get starting curve from historical curves", "GetStartingCurve", 32)
    tab.button("F3", "Run", "GenerateScenarios", 32)
    tab.button("I3", "Cancel", "CancelRun", 32)
    tab.sheet.set_row_pixels(3, 8)

    tab.band("B5:D5", "Starting curve")
    tab.put("B6", "Maturity", "heading")
    tab.row("C6", ["Rate", "History"], "heading right inset")
    shared.curve_block(tab, "B7", run, LABELS, "B18:D19")

    tab.band("E5:F5", "Simulation", "apart")
    tab.ask("E6", [fields.FIT, run.start, fields.ITERATIONS, run.years, run.step])
    tab.ask("E11", [fields.SAMPLING, fields.SEED, fields.PATH])
    tab.band("E17:F17", "Output", "apart")
    tab.ask("E18", [run.destination, run.digits, run.replace])
    tab.button("F21", "Select folder", "SelectFolder", height=22)
    tab.ask("E22", [run.folder, run.suffix, run.comment])

    tab.band("H5:I5", "Files", "apart")
    tab.ask("H6", list(run.files.values()))
    tab.band("H11:I11", "EconSML", "apart")
    tab.ask("H12", list(run.econsml.values()))
    tab.band("H17:I17", "Last run", "apart")
    tab.message(run.last_run, "H18:I26", "Nothing has been run yet.", "box wrap small")


def _parameters(tab: Tab) -> None:
    tab.button("B26:C26", "Restore defaults", "RestoreDefaults", 22)
    cell = tab.at("B27")
    for group, parameters in groupby(PARAMETERS, lambda parameter: parameter.group):
        if group == CORRELATIONS:
            continue
        tab.band(cell.block(0, 0, 1, 5), group)
        tab.row(cell.cell(0, 1), ["Value", "Default"], "band right")
        for parameter in parameters:
            field, cell = fields.PARAMETER_FIELDS[parameter.name], cell.cell(1)
            tab.put(cell, field.label, "small")
            shared.parameter_cells(tab, field, cell.cell(0, 1), cell.cell(0, 2))
            tab.put(cell.cell(0, 3), field.hint, "note indent")
            if parameter.name in _IDLE_WHEN:
                tab.grey(cell.cell(0, 1), _IDLE_WHEN[parameter.name])
            if group in _SERVES:
                unwritten = ",".join(f'{fields.SERIES[n].name}="No"' for n in _SERVES[group])
                tab.grey(cell.cell(0, 1), f"AND({unwritten})")
        cell = cell.cell(1)
