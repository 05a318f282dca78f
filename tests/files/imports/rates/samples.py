"""Made-up rates for late 2026, in the shapes that Treasury, FRED and the Federal Reserve use."""

DAYS = ["2026-10-29", "2026-10-30", "2026-11-25", "2026-11-30", "2026-12-04"]
TERMS = ["1 Mo", "1.5 Month", "2 Mo", "3 Mo", "4 Mo", "6 Mo"]
TERMS += [f"{years} Yr" for years in (1, 2, 3, 5, 7, 10, 20, 30)]
OCTOBER = (0.0403, 0.0411, 0.0418, 0.0427, 0.0438, 0.0451, 0.0466, 0.0483, 0.0532, 0.0523)
NOVEMBER = tuple(round(rate + 0.0002, 4) for rate in OCTOBER)
_OCTOBER_30 = [4.0, 4.01, 4.02, 4.03, 4.06, 4.11, 4.18, 4.27, 4.38, 4.51, 4.66, 4.83, 5.32, 5.23]
ROWS = [[day, *(f"{r + (i - 1) / 100:.2f}" for r in _OCTOBER_30)] for i, day in enumerate(DAYS)]


def text(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\r\n" for row in rows)


def treasury(date="{m}/{d}/{y}"):
    def spelled(day):
        y, m, d = day.split("-")
        return date.format(y=y, m=m, d=d, yy=y[2:], mon={"10": "Oct", "11": "Nov", "12": "Dec"}[m])

    return [["Date", *TERMS], *([spelled(day), *rates] for day, *rates in reversed(ROWS))]


def fred(series, term):
    rows = [[row[0], row[1 + TERMS.index(term)]] for row in ROWS]
    return [["observation_date", series], *rows[:3], ["2026-11-26", "."], *rows[3:]]


def h15(frequency):
    codes = ["M03", "M06", "Y01", "Y02", "Y03", "Y05", "Y07", "Y10", "Y20", "Y30", "Y20_XII"]
    return [
        ['"Series Description"', *['"Market yield, at constant maturity"'] * 11],
        ['"Multiplier:"', *['"1"'] * 11],
        ['"Time Period"', *(f'"RIFLGFC{code}_N.{frequency}"' for code in codes)],
        ["2026-10-12", *["ND"] * 11],
        *([row[0], row[4], *row[6:], "1.99"] for row in ROWS),
    ]


def feed():
    fields = [f"BC_{n}MONTH" for n in (1, "1_5", 2, 3, 4, 6)]
    fields += [f"BC_{term.split()[0]}YEAR" for term in TERMS[6:]]
    entries = "".join(
        f"<entry><content><m:properties><d:Id>1</d:Id><d:NEW_DATE>{day}T00:00:00</d:NEW_DATE>"
        + "".join(f"<d:{f}>{rate}</d:{f}>" for f, rate in zip(fields, rates, strict=True))
        + "<d:BC_30YEARDISPLAY>0</d:BC_30YEARDISPLAY></m:properties></content></entry>"
        for day, *rates in ROWS
    )
    return (
        f'<?xml version="1.0"?><feed xmlns="urn:a" xmlns:d="urn:d" xmlns:m="urn:m">{entries}</feed>'
    )
