"""What a door can ask for. The command line, the workbook and the Python API all call these."""
