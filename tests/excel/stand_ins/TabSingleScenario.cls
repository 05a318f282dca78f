' LibreOffice raises a tab's change event, but not the workbook's, as Excel does. This passes it on.

Private Sub Worksheet_Change(ByVal Target As Range)
    ThisWorkbook.Workbook_SheetChange Target.Worksheet, Target
End Sub
