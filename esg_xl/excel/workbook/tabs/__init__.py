"""What both workbooks lay out their tabs with, and the tabs that both have."""
