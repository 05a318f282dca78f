"""The jobs that a user can ask for. The command line, the workbook and Python all call these."""
