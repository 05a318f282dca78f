Attribute VB_Name = "EsgWizard"
Option Explicit
Option Private Module
' The function wizard's help. It is not given on opening, because virus scanners distrust a file
' that runs by itself. A workbook gives it at the first press, and the add-in with its Help button.

Private isFilled As Boolean

Public Sub EsgFillWizard()
    Dim book As Object, wasSaved As Boolean
    If isFilled Then Exit Sub
    isFilled = True
    On Error Resume Next ' The help is not worth stopping a button for.
    Set book = Application.ThisWorkbook
    wasSaved = book.Saved
    If ESG_IS_ADDIN Then
        If EsgOnMac() Then Exit Sub
        Application.ScreenUpdating = False
        book.IsAddin = False ' MacroOptions refuses a hidden workbook.
    End If
    EsgDescribeFunctions
    If ESG_IS_ADDIN Then
        book.IsAddin = True
        Application.ScreenUpdating = True
    End If
    book.Saved = wasSaved
End Sub

' With this file's name, since the add-in and a workbook of ours have the same functions.
Public Sub EsgDescribe(ByVal functionName As String, ByVal summary As String, hints As Variant)
    Dim host As Object, fullName As String
    Set host = Application ' Bound late: not every Excel has these options.
    fullName = "'" & Replace(Application.ThisWorkbook.Name, "'", "''") & "'!" & functionName
    host.MacroOptions Macro:=fullName, Category:="esg-xl", Description:=summary, _
        ArgumentDescriptions:=hints
End Sub
