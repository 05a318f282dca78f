"""The Financial Scenario Model workbook: its form and its tabs."""
