"""The Financial Scenario Model workbook: its fields, its form and its tabs."""
