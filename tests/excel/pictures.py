"""Draws workbook/pictures with LibreOffice and poppler: python -m tests.excel.pictures"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageOps

import esg_xl
from tests.excel.office.client import build_twin, libreoffice
from tests.support import ROOT

VIEWS = {
    "academy": {
        "Scenario Generator": "A1:J40",
        "Single Scenario": "A1:AB34",
        "Scenario Subsets": "A1:I24",
        "Parameters": "A1:S38",
        "MRP": "A1:P34",
        "Historical Curves": "A1:O26",
        "Test Shocks": "A1:P24",
        "Runs": "A1:N16",
        "Results": "A1:Q78",
        "Reserves": "A1:R33",
        "Help": "A1:D39",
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


def value_a_block(book, folder):
    """The ready-made runs, and made-up assets: a fund in US equities that pays out 7% a year."""
    book.press("Runs", "Generate all runs")
    book.protection("Runs", False)
    book["LastRuns"] = book["LastRuns"].replace(f"{folder}/", "")
    base, tests = (esg_xl.read(folder / "runs" / name, "US") for name in ("base", "exclusion"))
    wealth = base["US"][:, ::12]
    assets = (wealth * (1.07e6 - np.cumsum(7e4 / wealth, axis=1))).round()
    book["Reserves!M17"] = np.column_stack([base.numbers, assets]).tolist()
    book["ReservesSet"] = "runs/base"
    book.press("Reserves", "Work them out from the assets")
    book.protection("Reserves", False)
    book["ScenarioReservesOf"] = book["ScenarioReservesOf"].replace(f"{folder}/", "")
    book["Reserves!B17"] = book.grid("ScenarioReserves")[: len(assets)]
    book["ExclusionReserves"] = (1e6 - 2e4 * np.log(tests["US"][:, [120]])).round().tolist()
    book["ExclusionBenefits"] = 1.2e6


def main(pictures=ROOT / "workbook/pictures"):
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name, libreoffice(folder := Path(name)) as book:
        for model, views in VIEWS.items():
            book.open(build_twin(folder / f"{model}.xlsm", model=model).as_uri())
            book["OutputFolder"] = model
            first = "Scenario Generator" if model == "academy" else "ModelInput"
            if model == "academy":
                book.press("Test Shocks", "Show Shocks")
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
