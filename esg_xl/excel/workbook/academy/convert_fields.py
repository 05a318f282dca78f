"""The named cells of the Convert tab, and when each input counts."""

from dataclasses import replace

from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook.academy.fields import LAYOUT, RATES, RUN
from esg_xl.excel.workbook.conditions import Condition, Need
from esg_xl.excel.workbook.fields import (
    TIME_STEPS,
    Field,
    Name,
    choice_field,
    month_field,
    switch_field,
    text_field,
)
from esg_xl.excel.workbook.tab_names import CONVERT
from esg_xl.scenarios.numbering import MOST_SCENARIOS

_AS_IN_THE_SOURCE = "As in the source"


def _like_the_generators(field: Field, name: str) -> Field:
    """Return this tab's own copy of a field of the Scenario Generator tab."""
    return replace(field, name=name, tab=CONVERT, since=3, before=None)


SOURCE = text_field(
    "ConvertSource",
    CONVERT,
    "Source file or folder",
    hint="The NAIC's GOES file, zipped or not, or the file or folder of any other scenario set.",
    since=3,
)

# What to take from the source.

SERIES = choice_field(
    "ConvertSeries",
    CONVERT,
    "Series",
    {"The Academy's 19": "academy", "All that the source has": None},
    hint="The Academy's 19 series are its ten Treasury maturities and its nine funds.",
    option="series",
    since=3,
)
YEARS = Field(
    "ConvertYears",
    CONVERT,
    "Years to keep",
    "whole",
    low=1,
    high=MOST_YEARS,
    hint="Leave this cell blank to keep every year.",
    option="years",
    may_be_blank=True,
    since=3,
)
STEP = choice_field(
    "ConvertStep",
    CONVERT,
    "Time step",
    {_AS_IN_THE_SOURCE: None, **TIME_STEPS},
    option="step",
    since=3,
)
RATE_KIND = choice_field(
    "ConvertRates",
    CONVERT,
    "Treasury rates to read",
    {"Automatic": None, **RATES.choices},
    hint="A GOES file holds both kinds of rate. Automatic takes its bond-equivalent yields.",
    since=3,
)
BY_RATES = "A subset by interest rates"
BY_EQUITY = "A subset by equity wealth"
BY_VALUES = "A subset by my own values"
LISTED = "The scenarios listed below"
SCENARIOS = choice_field(
    "ConvertScenarios",
    CONVERT,
    "Scenarios",
    {"All": None, BY_RATES: "rates", BY_EQUITY: "equity", BY_VALUES: "values", LISTED: "numbers"},
    hint="A subset is picked by the Academy's rule. It is not the NAIC's subset.",
    since=3,
)
SUBSET_SIZE = Field(
    "ConvertSubsetSize",
    CONVERT,
    "Size of the subset",
    "whole",
    default=1000,
    low=1,
    high=MOST_SCENARIOS,
    option="size",
    since=3,
)
NUMBERS = text_field(
    "ConvertNumbers",
    CONVERT,
    "List of scenario numbers",
    hint="For example, 1,5,20-29. To keep an earlier subset's numbers, type its folder.",
    option="numbers",
    since=3,
)
RANKING_VALUES = Name("RankingValues", CONVERT, since=3)
CHOICES = (SERIES, YEARS, STEP, RATE_KIND, SCENARIOS, SUBSET_SIZE, NUMBERS)

# The files to write.

FOLDER = replace(_like_the_generators(RUN.folder, "ConvertFolder"), default="converted")
FILES = {
    name: _like_the_generators(switch, f"ConvertTo{name.title()}")
    for name, switch in RUN.files.items()
    if name != "draws"  # A stored set has no random numbers.
}
DIGITS = Field(
    "ConvertDigits",
    CONVERT,
    RUN.digits.label,
    "whole",
    low=1,
    high=MOST_DIGITS,
    hint="Leave this cell blank to keep the source's own digits.",
    option="digits",
    may_be_blank=True,
    since=3,
)
OVERWRITE = _like_the_generators(RUN.overwrite, "ConvertOverwrite")
OUTPUT_CHOICES = (
    _like_the_generators(LAYOUT, "ConvertLayout"),
    DIGITS,
    _like_the_generators(RUN.suffix, "ConvertSuffix"),
    _like_the_generators(RUN.comment, "ConvertComment"),
)

# What some sources do not say of themselves.

START = month_field(
    "SourceStart",
    CONVERT,
    "Its starting date (YYYYMM)",
    hint="For example, 202603. A GOES file's name usually shows the date.",
    option="start",
    may_be_blank=True,
    since=3,
)
SOURCE_STEP = choice_field(
    "SourceStep", CONVERT, "Its time step", {"Automatic": None, **TIME_STEPS}, since=3
)
SOURCE_SUFFIX = text_field(
    "SourceSuffix",
    CONVERT,
    "Its file name suffix",
    hint="If the folder holds several sets, type the suffix of the set to convert.",
    since=3,
)
GROWTH_FACTORS = switch_field(
    "SourceGrowthFactors",
    CONVERT,
    "Its funds are growth factors",
    hint="Choose Yes if the funds hold each step's growth factor in place of cumulative wealth.",
    since=3,
)
ABOUT_THE_SOURCE = (START, SOURCE_STEP, SOURCE_SUFFIX, GROWTH_FACTORS)

# What the button shows afterwards.

LAST_CONVERSION = Name("LastConversion", CONVERT, since=3)
NOTHING_CONVERTED = "Nothing has been converted yet."
SOURCE_RECORD = Name("ConvertedFrom", CONVERT, since=3)
"""The source's name, and under it the source's SHA-256."""
FUND_MAPPING = Name("FundMapping", CONVERT, since=3)

FIELDS = (SOURCE, *CHOICES, FOLDER, *FILES.values(), *OUTPUT_CHOICES, OVERWRITE, *ABOUT_THE_SOURCE)

A_SUBSET = Need(SCENARIOS, BY_RATES, BY_EQUITY, BY_VALUES)
RANKS_ON_VALUES = Need(SCENARIOS, BY_VALUES)
IS_LISTED = Need(SCENARIOS, LISTED)
CONDITIONS = (
    Condition([SUBSET_SIZE], [A_SUBSET]),
    Condition([NUMBERS], [IS_LISTED]),
)
