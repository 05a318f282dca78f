Attribute VB_Name = "EsgPython"
Option Explicit
Option Private Module
' How buttons and worksheet functions reach Python. A user's text travels in cells or as an
' argument, never inside a command.

Private running As Boolean
Private reasons As New Collection
Private lastReason As String

Public Sub EsgPress(ByVal code As String)
    Dim failure As String, mode As Long
    If running Then Exit Sub
    running = True
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled ' Esc is for Python, which stops cleanly.
    CalculateIfManual
    ' Or each of Python's writes would set off every volatile function.
    mode = Application.Calculation
    If Not EsgOnMac() Then Application.Calculation = xlCalculationManual
    Err.Clear
    On Error GoTo failed
    EsgCell("EsgReply").ClearContents
    EsgCell("EsgCancel").ClearContents
    EsgCell("EsgFolder").Value = Application.ThisWorkbook.Path
    RunPython code
finished:
    running = False
    On Error Resume Next
    Application.Calculation = mode
    ' On a Mac RunPython returns at once, and Python calls EsgShowReply when it is done.
    If failure <> "" Or Not EsgOnMac() Then EsgShowReply failure
    Exit Sub
failed:
    failure = Err.Description
    Resume finished
End Sub

Public Sub EsgShowReply(Optional ByVal failure As String = "")
    Dim reply As String
    On Error Resume Next
    Application.StatusBar = False
    CalculateIfManual
    reply = EsgCell("EsgReply").Value
    ' RunPython reports success even with no interpreter, so only Python's reply counts.
    If reply = "" Then
        EsgSay "Python did not finish. " & failure & vbLf & vbLf & _
            "Save this workbook, then in a command window run esg-xl doctor on it, which says " & _
            "what to mend. If your company stops Excel from starting programs, esg-xl run on " & _
            "the saved workbook makes the same files."
    ElseIf reply <> "Done" Then
        EsgSay reply
    End If
End Sub

' This workbook alone, since a large model may be open beside it. Twice: its tabs refer both ways.
Private Sub CalculateIfManual()
    Dim pass As Long, sheet As Object
    If Application.Calculation <> xlCalculationManual Then Exit Sub
    For pass = 1 To 2
        For Each sheet In Application.ThisWorkbook.Worksheets
            sheet.Calculate
        Next sheet
    Next pass
End Sub

' Not #If Mac, which LibreOffice, where this module is tested, ignores.
Private Function EsgOnMac() As Boolean
    EsgOnMac = InStr(Application.OperatingSystem, "Macintosh") > 0
End Function

Public Function EsgCell(ByVal cellName As String) As Range
    Set EsgCell = Application.ThisWorkbook.Names(cellName).RefersToRange
End Function

' False if there is nothing to store, as after a cancelled dialog.
Public Function EsgStore(ByVal cellName As String, ByVal content As String) As Boolean
    If content = "" Then Exit Function
    On Error GoTo failed
    EsgCell(cellName).Value = content
    EsgStore = True
    Exit Function
failed:
    EsgSay "The cell named " & cellName & " is missing or locked. esg-xl workbook --from " & _
        "makes a whole copy of this workbook."
End Function

' A worksheet function's numbers, or a real error: text in a cell would be skipped by SUM.
Public Function EsgEvaluate(ByVal functionName As String, ByVal arguments As Variant, _
        ByVal nameList As String) As Variant
    Dim answer As Variant
    answer = AskPython(functionName, arguments, nameList)
    If VarType(answer) = vbString Then
        Remember CStr(answer)
        EsgEvaluate = CVErr(xlErrValue)
    Else
        Remember ""
        EsgEvaluate = answer
    End If
End Function

Public Function EsgServerVersion() As String
    EsgServerVersion = CStr(AskPython("version", Array(0), ""))
End Function


Public Function EsgPlain(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        EsgPlain = ""
    ElseIf TypeName(argument) = "Range" Then
        EsgPlain = ValuesOf(argument)
    Else
        EsgPlain = argument
    End If
End Function

Public Function EsgReason(Optional cell As Variant) As String
    On Error Resume Next
    If IsMissing(cell) Then
        EsgReason = lastReason
    Else
        EsgReason = reasons(KeyOf(cell))
    End If
End Function

Private Function AskPython(ByVal functionName As String, ByVal arguments As Variant, _
        ByVal nameList As String) As Variant
    Dim request As Variant
    If EsgOnMac() Then
        AskPython = "Worksheet functions need Excel for Windows. The buttons work on a Mac."
        Exit Function
    End If
    On Error GoTo failed
    request = Array(functionName, arguments, NamedCells(nameList))
    AskPython = XLPy.CallUDF("esg_xl.excel.server", "evaluate", request, ThisWorkbook, _
        EsgCell("EsgReply"))
    Exit Function
failed:
    AskPython = "Python did not answer: " & Err.Description & " Press Self-test on the Help tab."
End Function

' Name, address and values of each listed name, so that Python need not call back for them.
Private Function NamedCells(ByVal nameList As String) As Variant
    Dim wanted As Variant, found() As Variant, i As Long
    wanted = Split("EsgFormat" & nameList, ",")
    ReDim found(0 To UBound(wanted))
    For i = 0 To UBound(wanted)
        found(i) = NamedCell(CStr(wanted(i)))
    Next i
    NamedCells = found
End Function

Private Function NamedCell(ByVal cellName As String) As Variant
    Dim cell As Range, place As String
    On Error GoTo missing
    ' A copied tab's own name must not stand in for the workbook's.
    If InStr(Application.ThisWorkbook.Names(cellName).Name, "!") > 0 Then GoTo missing
    Set cell = EsgCell(cellName)
    place = "'" & Replace(cell.Worksheet.Name, "'", "''") & "'!" & cell.Address
    NamedCell = Array(cellName, place, ValuesOf(cell))
    Exit Function
missing:
    NamedCell = Array(cellName, "", "")
End Function

' Value, so that a date is a date in either of Excel's date systems. Python refuses a currency cell.
Private Function ValuesOf(ByVal block As Range) As Variant
    ValuesOf = block.Value
End Function

Private Sub Remember(ByVal reason As String)
    If reason <> "" Then lastReason = reason
    On Error Resume Next
    reasons.Remove KeyOf(Application.Caller)
    If reason <> "" Then reasons.Add reason, KeyOf(Application.Caller)
End Sub

Private Function KeyOf(ByVal cell As Variant) As String
    KeyOf = cell.Worksheet.Name & "!" & cell.Row & "," & cell.Column
End Function
