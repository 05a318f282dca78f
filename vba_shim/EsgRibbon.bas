Attribute VB_Name = "EsgRibbon"
Option Explicit
Option Private Module
' The add-in's ribbon tab, of ribbon.xml. No workbook of ours has a macro of these names.

Public Sub EsgRibbonNewWorkbook(Optional control As Object)
    If Not EsgStore("EsgChosen", EsgPickNewFile("Save the new workbook as", "ESG.xlsm")) Then Exit Sub
    PressInAddin "from esg_xl.excel.ribbon import new_workbook; new_workbook()"
End Sub

Public Sub EsgRibbonImportRates(Optional control As Object)
    If Not EsgStore("EsgChosen", EsgPickFiles("Choose the downloaded rates", True)) Then Exit Sub
    PressInAddin "from esg_xl.excel.ribbon import import_rates; import_rates()"
End Sub

Public Sub EsgRibbonSelfTest(Optional control As Object)
    NeedWindow
    EsgStore "EsgServer", EsgServerVersion()
    PressInAddin "from esg_xl.excel.ribbon import self_test; self_test()"
End Sub

' A copy of the add-in's own tab, in a new workbook. It needs no Python.
Public Sub EsgRibbonHelp(Optional control As Object)
    EsgFillWizard
    Application.ThisWorkbook.Worksheets("Help").Copy
    Application.ActiveWorkbook.Saved = True
End Sub

Private Sub PressInAddin(ByVal code As String)
    NeedWindow
    EsgPress code
    Application.ThisWorkbook.Saved = True
End Sub

' xlwings finds Excel by a workbook's window, and an add-in has none.
Private Sub NeedWindow()
    If Application.ActiveWorkbook Is Nothing Then Application.Workbooks.Add
End Sub
