"""Month-end US Treasury par yields. docs/history.md credits them and lists their quirks."""

from pathlib import Path

TREASURY_HISTORY = Path(__file__).with_name("ust_month_end.csv")
