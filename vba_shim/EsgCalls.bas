Attribute VB_Name = "EsgCalls"
Option Explicit
Option Private Module
' From a worksheet function to Python and back.

Private Const TICKET_UNKNOWN As String = "ticket unknown" ' As esg_xl/excel/server.py has it.

Private reasons As New Collection
Private lastReason As String

' A worksheet function's numbers, or a real error: text in a cell would be skipped by SUM.
' nameList has the names that it reads, each after a comma.
Public Function EsgEvaluate(ByVal functionName As String, arguments As Variant, _
        ByVal nameList As String) As Variant
    Dim answer As Variant
    answer = AskPython(functionName, arguments, nameList)
    If VarType(answer) = vbString Then
        Remember CStr(answer), arguments
        EsgEvaluate = CVErr(xlErrValue)
    Else
        EsgEvaluate = answer
    End If
End Function

Public Function EsgServerVersion() As String
    EsgAllowNewStart
    EsgServerVersion = CStr(AskPython("version", Array(0), ""))
End Function

' A range as its values. isMoney is for amounts, which may be formatted as currency.
Public Function EsgPlain(Optional argument As Variant, Optional ByVal isMoney As Boolean = False) As Variant
    If IsMissing(argument) Then
        EsgPlain = ""
    ElseIf TypeName(argument) = "Range" Then
        EsgPlain = ValuesOf(argument, isMoney)
    Else
        EsgPlain = argument
    End If
End Function

Private Function ValuesOf(ByVal block As Range, ByVal isMoney As Boolean) As Variant
    If block.Areas.Count > 1 Then
        ValuesOf = CVErr(xlErrRef) ' Value would give the first block alone.
    ElseIf isMoney Then
        ValuesOf = block.Value2 ' Value would cut currency to four places.
    Else
        ValuesOf = block.Value ' A date stays a date, in either of Excel's date systems.
    End If
End Function

Public Function EsgReason(Optional cell As Variant) As String
    If IsMissing(cell) Then
        EsgReason = lastReason
    ElseIf TypeName(cell) <> "Range" Then
        EsgReason = "Name the cell that shows the error, like ESG_WHY(A1)."
    ElseIf ShowsError(cell) Then
        EsgReason = ReasonOf(cell)
        If EsgReason = "" Then EsgReason = "No ESG function has failed there since this file was " & _
            "opened or the cell was moved. Press Ctrl+Alt+F9 to calculate the cell again."
    End If
End Function

Private Function AskPython(ByVal functionName As String, arguments As Variant, _
        ByVal nameList As String) As Variant
    Dim answer As Variant, attempt As Long
    If EsgOnMac() Then
        AskPython = "Worksheet functions need Excel for Windows. The buttons work on a Mac."
        Exit Function
    End If
    On Error GoTo failed
    For attempt = 1 To 2
        answer = EsgCallServer("evaluate", _
            Array(functionName, arguments, EsgTicket(nameList, attempt = 2)))
        If VarType(answer) <> vbString Then Exit For
        If answer <> TICKET_UNKNOWN Then Exit For
    Next attempt
    AskPython = answer
    Exit Function
failed:
    AskPython = "Python did not answer. " & Err.Description & " Then press Self-test."
End Function

' A success erases nothing, since another function in the same formula may have failed.
Private Sub Remember(ByVal reason As String, arguments As Variant)
    Dim i As Long
    On Error GoTo noCell
    For i = LBound(arguments) To UBound(arguments)
        ' An inner function has just failed, and its reason is the cause.
        If IsError(arguments(i)) And InStr(reason, "#VALUE!") > 0 Then
            If lastReason <> "" And ReasonOf(Application.Caller) = lastReason Then Exit Sub
        End If
    Next i
    If ReasonOf(Application.Caller) <> "" Then reasons.Remove KeyOf(Application.Caller)
    reasons.Add reason, KeyOf(Application.Caller)
noCell:
    lastReason = reason
End Sub

Private Function ShowsError(ByVal cell As Range) As Boolean
    ShowsError = IsError(cell.Cells(1, 1).Value)
End Function

Private Function ReasonOf(cell As Variant) As String
    On Error Resume Next
    ReasonOf = reasons(KeyOf(cell))
End Function

' With the formula, so that a new one does not inherit the old one's reason.
Private Function KeyOf(ByVal cell As Range) As String
    KeyOf = "[" & cell.Worksheet.Parent.Name & "]" & cell.Worksheet.Name & "!" & cell.Row & "," & _
        cell.Column & cell.Cells(1, 1).Formula
End Function
