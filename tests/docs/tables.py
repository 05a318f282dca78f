"""The docs' tables that come from the code. To rewrite them: python -m tests.docs.tables"""

import re
from itertools import groupby

import numpy as np

import esg_xl
from esg_xl.core.parameters import spell
from esg_xl.jobs.models import model_kind
from tests.analysis import published_2009
from tests.models.fsm import guide
from tests.support import ROOT


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def parameters(model):
    parts = []
    for group, members in groupby(model_kind(model).parameters, lambda p: p.group):
        members = list(members)
        if members[0].name.startswith("Correl."):
            values = {tuple(p.name.split(".")[1:]): f"{p.default:g}" for p in members}
            rows, columns = (list(dict.fromkeys(pair[i] for pair in values)) for i in (0, 1))
            text = table(
                ["", *columns], [[r, *(values.get((r, c), "") for c in columns)] for r in rows]
            )
        else:
            by_field = {}
            for p in members:
                by_field.setdefault(
                    p.name.split(".")[-1] if "funds" in group else p.name, []
                ).append(p)
            first = next(iter(by_field.values()))
            defaults = [f"{p.name.split('.')[0]}." for p in first] if first[1:] else ["Default"]
            rows = [
                [
                    f"`{field}`",
                    *("" if p.default is None else spell(p.default) for p in same),
                    "" if same[0].kind == "switch" else f"{same[0].low:g} to {same[0].high:g}",
                    same[0].description,
                ]
                for field, same in by_field.items()
            ]
            text = table(["Name", *defaults, "Range", "Meaning"], rows)
        parts.append(f"### {group}\n\n{text}")
    return "\n".join(parts)


def pair(theirs, ours):
    return f"{theirs:.2f} / {ours:z.2f}"


def academy_2009():
    headings = ["Series", "", *(f"Tau1 {case}: Academy / esg-xl" for case in published_2009.CASES)]
    rows = [[name, key, *map(pair, *both)] for name, key, *both in published_2009.side_by_side()]
    return table(headings, rows)


def fsm_guide():
    rows = [
        [r["changes"] or "Base", r["series"], r["year"], *map(pair, *guide.compared(r)[:2])]
        for r in sorted(guide.ROWS, key=lambda r: r["changes"])
    ]
    return table(["Case", "Series", "Year", "Mean", "Deviation", "5th", "95th"], rows)


def fsm_correlations():
    rates = [
        [c, pair(g, guide.rate_correlation(c, 60))] for c, g in guide.RATE_CORRELATIONS.items()
    ]
    stocks = [
        [*c, pair(g, guide.stock_correlation(*c))] for c, g in guide.STOCK_CORRELATIONS.items()
    ]
    return (
        table(["Real rate with its level", "Nominal 3-month with 20-year"], rates)
        + "\n"
        + table(["Regime switches", "Returns", "Large with small stocks"], stocks)
    )


def fsm_targets():
    s = esg_xl.fsm.generate(years=10)
    targets = (
        ("dividend_yield", 1, "0.6% to 3.9%"),
        ("unemployment", 1, "3.5% to 8.7%"),
        ("real_estate", 4, "3.0% to 16.1%"),
    )
    rows = [
        [
            name + ", four times the quarter's" * (times > 1),
            paper,
            "{:.1%} to {:.1%}".format(*times * np.percentile(s[name][:, 120], [1, 99])),
        ]
        for name, times, paper in targets
    ]
    return table(["Series", "Paper", "esg-xl"], rows)


TABLES = {
    "academy-parameters": lambda: parameters("academy"),
    "fsm-parameters": lambda: parameters("fsm"),
    "academy-2009": academy_2009,
    "fsm-guide": fsm_guide,
    "fsm-correlations": fsm_correlations,
    "fsm-targets": fsm_targets,
}


def refreshed(text):
    def fill(found):
        return f"<!-- {found[1]} -->\n{TABLES[found[1]]()}<!-- end -->"

    return re.sub(r"<!-- ([\w-]+) -->\n.*?<!-- end -->", fill, text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in ROOT.glob("docs/*.md"):
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8", newline="\n")
