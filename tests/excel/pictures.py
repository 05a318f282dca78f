"""Draws workbook/pictures with LibreOffice and poppler: python -m tests.excel.pictures"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageOps

import esg_xl
from tests.excel.office.client import build_twin, libreoffice
from tests.made_up_goes import made_up_goes
from tests.support import ROOT

VIEWS = {
    "academy": {
        "Scenario Generator": "A1:J41",
        "Single Scenario": "A1:AB34",
        "Scenario Subsets": "A1:I24",
        "Parameters": "A1:S38",
        "MRP": "A870:P896",
        "Historical Curves": "A1:O26",
        "Test Shocks": "A1:P24",
        "Blends": "A1:O16",
        "Convert": "A1:K36",
        "Runs": "A1:N16",
        "Results": "A1:Q78",
        "Exclusion Test": "A1:H28",
        "Assets": "A1:L18",
        "Earned Rates": "A1:L18",
        "Scenario Reserves": "A1:K30",
        "Reserves": "A1:J30",
        "Phase-in": "A1:D21",
        "Help": "A1:D51",
    },
    "fsm": {
        "Correlations": "A1:L29",
        "Scenarios": "A1:F24",
        "ModelInput": "A1:I56",
        "StochProcs": "A1:AE22",
        "OutputIntRates": "A1:N22",
        "OtherOutput": "A1:H22",
        "IntRateChart": "A1:C26",
        "InitTermStructure": "A1:H14",
        "Results": "A1:Q62",
    },
}


def draw(book, folder, tab, address, target):
    book.save_view(tab, address, (folder / "view.pdf").as_uri())
    command = ["pdftoppm", "-r", "200", "-png", "-singlefile", "view.pdf", "view"]
    subprocess.run(command, cwd=folder, check=True)
    picture = Image.open(folder / "view.png").convert("RGB")
    picture = ImageOps.expand(picture.crop(ImageChops.invert(picture).getbbox()), 12, "white")
    picture.thumbnail((1800 if tab in ("Single Scenario", "StochProcs") else 1300, 1500))
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)


def without_folder(book, name, folder):
    book.protection(book.area(name).sheet, False)
    book[name] = book[name].replace(f"{folder}/", "")


def convert_a_file(book, folder):
    book["BlendsTable"] = [["Name", "US", "INT", "SMALL", "AGGR", "MONEY", "INTGOV"]]
    book["Blends!C9"] = [["Growth", 0.7, 0, 0.2, 0, 0, 0.1], ["Steady", 0.3, 0.1, 0, 0, 0.1, 0.5]]
    made_up_goes(scenarios=200).write(folder / "Made_up_GOES_123125.zip")
    book["ConvertSource"] = "Made_up_GOES_123125.zip"
    book["ConvertScenarios"], book["ConvertSubsetSize"] = "A subset by interest rates", 50
    book.press("Convert", "Convert")
    without_folder(book, "LastConversion", folder)


def value_a_block(book, folder):
    """The ready-made runs, and made-up assets: a fund in US equities that pays out 7% a year."""
    book.press("Runs", "Generate all runs")
    without_folder(book, "LastRuns", folder)
    base, tests = (esg_xl.read(folder / "runs" / name) for name in ("base", "exclusion"))
    wealth = base["US"][:, ::12]
    assets = (wealth * (1.07e6 - np.cumsum(7e4 / wealth, axis=1))).round()
    earned_rates = base["UST_5y"][:, :-1:12] + 0.01
    book["Assets!B8"] = np.column_stack([base.numbers, assets]).tolist()
    book["Earned Rates!B8"] = np.column_stack([base.numbers, earned_rates]).tolist()
    book["ReservesBasis"], book["ReservesSet"] = "VM-21", "runs/base"
    book["CashValue"], book["PretaxIMR"] = 950_000, 5_000
    book.press("Scenario Reserves", "Calculate the scenario reserves")
    without_folder(book, "ScenarioReservesOf", folder)
    reserves = book.grid("ScenarioReserves")[: len(assets)]
    book["Reserves!B25"] = reserves
    book["Reserves!G25"] = [[number, 0.97 * reserve] for number, reserve in reserves]
    book["ExclusionReserves"] = (1e6 - 2e4 * np.log(tests["US"][:, [120]])).round().tolist()
    book["ExclusionBenefits"] = 1.2e6
    book["PhaseInDate"], book["Phase-in!C8"] = 202603, [[1250], [1180], [1000]]


def main(pictures=ROOT / "workbook/pictures"):
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name, libreoffice(folder := Path(name)) as book:
        for model, views in VIEWS.items():
            book.open(build_twin(folder / f"{model}.xlsm", model=model).as_uri())
            book["OutputFolder"] = model
            first = "Scenario Generator" if model == "academy" else "ModelInput"
            if model == "academy":
                convert_a_file(book, folder)
                value_a_block(book, folder)
            else:
                book["FitToCurve"] = "Yes"
            book.press(first, "Generate Scenarios" if model == "academy" else "Run")
            book["OutputFolder"] = "scenarios"
            book.protection(first, False)
            book["LastRun"] = book["LastRun"].replace(str(folder / model), "scenarios")
            for tab, address in views.items():
                target = pictures / f"{model}-{tab.lower().replace(' ', '-')}.png"
                draw(book, folder, tab, address, target)


if __name__ == "__main__":
    main()
