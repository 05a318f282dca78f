"""The installed copy's commands on Windows."""

import json
import shutil

from tests.support import SMALL_RUN, contents

EVERY_FORMAT = ("--files", "separate,single,draws,econsml,parquet,xlsx")
RUNS = {
    "own": ("generate", *SMALL_RUN, *EVERY_FORMAT, "--mrp", "5.5%"),
    "academy": ("generate", *SMALL_RUN, *EVERY_FORMAT, "--layout", "academy"),
    "subset": (
        "generate",
        "--start",
        "202512",
        "--years",
        "1",
        "--subset",
        "50",
        "--rates",
        "spot",
    ),
    "fsm": ("fsm", "--iterations", "20", "--years", "3"),
}
DEFENDER = r"HKLM\Software\Policies\Microsoft\Windows Defender"
USERS_OFFICE = r"HKCU\Software\Microsoft\Office\16.0"
CLOUD_POLICY = r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0"
CHILD_PROCESSES = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"


def test_files_equal_linuxs_with_no_compiling_left_to_do(cli, user, folder, tmp_path):
    for name, run in RUNS.items():
        assert "Compiling" not in user.esg_xl(*run, "--out", name, cwd=folder).out
        cli(*run, "--out", tmp_path / name)
        windows, linux = contents(folder / name), contents(tmp_path / name)
        assert windows.keys() == linux.keys()
        assert [file for file in linux if windows[file] != linux[file]] == [], name
    user.esg_xl("verify", tmp_path / "academy", "--regenerate")
    user.esg_xl("report", "own", "--out", "report.html", cwd=folder)
    assert "data:image/" in (folder / "report.html").read_text()


def test_a_file_open_in_excel_costs_nothing(user, folder):
    user.esg_xl("generate", *SMALL_RUN, "--out", ".", cwd=folder)
    before = contents(folder)
    again = ("generate", *SMALL_RUN, "--mrp", "6%", "--out", ".", "--overwrite")
    with user.holding_open(folder / "UST_20y.csv"):
        assert "UST_20y.csv is locked" in user.esg_xl(*again, cwd=folder, code=2).out
    assert contents(folder) == before
    user.esg_xl(*again, cwd=folder)
    assert contents(folder) != before


def test_the_command_is_on_a_new_windows_path(user):
    assert user.windows.path(user.command.parent) in user.search_path().split(";")
    user.windows.restart()  # Wine reads the registry's PATH only as it starts.
    assert "esg-xl, version" in user.windows.run("cmd", "/c", "esg-xl --version").out


def test_with_no_visual_cpp_runtime_a_run_says_what_to_get(user, folder):
    lacking = {"without": ["msvcp140"], "ESG_XL_CACHE": user.windows.path(folder), "cwd": folder}
    said = user.esg_xl("generate", *SMALL_RUN, "--out", "set", code=2, **lacking).out
    assert "Visual C++ Redistributable" in said
    assert "Traceback" not in said


def test_wine_starts_a_program_wherever_linux_puts_the_heap(windows):
    """A heap this large makes the clash that the preloader prevents common."""
    for _ in range(30):
        windows.run("hostname.exe", MALLOC_TOP_PAD_="900000000")


def test_the_copy_runs_on_its_own_python_which_has_tkinter(user, bundle):
    code = (
        "import json, sys, tkinter; tcl = tkinter.Tcl().eval('info library'); "
        "print(json.dumps([sys.base_prefix, tcl.replace('/', chr(92)), *sys.path]))"
    )
    used = json.loads(user.windows.run(user.python, "-I", "-c", code).out)
    copy = user.windows.path(user.copies()[0].parent)
    assert [folder for folder in used if not folder.startswith(copy)] == []
    assert not list(bundle.rglob("hatchling"))  # The Python that made the bundle has it.


def test_the_start_menu_starts_the_panel_with_no_command_window(user):
    started = user.start_the_shortcut()
    assert started["arguments"] == ["-I", "-m", "esg_xl", "panel"]
    assert started["program"] == user.windows.path(user.copies()[0].parent / "Scripts/pythonw.exe")


def working_routes(diagnosis):
    return {name for name, route in diagnosis["routes"].items() if route["works"]}


def test_doctor_passes_and_then_finds_each_fault(user, folder, built):
    shutil.copy(built("academy.xlsm"), folder / "ESG.xlsm")
    # By its whole path, because Wine spells the current folder with another drive.
    doctor = ("doctor", folder / "ESG.xlsm", "--json")
    location = rf"{USERS_OFFICE}\Excel\Security\Trusted Locations\Valuation"
    with (
        user.with_setting(rf"{CLOUD_POLICY}\Excel\Security", "VBAWarnings", "REG_DWORD", "4"),
        user.with_setting(location, "Path", "REG_SZ", user.windows.path(folder)),
    ):
        diagnosis = json.loads(user.esg_xl(*doctor, cwd=folder).out)
        assert working_routes(diagnosis) == {"macros", "panel"}

        rules = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
        intune = rf"{DEFENDER}\Policy Manager"
        locations = rf"{CLOUD_POLICY}\Common\Security\Trusted Locations"
        with (
            user.with_setting(rules, CHILD_PROCESSES, "REG_SZ", "1"),
            user.with_setting(intune, "ASRRules", "REG_SZ", f"other=2|{WIN32_CALLS}=1"),
            user.with_setting(locations, "Allow User Locations", "REG_DWORD", "0"),
        ):
            broken = {"without": ["pythoncom311", "pywintypes311"], "cwd": folder, "code": 1}
            diagnosis = json.loads(user.esg_xl(*doctor, **broken).out)
    problems = [finding["text"] for finding in diagnosis["findings"] if finding["fix"]]
    expected = (
        "pywin32 does not load",
        "child processes",
        "Win32 API calls",
        "The workbook is not in a Trusted Location",
        "The add-in is not in a Trusted Location",
    )
    assert len(problems) == len(expected), problems
    assert all(words in problem for words, problem in zip(expected, problems, strict=True))
    assert working_routes(diagnosis) == set()
