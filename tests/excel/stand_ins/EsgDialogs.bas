Attribute VB_Name = "EsgDialogs"
' Stands in for the user: messages go to a file, and choices come from one.

Public Sub EsgSay(ByVal message As String)
    Dim file As Integer
    file = FreeFile
    Open Environ("ESG_TEST_FOLDER") & "/said" For Append As #file
    Print #file, message
    Close #file
End Sub

Public Function EsgConfirm(ByVal question As String) As Boolean
    EsgConfirm = True
End Function

Public Function EsgPickFolder(ByVal prompt As String) As String
    EsgPickFolder = EsgPickFiles(prompt, False)
End Function

Public Function EsgPickFiles(ByVal prompt As String, ByVal several As Boolean) As String
    Dim file As Integer, record As String, lines As String
    file = FreeFile
    Open Environ("ESG_TEST_FOLDER") & "/chosen" For Input As #file
    Do While Not EOF(file)
        Line Input #file, record
        lines = lines & vbLf & record
    Loop
    Close #file
    EsgPickFiles = Mid(lines, 2)
End Function
