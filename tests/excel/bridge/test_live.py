"""What Excel can do to a run, with a stand-in for xlwings' objects."""

import threading
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from esg_xl.core.errors import Cancelled
from esg_xl.excel.bridge import live
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook.academy.fields import RUN
from esg_xl.excel.workbook.fields import CANCEL, FOLDER
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import write_set
from tests.support import refused


def book_showing(value):
    xl = MagicMock()
    xl.names = [SimpleNamespace(name=n.name, refers_to="='esg-xl'!$A$1") for n in (CANCEL, FOLDER)]
    xl.sheets["any"].range().options().value = [[value]]
    return live.LiveBook(xl)


def test_a_silently_refused_write_is_noticed_and_protection_restored():
    book = book_showing("old")
    with refused("cells-not-written"):
        book.fill({CANCEL: [["new"]]})
    assert [call[0] for call in book.xl.sheets["any"].api.method_calls] == ["Unprotect", "Protect"]


def test_large_writes_go_in_blocks():
    book = book_showing(None)
    sizes = []
    book.read_now = lambda area: sizes.append(area.rows * area.columns) or [[1] * 400] * area.rows
    book.write(Area("any", 0, 0), [[1] * 400] * 250)
    assert sizes == [40_000, 40_000, 20_000]


def test_a_stalled_and_failing_status_bar_does_not_hold_up_the_run():
    book, asked, finished = book_showing(None), threading.Event(), threading.Event()

    def busy(self, text):
        asked.set()
        assert finished.wait(60)
        raise RuntimeError("Call was rejected by callee")

    def work(progress):
        assert asked.wait(60)
        progress(1, 2)
        finished.set()
        return "files"

    book.xl.app = type("App", (), {"status_bar": property(fset=busy)})()
    assert with_status(book, "Generating", work) == "files"


def test_progress_shows_and_cancel_leaves_nothing(tmp_path):
    book, source = book_showing(None), generator_for(AcademyInputs())
    book.read_now = lambda _: [["Yes" if "of 10,000" in book.xl.app.status_bar else None]]

    def work(progress):
        def dawdle(done, total):
            progress(done, total)
            threading.Event().wait(0.05)

        return write_set(source, tmp_path / "out", OutputInputs().checked(), progress=dawdle)

    with pytest.raises(Cancelled):
        with_status(book, "Generating", work)
    assert not list(tmp_path.iterdir())


def test_a_sharepoint_address_is_not_used_as_a_folder():
    book = book_showing("https://example.invalid/sites/Réserves")
    book.value = lambda name, required=True: "scenarios" if name is CANCEL else "https://a.invalid"
    with refused("no-workbook-folder"):
        book.path(CANCEL)


def test_a_copied_input_tab_is_refused():
    xl = MagicMock()
    names = [tab + n for n in ("Years", "Digits", "Suffix", "Comment") for tab in ("", "'A (2)'!")]
    xl.names = [SimpleNamespace(name=name, refers_to="=A!$A$1") for name in names]
    with refused("copied-tab", "A (2) tab", match="Years and 3 more"):
        live.LiveBook(xl).area(RUN.years)


def test_on_a_mac_errors_come_from_the_shown_text(monkeypatch):
    monkeypatch.setattr(live, "sys", SimpleNamespace(platform="darwin"))
    book = book_showing(None)
    cells = book.xl.sheets["any"].range()
    cells.api.string_value.get.return_value = "#REF!"
    assert book.read_now(Area("any", 0, 0)) == [["#REF!"]]
    cells.options.assert_called_with(ndim=2, err_to_str=False)


def test_merged_cells_are_found_from_their_values():
    book = book_showing(None)
    book.read = lambda cell: [[202412 if (cell.row, cell.column) == (8, 2) else None]]
    cells = book.xl.sheets["any"].range()
    cells.merge_cells = None  # As Excel answers when only some are merged.
    cells.merge_area = SimpleNamespace(row=9, column=3, shape=(3, 1))
    assert book.merged_areas(Area.parse("Runs!B8:D12")) == [Area.parse("Runs!C9:C11")]
