Option Explicit
' Nothing runs when this file is opened. The one event refills the normals after the user types a
' scenario number. It is here because a tab's own code would go with any copy of that tab.

Public Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    Dim numberCell As Range
    On Error GoTo finished
    Set numberCell = EsgCell("ScenarioNumber")
    If Sh.Name <> numberCell.Worksheet.Name Then Exit Sub
    If Not Application.Intersect(Target, numberCell) Is Nothing Then RefillNormals
finished:
End Sub
