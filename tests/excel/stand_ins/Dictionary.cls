Option Explicit
' Stands in for xlwings' function server: the call goes to Python and back through two files.

Public Function CallUDF(script, functionName, arguments, book, caller)
    Dim folder As String, file As Integer, record As String, size, result(), i As Long, j As Long
    folder = Environ("ESG_TEST_FOLDER")
    file = FreeFile
    Open folder & "/call" For Output As #file
    Print #file, script & ":" & functionName
    Send file, arguments
    Close #file
    Shell folder & "/python", 0, "call", True
    Open folder & "/answer" For Input As #file
    Line Input #file, record
    If Left(record, 1) = "!" Then
        CallUDF = Mid(record, 2)
    Else
        size = Split(record, " ")
        ReDim result(0 To CLng(size(0)) - 1, 0 To CLng(size(1)) - 1)
        For i = 0 To UBound(result, 1)
            For j = 0 To UBound(result, 2)
                Line Input #file, record
                result(i, j) = Val(record)
            Next j
        Next i
        If UBound(result, 1) + UBound(result, 2) = 0 Then CallUDF = result(0, 0) Else CallUDF = result
    End If
    Close #file
End Function

Private Sub Send(file As Integer, item)
    Dim i As Long, j As Long, last As Long
    If Not IsArray(item) Then
        If IsEmpty(item) Then
            Print #file, "E"
        ElseIf VarType(item) = vbString Then
            Print #file, "S" & Replace(item, vbLf, " ")
        Else
            Print #file, "N" & Trim(Str(CDbl(item)))
        End If
        Exit Sub
    End If
    last = -1
    On Error Resume Next
    last = UBound(item, 2)
    On Error GoTo 0
    Print #file, "("
    For i = LBound(item, 1) To UBound(item, 1)
        If last < 0 Then
            Send file, item(i)
        Else
            Print #file, "("
            For j = LBound(item, 2) To last
                Send file, item(i, j)
            Next j
            Print #file, ")"
        End If
    Next i
    Print #file, ")"
End Sub
