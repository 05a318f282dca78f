"""The real panel on a screen of its own, used with the mouse as a user would.

`python -m tests.excel.panel.screen` renews the picture in the docs.
"""

import os
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support import ROOT

LONGEST_WAIT_IN_SECONDS = 120
# Tk aborts the process if another thread happens to collect a closed window as garbage.
_EVERY_PANEL = []


@contextmanager
def virtual_screen():
    """Start an Xvfb on a free display, and yield the display's name."""
    reading, writing = os.pipe()
    command = ["Xvfb", "-displayfd", str(writing), "-nolisten", "tcp", "-screen", "0", "900x700x24"]
    with subprocess.Popen([*command, "-noreset"], pass_fds=[writing]) as server:
        os.close(writing)
        try:
            with os.fdopen(reading) as announced:
                number = announced.readline().strip()
            assert number, "Xvfb did not start"
            yield f":{number}"
        finally:
            server.terminate()


class Panel:
    """The panel's window. Controls are found by what they show, as a user finds them."""

    def __init__(self, display):
        import tkinter

        from esg_xl.excel.panel.window import PanelWindow

        self.root = tkinter.Tk(display)
        self.window = PanelWindow(self.root)
        _EVERY_PANEL.append(self)
        self.wait_until(lambda: self.root.winfo_viewable() and self.has_finished_looking())

    def all(self, kind, parent=None):
        for child in (parent or self.root).winfo_children():
            if child.winfo_class() == kind:
                yield child
            yield from self.all(kind, child)

    def only(self, kind):
        (control,) = self.all(kind)
        return control

    @property
    def message(self):
        return self.only("Text").get("1.0", "end-1c")

    @property
    def status(self):
        return list(self.all("TLabel"))[-1]["text"]

    @property
    def tabs(self):
        return list(self.only("Listbox").get(0, "end"))

    @property
    def enabled_buttons(self):
        return [button["text"] for button in self.all("TButton") if button.instate(["!disabled"])]

    def wait_until(self, has_happened):
        deadline = time.monotonic() + LONGEST_WAIT_IN_SECONDS
        self.root.update()
        while not has_happened():
            assert time.monotonic() < deadline, self.message
            time.sleep(0.005)
            self.root.update()

    def wait_for_the_reply(self):
        self.wait_until(lambda: self.message)
        return self.message

    def _click_at(self, control, x, y):
        assert control.winfo_viewable()
        for event in ("<Enter>", "<ButtonPress-1>", "<ButtonRelease-1>"):
            control.event_generate(event, x=x, y=y)

    def click(self, label):
        self.root.update()
        (button,) = [button for button in self.all("TButton") if button["text"] == label]
        assert button.winfo_height() >= button.winfo_reqheight(), "the button is cut off"
        self._click_at(button, 5, 5)

    def choose_tab(self, tab):
        self.root.update()
        x, y, _, _ = self.only("Listbox").bbox(self.tabs.index(tab))
        self._click_at(self.only("Listbox"), x + 2, y + 2)

    def choose_workbook(self, title):
        workbooks = self.only("TCombobox")
        workbooks.current(list(workbooks["values"]).index(title))
        workbooks.event_generate("<<ComboboxSelected>>")

    def press(self, tab, label):
        self.choose_tab(tab)
        self.click(label)
        return self.wait_for_the_reply()

    def come_back_from_excel(self):
        self.wait_until(self.has_finished_looking)
        self.root.event_generate("<FocusIn>")
        self.wait_until(self.has_finished_looking)

    def has_finished_looking(self):
        return self.window._searches_under_way == 0


def take_the_picture():
    from PIL import ImageGrab

    from esg_xl.excel.build.workbook import build_workbook
    from tests.excel.windows_engine.com import use_windows_engine
    from tests.excel.windows_engine.excel import Excel

    with (
        tempfile.TemporaryDirectory() as scratch,
        virtual_screen() as display,
        pytest.MonkeyPatch.context() as monkeypatch,
    ):
        monkeypatch.chdir(scratch)
        use_windows_engine(monkeypatch)
        build_workbook("ESG.xlsx")
        book = Excel().open(Path("ESG.xlsx"), "Valuation")
        book.type_in({"StartDate": 202512, "ScenarioChoice": "Subset of 1000"})
        panel = Panel(display)
        panel.press("Scenario Generator", "Get starting curve from historical curves")
        panel.press("Scenario Generator", "Generate Scenarios")
        panel.root.update()
        corner = (0, 0, panel.root.winfo_width(), panel.root.winfo_height())
        ImageGrab.grab(corner, xdisplay=display).save(ROOT / "docs/panel.png", optimize=True)
        panel.window.close()


if __name__ == "__main__":
    take_the_picture()
