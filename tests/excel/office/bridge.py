"""Runs under the Python that has LibreOffice's `uno`, and serves one JSON request a line."""

import json
import sys
import time

ERRORS = {532: "#DIV/0!", 32767: "#N/A", 525: "#NAME?", 524: "#REF!", 503: "#NUM!"}


class Office:
    def __init__(self, pipe):
        import uno

        self.uno, local = uno, uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext(
            "com.sun.star.bridge.UnoUrlResolver", local
        )
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except Exception:
                time.sleep(0.1)
        self.services = context.ServiceManager
        self.desktop = context.ServiceManager.createInstanceWithContext(
            "com.sun.star.frame.Desktop", context
        )
        self.document = next(iter(self.desktop.Components.createEnumeration()), None)

    def properties(self, **values):
        made = [self.uno.createUnoStruct("com.sun.star.beans.PropertyValue") for _ in values]
        for item, (name, value) in zip(made, values.items(), strict=True):
            item.Name, item.Value = name, value
        return tuple(made)

    def open(self, url):
        if self.document is not None:
            self.document.close(True)
        options = self.properties(MacroExecutionMode=4)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, options)

    def save(self, url, kind):
        self.document.storeToURL(url, self.properties(FilterName=kind))

    def recalculate(self):
        self.document.calculateAll()

    def buttons(self, sheet):
        """Each button's caption and the macro that LibreOffice bound to it."""
        forms = self.document.Sheets[sheet].DrawPage.Forms
        return {
            form[i].Label: form.getScriptEvents(i)[0].ScriptCode
            for form in forms
            for i in range(form.Count)
        }

    def run(self, script):
        self.document.ScriptProvider.getScript(script).invoke((), (), ())

    def names(self, only=None):
        names, defined = {}, self.document.NamedRanges
        for named in [defined[only]] if only else defined:
            cells = named.ReferredCells
            text = cells.AbsoluteName.removeprefix("$").replace(".$", "!$") if cells else "#REF!"
            names[named.Name] = f"={text}"
        return names

    def delete_name(self, name):
        self.document.NamedRanges.removeByName(name)

    def sheets(self):
        return list(self.document.Sheets.ElementNames)

    def add_sheet(self, name):
        self.document.Sheets.insertNewByName(name, self.document.Sheets.Count)

    def rename(self, sheet, name):
        self.document.Sheets[sheet].Name = name

    def insert_row(self, sheet, row):
        self.document.Sheets[sheet].Rows.insertByIndex(row, 1)

    def protection(self, sheet, on=None):
        tab = self.document.Sheets[sheet]
        if on is not None:
            tab.protect("") if on else tab.unprotect("")
        return tab.isProtected()

    def cells(self, sheet, address):
        tab = self.document.Sheets[sheet]
        if address:
            return tab.getCellRangeByName(address)
        cursor = tab.createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.RangeAddress
        return tab.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)

    def get(self, sheet, address):
        cells = self.cells(sheet, address)
        return [
            [
                ERRORS.get(cells.getCellByPosition(j, i).getError(), "#VALUE!") if v is None else v
                for j, v in enumerate(row)
            ]
            for i, row in enumerate(cells.DataArray)
        ]

    def set(self, sheet, address, rows):
        """As Excel takes values: = begins a formula, ' text, and a protected cell keeps its own."""
        cells = self.cells(sheet, address)
        plain = [[v[1:] if str(v).startswith("'") else v for v in row] for row in rows]
        try:
            cells.DataArray = plain
        except Exception:
            return
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                if isinstance(value, str) and value.startswith("="):
                    cells.getCellByPosition(j, i).Formula = value

    def type_in(self, sheet, address, text):
        """As at the keyboard, so that the tab's change event fires."""
        controller = self.document.CurrentController
        controller.select(self.cells(sheet, address))
        dispatcher = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        typed = self.properties(StringName=text)
        dispatcher.executeDispatch(controller.Frame, ".uno:EnterString", "", 0, typed)

    def set_array_formula(self, sheet, address, formula):
        self.cells(sheet, address).ArrayFormula = formula

    def clear(self, sheet, address):
        self.cells(sheet, address).clearContents(1 | 2 | 4 | 16)

    def set_format(self, sheet, address, code):
        formats = self.document.NumberFormats
        locale = self.uno.createUnoStruct("com.sun.star.lang.Locale")
        key = formats.queryKey(code, locale, True)
        self.cells(sheet, address).NumberFormat = key if key >= 0 else formats.addNew(code, locale)

    def save_view(self, sheet, address, url):
        """Those cells as one PDF page, buttons included."""
        tab = self.document.Sheets[sheet]
        tab.unprotect("")
        for form in tab.DrawPage.Forms:
            for i in range(form.Count):
                form[i].Printable = True
        page = self.document.StyleFamilies["PageStyles"][tab.PageStyle]
        page.ScaleToPagesX = page.ScaleToPagesY = 1
        page.Width, page.Height = 50_000, 50_000
        chosen = self.properties(Selection=self.cells(sheet, address), ExportFormFields=False)
        data = self.uno.Any("[]com.sun.star.beans.PropertyValue", chosen)
        options = self.properties(FilterName="calc_pdf_Export", FilterData=data)
        self.document.storeToURL(url, options)


if __name__ == "__main__":
    office = Office(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = {"value": getattr(office, method)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)
