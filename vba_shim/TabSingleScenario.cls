Option Explicit

Private Sub Worksheet_Change(ByVal Target As Range)
    On Error GoTo finished
    If Not Application.Intersect(Target, EsgCell("ScenarioNumber")) Is Nothing Then RefillNormals
finished:
End Sub
