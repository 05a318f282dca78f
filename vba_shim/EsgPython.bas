Attribute VB_Name = "EsgPython"
Option Explicit
Option Private Module
' From a button to Python and back. A user's text travels in cells, never inside a command.

Private Const LONGEST_CELL As Long = 32767

Private running As Boolean

Public Sub EsgPress(ByVal code As String)
    Dim failure As String, mode As Long
    If running Then Exit Sub
    If EsgWhyNoPython() <> "" Then
        EsgSay EsgWhyNoPython()
        Exit Sub
    End If
    If Not ESG_IS_ADDIN Then EsgFillWizard
    running = True
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled ' Esc is for Python, which stops cleanly.
    CalculateIfManual
    ' Or each of Python's writes would set off every volatile function.
    mode = Application.Calculation
    If Not EsgOnMac() Then Application.Calculation = xlCalculationManual
    EsgCell("EsgNames").ClearContents
    EsgCell("EsgNames").Value = ListedNames()
    Err.Clear
    On Error GoTo failed
    EsgCell("EsgReply").ClearContents
    EsgCell("EsgCancel").ClearContents
    EsgCell("EsgFolder").Value = Application.ThisWorkbook.Path
    EsgRunPython code
finished:
    running = False
    On Error Resume Next
    Application.Calculation = mode
    ' On a Mac Python runs on by itself, and calls EsgShowReply when it is done.
    If failure <> "" Or Not EsgOnMac() Then EsgShowReply failure
    Exit Sub
failed:
    failure = Err.Description
    Resume finished
End Sub

Public Sub EsgShowReply(Optional ByVal failure As String = "")
    Dim reply As String, made As String
    On Error Resume Next
    Application.StatusBar = False
    EsgCell("EsgNames").ClearContents
    CalculateIfManual
    reply = EsgCell("EsgReply").Value
    made = EsgCell("EsgOpen").Value
    If made <> "" Then
        EsgCell("EsgOpen").ClearContents
        Err.Clear
        Application.Workbooks.Open made
        If Err.Number <> 0 Then reply = "The workbook " & made & " was made, but Excel did not open it. " & Err.Description
    End If
    ' xlwings does not say whether Python ran, so only Python's reply counts.
    If reply = "" Then
        EsgSay "Python did not finish. " & failure & vbLf & vbLf & _
            "If your company stops Excel from starting programs, choose esg-xl panel in the " & _
            "Start menu. The panel has the workbook's buttons, and needs no macros." & vbLf & vbLf & _
            "To find the cause, open a command window and type: esg-xl doctor" & vbLf & _
            "This file needs esg-xl " & ESG_VERSION & " or later."
    ElseIf reply <> "Done" Then
        EsgSay reply
    End If
End Sub

' Each name, and on the next line its cells. Python would need three calls to Excel for every name.
Private Function ListedNames() As String
    Dim defined As Object, listed As String
    listed = "names"
    For Each defined In Application.ThisWorkbook.Names
        listed = listed & vbLf & defined.Name & vbLf & Replace(defined.RefersTo, vbLf, " ")
        If Len(listed) > LONGEST_CELL Then Exit Function
    Next defined
    ListedNames = listed
End Function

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
Public Function EsgOnMac() As Boolean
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
    EsgSay "The cell named " & cellName & " is missing or locked. Undo the change to that " & _
        "cell. If you cannot, make a fresh copy of this workbook with your inputs. In a command " & _
        "window, type: esg-xl workbook NEW.xlsm --from OLD.xlsm"
End Function
