"""The day on which Treasury publishes a month's last curve."""

import calendar
import datetime as dt

from dateutil.easter import easter


def last_business_day(year: int, month: int) -> dt.date:
    """Return a month's last weekday that is not a holiday.

    Only two holidays can fall on a month's last weekday: Good Friday and Memorial Day.

    >>> last_business_day(2024, 3).day, last_business_day(2021, 5).day
    (28, 28)
    """
    day = dt.date(year, month, calendar.monthrange(year, month)[1])
    while day.weekday() >= calendar.SATURDAY or _is_holiday(day):
        day -= dt.timedelta(days=1)
    return day


def _is_holiday(day: dt.date) -> bool:
    """Return whether a weekday at the end of its month is Good Friday or Memorial Day."""
    if day.month != 5:
        good_friday: dt.date = easter(day.year) - dt.timedelta(days=2)
        return day == good_friday
    if day.year >= 1971:
        return day.weekday() == calendar.MONDAY
    # Until then, Memorial Day was 30 May, or the nearest weekday.
    is_friday_before = day.day == 29 and day.weekday() == calendar.FRIDAY
    is_monday_after = day.day == 31 and day.weekday() == calendar.MONDAY
    return day.day == 30 or is_friday_before or is_monday_after
