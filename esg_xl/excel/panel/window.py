"""The panel's window: the choice of a workbook, its buttons by tab, progress and the message."""

import tkinter as tk
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from tkinter import filedialog, messagebox, ttk
from tkinter.scrolledtext import ScrolledText
from typing import TypeVar

from esg_xl.excel.panel.workbooks import (
    OpenWorkbook,
    WorkbookSearch,
    find_workbooks,
    make_workbook,
    press_button,
)
from esg_xl.excel.panel.worker import ExcelWorker, PressProgress, TaskFailure, describe_fault
from esg_xl.excel.workbook.button_table import (
    Button,
    Confirm,
    PickFile,
    PickFiles,
    PickFolder,
    buttons_of,
)

T = TypeVar("T")

_TITLE = "esg-xl panel"
_MILLISECONDS_BETWEEN_LOOKS = 50
_MOST_SEARCHES = 2  # One may have begun before the latest change in Excel, so one more can queue.
_GAP = 6
_MESSAGE_COLUMNS = 72
_MESSAGE_LINES = 9

READY = (
    "Fill in the workbook in Excel. Then choose a tab here, and press one of its buttons. "
    "The workbook need not be saved first."
)
NONE_IS_OPEN = (
    "No esg-xl workbook is open in Excel. Open one, and then press Look again. If Excel shows "
    "Protected View, press Enable Editing there first.\n\n"
    "If you have no workbook yet, press New workbook."
)
SEVERAL_ARE_OPEN = (
    "Several esg-xl workbooks are open in Excel. Choose one from the Workbook list above."
)
EXCEL_IS_BUSY = "Excel is busy. Finish editing the cell, or close Excel's dialog box."
STOPPING = "Stopping..."


class PanelWindow:
    """Fills Tk's main window with the panel, and starts to look for an open workbook."""

    def __init__(self, root: tk.Tk) -> None:
        self._root = root
        self._worker = ExcelWorker()
        self._workbooks: list[OpenWorkbook] = []
        self._buttons_by_tab: dict[str, list[Button]] = {}
        self._press: PressProgress | None = None
        """The press that is under way."""
        self._searches_under_way = 0
        self._is_closing = False

        root.title(_TITLE)
        root.protocol("WM_DELETE_WINDOW", self.close)
        root.report_callback_exception = lambda *_error: self._say(describe_fault())
        root.bind("<FocusIn>", self._on_focus)
        root.bind("<Escape>", lambda _event: self._cancel())
        frame = ttk.Frame(root, padding=_GAP)
        frame.pack(fill="both", expand=True)
        self._add_workbook_row(frame)
        self._add_tabs_and_buttons(frame)
        self._add_progress_row(frame)
        self._add_message_box(frame)
        self._enable_controls()
        self._look_again()

    # The layout, from top to bottom.

    def _add_workbook_row(self, parent: ttk.Frame) -> None:
        row = ttk.Frame(parent)
        row.pack(fill="x")
        ttk.Label(row, text="Workbook").pack(side="left")
        self._workbook_list = ttk.Combobox(row, state="readonly")
        self._workbook_list.pack(side="left", fill="x", expand=True, padx=_GAP)
        self._workbook_list.bind("<<ComboboxSelected>>", lambda _event: self._on_choice())
        self._look_button = ttk.Button(row, text="Look again", command=self._look_again)
        self._look_button.pack(side="left")
        self._new_button = ttk.Button(row, text="New workbook", command=self._new_workbook)
        self._new_button.pack(side="left", padx=(_GAP, 0))

    def _add_tabs_and_buttons(self, parent: ttk.Frame) -> None:
        row = ttk.Frame(parent)
        row.pack(fill="x", pady=_GAP)
        # Without exportselection=False, selecting text elsewhere would clear the chosen tab.
        self._tab_list = tk.Listbox(row, exportselection=False, activestyle="none")
        self._tab_list.pack(side="left", fill="y")
        self._tab_list.bind("<<ListboxSelect>>", lambda _event: self._show_buttons())
        self._button_column = ttk.Frame(row)
        self._button_column.pack(side="left", fill="both", expand=True, padx=(_GAP, 0))
        self._buttons: list[ttk.Button] = []

    def _add_progress_row(self, parent: ttk.Frame) -> None:
        row = ttk.Frame(parent)
        row.pack(fill="x")
        self._progress_bar = ttk.Progressbar(row, maximum=1.0)
        self._progress_bar.pack(side="left", fill="x", expand=True)
        self._cancel_button = ttk.Button(row, text="Cancel", command=self._cancel)
        self._cancel_button.pack(side="left", padx=(_GAP, 0))
        # The narrow width keeps a long line of progress from widening the window.
        self._status = ttk.Label(parent, width=1)
        self._status.pack(fill="x")

    def _add_message_box(self, parent: ttk.Frame) -> None:
        self._stays_on_top = tk.BooleanVar(self._root, value=True)
        switch = ttk.Checkbutton(
            parent,
            text="Keep the panel in front of Excel",
            variable=self._stays_on_top,
            command=self._apply_stays_on_top,
        )
        switch.pack(side="bottom", anchor="w", pady=(_GAP, 0))
        self._apply_stays_on_top()
        self._message = ScrolledText(
            parent,
            width=_MESSAGE_COLUMNS,
            height=_MESSAGE_LINES,
            wrap="word",
            font="TkDefaultFont",
            state="disabled",
        )
        self._message.pack(fill="both", expand=True)

    def _apply_stays_on_top(self) -> None:
        self._root.attributes("-topmost", self._stays_on_top.get())

    def _say(self, text: str) -> None:
        """Put text in the message box, which the user can copy from but not type in."""
        self._message.configure(state="normal")
        self._message.replace("1.0", "end", text)
        self._message.configure(state="disabled")

    def _enable_controls(self) -> None:
        """Leave only Cancel enabled during a press, and everything else at other times."""
        is_pressing = self._press is not None
        for control in (self._workbook_list, self._look_button, self._new_button, *self._buttons):
            control.state(["disabled" if is_pressing else "!disabled"])
        self._cancel_button.state(["!disabled" if is_pressing else "disabled"])

    # Choosing the workbook.

    def _on_focus(self, event: "tk.Event[tk.Misc]") -> None:
        """Look for workbooks when the user comes back from Excel, where they may have changed."""
        has_space = self._searches_under_way < _MOST_SEARCHES
        if event.widget is self._root and self._press is None and has_space:
            self._search(self._take_search_if_news)

    def _look_again(self) -> None:
        self._say("Looking for an open workbook...")
        self._search(self._take_search)

    def _search(self, take: Callable[[WorkbookSearch], None]) -> None:
        def finish(search: WorkbookSearch | TaskFailure) -> None:
            self._searches_under_way -= 1
            if isinstance(search, TaskFailure):
                self._say(search.message)
            elif self._press is None:
                take(search)

        self._searches_under_way += 1
        self._when_done(self._worker.start(find_workbooks), finish)

    def _take_search_if_news(self, search: WorkbookSearch) -> None:
        """Leave the last message in view, unless a workbook has been opened or closed."""
        has_changed = set(search.workbooks) != set(self._workbooks)
        may_have_missed_the_chosen = search.met_a_busy_excel and self._chosen() is not None
        if has_changed and not may_have_missed_the_chosen:
            self._take_search(search)

    def _take_search(self, search: WorkbookSearch) -> None:
        """List the workbooks. The panel chooses one itself only if there is no other."""
        self._workbooks = search.workbooks
        self._workbook_list.configure(values=[workbook.title() for workbook in self._workbooks])
        self._workbook_list.set("")
        if len(self._workbooks) == 1:
            self._workbook_list.current(0)
            advice = READY
        else:
            advice = SEVERAL_ARE_OPEN if self._workbooks else NONE_IS_OPEN
        paragraphs = [advice, *search.problems]
        if search.met_a_busy_excel:
            paragraphs.insert(0, f"{EXCEL_IS_BUSY} Then press Look again.")
        self._show_tabs()
        self._say("\n\n".join(paragraphs))

    def _on_choice(self) -> None:
        self._show_tabs()
        self._say(READY)

    def _chosen(self) -> OpenWorkbook | None:
        position = self._workbook_list.current()
        return self._workbooks[position] if position >= 0 else None

    def _show_tabs(self) -> None:
        """List the chosen workbook's tabs that have buttons, and show the first tab's buttons."""
        self._buttons_by_tab = {}
        workbook = self._chosen()
        if workbook is not None:
            for button in buttons_of(workbook.model, workbook.format_version):
                self._buttons_by_tab.setdefault(button.tab, []).append(button)
        self._tab_list.delete(0, "end")
        for tab in self._buttons_by_tab:
            self._tab_list.insert("end", tab)
        self._tab_list.configure(height=len(self._buttons_by_tab))
        self._tab_list.selection_set(0)
        self._show_buttons()

    def _show_buttons(self) -> None:
        for control in self._buttons:
            control.destroy()
        self._buttons = []
        for position, buttons in enumerate(self._buttons_by_tab.values()):
            if self._tab_list.selection_includes(position):
                self._buttons = [self._add_button(button) for button in buttons]
        self._enable_controls()

    def _add_button(self, button: Button) -> ttk.Button:
        on_press = partial(self._on_press, button)
        control = ttk.Button(self._button_column, text=button.label, command=on_press)
        control.pack(fill="x", pady=(0, _GAP // 2))
        return control

    # A press.

    def _on_press(self, button: Button) -> None:
        workbook = self._chosen()
        assert workbook is not None
        chosen = self._ask_first(button, workbook)
        if chosen is not None:
            press = PressProgress(f"{button.label}...")
            self._start(press, partial(press_button, workbook, button, chosen, press))

    def _ask_first(self, button: Button, workbook: OpenWorkbook) -> list[str] | None:
        """Show a button's dialog. Return the chosen paths, or None if the user backs out."""
        asks = button.asks
        if asks is None:
            return []
        if isinstance(asks, Confirm):
            return [] if messagebox.askokcancel(_TITLE, asks.question, parent=self._root) else None
        paths = self._ask_for_paths(asks, workbook.folder)
        # Tk writes forward slashes on Windows too, and Path turns them round.
        return [str(Path(path)) for path in paths] or None

    def _ask_for_paths(self, asks: PickFile | PickFiles | PickFolder, folder: str) -> list[str]:
        start = folder if Path(folder).is_absolute() else None
        if isinstance(asks, PickFiles) and asks.several:
            return list(filedialog.askopenfilenames(parent=self._root, title=asks.prompt))
        if isinstance(asks, PickFolder):
            path = filedialog.askdirectory(parent=self._root, title=asks.prompt, initialdir=start)
        else:
            path = filedialog.askopenfilename(
                parent=self._root, title=asks.prompt, initialdir=start
            )
        return [path] if path else []

    def _new_workbook(self) -> None:
        chosen = filedialog.asksaveasfilename(
            parent=self._root,
            title="Save the new workbook as",
            initialfile="ESG.xlsx",
            filetypes=[("Workbook with no macros", "*.xlsx")],
            confirmoverwrite=False,  # An existing file is refused, and never overwritten.
        )
        if chosen:
            self._start(PressProgress("Building the workbook..."), partial(make_workbook, chosen))

    def _start(self, press: PressProgress, task: Callable[[], str]) -> None:
        self._press = press
        self._say("")
        self._enable_controls()
        self._when_done(self._worker.start(task), self._finish_press)

    def _finish_press(self, reply: str | TaskFailure) -> None:
        self._press = None
        self._say(reply.message if isinstance(reply, TaskFailure) else reply)
        self._show_progress()
        self._enable_controls()
        if self._is_closing:
            self.close()

    def _when_done(self, future: "Future[T]", finish: Callable[[T], None]) -> None:
        """Call `finish` on the window's thread once a task is done. Show progress until then."""
        if future.done():
            finish(future.result())
        else:
            self._show_progress()
            self._root.after(_MILLISECONDS_BETWEEN_LOOKS, self._when_done, future, finish)

    def _show_progress(self) -> None:
        text, share_done = ("", None) if self._press is None else self._press.latest
        if self._press is not None and self._worker.is_waiting_for_excel():
            text = EXCEL_IS_BUSY
        elif self._press is not None and self._press.is_cancelled():
            text = STOPPING
        self._status.configure(text=text)
        self._progress_bar.configure(value=share_done or 0.0)

    def _cancel(self) -> None:
        if self._press is not None:
            self._press.cancel()

    def close(self) -> None:
        """Close the window. A press is cancelled and waited for, to leave its tabs protected."""
        if self._press is not None:
            self._is_closing = True
            self._press.cancel()
            return
        self._root.destroy()
        self._worker.stop()
