"""Draws workbook/pictures with LibreOffice and poppler: python -m tests.excel.pictures"""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageOps

from tests.excel.office.client import build_twin, libreoffice
from tests.support import ROOT

VIEWS = {
    "academy": {
        "Scenario Generator": "A1:I25",
        "Single Scenario": "A1:AB34",
        "Scenario Subsets": "A1:H24",
        "Parameters": "A1:S38",
        "MRP": "A1:P34",
        "Historical Curves": "A1:O26",
        "Test Shocks": "A1:P24",
        "Results": "A1:Q78",
        "Help": "A1:D29",
    },
    "fsm": {
        "Correlations": "A1:L29",
        "Scenarios": "A1:F24",
        "ModelInput": "A1:I56",
        "StochProcs": "A1:N22",
        "OutputIntRates": "A1:N22",
        "OtherOutput": "A1:H22",
        "IntRateChart": "A1:C26",
        "InitTermStructure": "A1:H12",
        "Results": "A1:Q62",
    },
}


def draw(book, folder, tab, address, target):
    book.save_view(tab, address, (folder / "view.pdf").as_uri())
    command = ["pdftoppm", "-r", "200", "-png", "-singlefile", "view.pdf", "view"]
    subprocess.run(command, cwd=folder, check=True)
    picture = Image.open(folder / "view.png").convert("RGB")
    picture = ImageOps.expand(picture.crop(ImageChops.invert(picture).getbbox()), 12, "white")
    picture.thumbnail((1800 if tab == "Single Scenario" else 1300, 1500))
    picture.quantize(128).save(target, optimize=True)


def main():
    pictures = ROOT / "workbook/pictures"
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name, libreoffice(folder := Path(name)) as book:
        for model, views in VIEWS.items():
            book.open(build_twin(folder / f"{model}.xlsm", model=model).as_uri())
            book["OutputFolder"] = model
            first = "Scenario Generator" if model == "academy" else "ModelInput"
            if model == "academy":
                book.press("Test Shocks", "Show Shocks")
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
