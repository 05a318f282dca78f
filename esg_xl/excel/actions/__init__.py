"""What each of the workbooks' buttons does."""
