Attribute VB_Name = "xlwings"
' Stands in for xlwings' module, which LibreOffice cannot compile. It starts a real Python.

Public Function RunPython(PythonCommand As String)
    Dim waited As Long, folder As String
    folder = Environ("ESG_TEST_FOLDER")
    If Dir(folder & "/no-python") <> "" Then Exit Function
    ' Not a synchronous Shell, which would deadlock when Python calls back.
    Shell folder & "/python", 0, "press """ & PythonCommand & """", False
    Do While Dir(folder & "/finished") = "" And waited < 2400
        Wait 50
        waited = waited + 1
    Loop
    Kill folder & "/finished"
End Function

Public Function XLPy()
    Set XLPy = New Dictionary
End Function
