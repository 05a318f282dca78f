Attribute VB_Name = "EsgLink"
Option Explicit
Option Private Module
' Finds the user's Python and starts it, for a button or as the worksheet functions' server.
' Only this module uses xlwings' VBA.

#If Mac Then
#Else
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr
#End If

Private server As Object
Private whyNoServer As String

' "" if there is a Python to start. A Mac's sandbox does not let us look.
Public Function EsgWhyNoPython() As String
    If EsgOnMac() Then Exit Function
    If PythonFile() <> "" Then Exit Function
    EsgWhyNoPython = "esg-xl is not installed for you on this computer. Get the esg-xl folder, " & _
        "version " & ESG_VERSION & " or later, and double-click install.bat in it. You need " & _
        "no administrator. (This file looked for " & GetConfig("INTERPRETER_WIN") & ".)"
End Function

Public Sub EsgRunPython(ByVal code As String)
    If EsgOnMac() Then
        RunPython code
    Else
        ' RunPython's own command would load pandas and matplotlib before any of our code.
        ' -I makes Python ignore the current folder, and another program's PYTHONPATH.
        RunFrozenPython PythonFile(), "-I -c """ & code & """"
    End If
End Sub

' Calls a function of esg_xl/excel/server.py.
Public Function EsgCallServer(ByVal functionName As String, arguments As Variant) As Variant
    If Not server Is Nothing Then
        On Error GoTo lost
        EsgCallServer = server.CallUDF("esg_xl.excel.server", functionName, arguments)
        Exit Function
    End If
afresh:
    On Error GoTo 0
    ' A start that has failed is not tried again for each cell.
    If whyNoServer = "" Then whyNoServer = StartServer()
    If whyNoServer <> "" Then Err.Raise vbObjectError + 1, "esg-xl", whyNoServer
    EsgCallServer = server.CallUDF("esg_xl.excel.server", functionName, arguments)
    Exit Function
lost:
    Set server = Nothing
    Resume afresh
End Function

Public Sub EsgAllowNewStart()
    whyNoServer = ""
End Sub

' Returns why the server did not start, or "" if it did.
Private Function StartServer() As String
    Dim started As Variant, launch As String
    StartServer = EsgWhyNoPython()
    If StartServer <> "" Then Exit Function
    On Error GoTo failed
    StartServer = LoadXlwingsDll()
    If StartServer <> "" Then Exit Function
    ' Not by way of cmd.exe /K as xlwings has it. That outlives a dead Python, and the DLL would
    ' then wait for two minutes.
    launch = """" & PythonFile() & """ -I -c ""from esg_xl.excel.server import serve; serve('$(CLSID)')"""
    If XLPyDLLActivateAuto(started, launch, 1) = 0 Then
        Set server = started
    Else
        StartServer = "Python could not be started. " & Split(CStr(started) & vbLf, vbLf)(0)
    End If
    Exit Function
failed:
    StartServer = "Python could not be started. " & Err.Description
End Function

' Returns why the DLL was not loaded, or "" if it was.
Private Function LoadXlwingsDll() As String
#If Mac Then
#Else
    Dim dll As String, windowsError As Long
    dll = XlwingsDll()
    If dll = "" Then
        LoadXlwingsDll = "Your esg-xl has no xlwings " & XLWINGS_VERSION & ", which this file " & _
            "needs. Install esg-xl " & ESG_VERSION & ", or make a fresh copy of this file with " & _
            "the command esg-xl workbook."
    ElseIf LoadLibraryA(dll) = 0 Then
        windowsError = Err.LastDllError
        LoadXlwingsDll = "Windows refused to load " & dll & " (Windows error " & windowsError & _
            "). Your company may block unsigned DLLs. Ask your IT department to allow this one."
    End If
#End If
End Function

' The DLL lies beside python.exe, or in a virtual environment one folder up. "" if it is missing.
Private Function XlwingsDll() As String
    Dim folder As String, fileName As String
#If Win64 Then
    fileName = "\xlwings64-" & XLWINGS_VERSION & ".dll"
#Else
    fileName = "\xlwings32-" & XLWINGS_VERSION & ".dll"
#End If
    folder = ParentFolder(PythonFile())
    If FileExists(folder & fileName) Then
        XlwingsDll = folder & fileName
    ElseIf FileExists(ParentFolder(folder) & fileName) Then
        XlwingsDll = ParentFolder(folder) & fileName
    End If
End Function

' The Python that built this file or, on a colleague's computer, that user's own copy.
Private Function PythonFile() As String
    Dim found As String
    found = GetConfig("INTERPRETER_WIN")
    If Not FileExists(found) Then found = ExpandEnvironmentStrings(ESG_USERS_PYTHON)
    If FileExists(found) Then PythonFile = found
End Function
