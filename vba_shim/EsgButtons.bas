Attribute VB_Name = "EsgButtons"
Option Explicit
' The buttons. Each forwards to a function in esg_xl/excel/buttons.py.
' esg_xl/excel/workbook/button_table.py lists the same buttons, and a test compares the two.

Public Sub GenerateScenarios()
    EsgPress "from esg_xl.excel.buttons import generate; generate()"
End Sub

Public Sub GetStartingCurve()
    EsgPress "from esg_xl.excel.buttons import get_starting_curve; get_starting_curve()"
End Sub

Public Sub RefillNormals()
    EsgPress "from esg_xl.excel.buttons import refill_normals; refill_normals()"
End Sub

Public Sub RefreshPath()
    EsgPress "from esg_xl.excel.buttons import refresh_path; refresh_path()"
End Sub

Public Sub RestoreDefaults()
    If Not EsgConfirm("Put every parameter back to its default?") Then Exit Sub
    EsgPress "from esg_xl.excel.buttons import restore_defaults; restore_defaults()"
End Sub

Public Sub ShowShocks()
    EsgPress "from esg_xl.excel.buttons import show_shocks; show_shocks()"
End Sub

Public Sub ClearShocks()
    EsgPress "from esg_xl.excel.buttons import clear_shocks; clear_shocks()"
End Sub

Public Sub LoadSubsets()
    If Not EsgStore("EsgChosen", EsgPickFiles("Choose a ScenarioSubsets file", False)) Then Exit Sub
    EsgPress "from esg_xl.excel.buttons import load_subsets; load_subsets()"
End Sub

Public Sub ImportRates()
    If Not EsgStore("EsgChosen", EsgPickFiles("Choose the downloaded rates", True)) Then Exit Sub
    EsgPress "from esg_xl.excel.buttons import import_rates; import_rates()"
End Sub

Public Sub CheckFolder()
    EsgPress "from esg_xl.excel.buttons import check_folder; check_folder()"
End Sub

Public Sub CompareFolders()
    EsgPress "from esg_xl.excel.buttons import compare_folders; compare_folders()"
End Sub

Public Sub SaveReport()
    EsgPress "from esg_xl.excel.buttons import save_report; save_report()"
End Sub

Public Sub ConvertSet()
    EsgPress "from esg_xl.excel.buttons import convert; convert()"
End Sub

Public Sub GenerateRuns()
    EsgPress "from esg_xl.excel.buttons import generate_runs; generate_runs()"
End Sub

Public Sub SaveExclusionReport()
    EsgPress "from esg_xl.excel.buttons import save_exclusion_report; save_exclusion_report()"
End Sub

Public Sub WorkOutReserves()
    EsgPress "from esg_xl.excel.buttons import work_out_reserves; work_out_reserves()"
End Sub

Public Sub SaveTailReport()
    EsgPress "from esg_xl.excel.buttons import save_tail_report; save_tail_report()"
End Sub

Public Sub ExplainMovement()
    EsgPress "from esg_xl.excel.buttons import explain_movement; explain_movement()"
End Sub

Public Sub SelfTest()
    EsgStore "EsgServer", EsgServerVersion()
    EsgPress "from esg_xl.excel.buttons import self_test; self_test()"
End Sub

Public Sub SelectFolder()
    EsgStore "OutputFolder", EsgPickFolder("Choose the folder for the scenario files")
End Sub

Public Sub SelectLikeSet()
    EsgStore "LikeSet", EsgPickFolder("Choose the base set's folder")
End Sub

Public Sub SelectSourceFile()
    EsgStore "ConvertSource", EsgPickFiles("Choose the GOES file, or another scenario file", False)
End Sub

Public Sub SelectSourceFolder()
    EsgStore "ConvertSource", EsgPickFolder("Choose the folder of the set to convert")
End Sub

Public Sub SelectConvertFolder()
    EsgStore "ConvertFolder", EsgPickFolder("Choose the folder for the converted files")
End Sub

Public Sub SelectRunsFolder()
    EsgStore "RunsFolder", EsgPickFolder("Choose the folder for the runs")
End Sub

Public Sub SelectAssetsFile()
    EsgStore "AssetsFile", EsgPickFiles("Choose the file of projected assets", False)
End Sub

Public Sub SelectEarnedRatesFile()
    EsgStore "EarnedRatesFile", EsgPickFiles("Choose the file of earned rates", False)
End Sub

Public Sub SelectReservesSet()
    EsgStore "ReservesSet", EsgPickFolder("Choose the folder of the set that was run")
End Sub

Public Sub SelectFirstSet()
    EsgStore "FirstSet", EsgPickFolder("Choose the current set's folder")
End Sub

Public Sub SelectSecondSet()
    EsgStore "SecondSet", EsgPickFolder("Choose the earlier set's folder")
End Sub

Public Sub CancelRun()
    EsgStore "EsgCancel", "Yes"
End Sub
