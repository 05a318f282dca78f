"""Made-up scenarios in the layout of the NAIC's 2022 GOES field test, for tests and benchmarks.

The 102 headings are the real ones. The figures are random walks, and have nothing to do with the
GOES model. Month 0 is the Treasury curve of the start, and the spot rates are bootstrapped from the
coupon yields, so a file passes every check that a real one should.
"""

import zipfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import esg_xl

TERMS = [f"{n} Month" for n in (1, 3, 6)] + [f"{n} Year" for n in range(1, 31)]
FUNDS = [
    "Int Govt Bonds",
    "Long Inv Corp Bonds",
    "Money Market",
    "Short Govt Bonds",
    "Long Govt Bonds",
    "Short Inv Corp Bonds",
    "High Yield Corp Bonds",
    "Int Inv Corp Bonds",
    "Large Cap",
    "Small Cap",
    "Aggressive US Equity",
    "Mid Cap",
    "Aggressive Foreign Equity",
    "International Diversified Equity",
    "Aggressive Equity",
    "Diversified Fixed Income",
    "Diversified Balanced Allocation",
]
_PRICE_ENDS_IN_A_SPACE = ("Money Market", "Short Inv Corp Bonds")
HEADINGS = [
    "Scen",
    "TIME",
    *(f"US Treasury {term} Yield - {kind}" for kind in ("Spot", "Coupon") for term in TERMS),
    *(
        f"{fund} {part}"
        for fund in FUNDS
        for part in ("Price " if fund in _PRICE_ENDS_IN_A_SPACE else "Price", "Income")
    ),
]

_YEARS = np.array([1 / 12, 0.25, 0.5, *range(1, 31)])
_HISTORY_YEARS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30]
_VOLATILITIES = np.array([1, 2, 0.05, 0.5, 2.5, 0.6, 2, 1.2, 4, 6, 7, 5, 7, 5, 7, 1.3, 2.6]) / 100
_THREE_DIGITS = np.array([list(b"%03d" % n) for n in range(1000)], dtype=np.uint8)
_DISTINCT_SCENARIOS = 20


@dataclass
class MadeUpGoes:
    """Some scenarios. The arrays are scenario by month by term or fund, and may be edited."""

    numbers: np.ndarray
    coupons: np.ndarray
    prices: np.ndarray
    incomes: np.ndarray

    def coupon(self, term):
        """The coupon yields of a term such as "20 Year", scenario by month."""
        return self.coupons[..., TERMS.index(term)]

    def spot(self, term):
        """The continuously compounded spot rates of a term, as the file shows them."""
        return _spot_rates(self.coupons)[..., TERMS.index(term)].round(6)

    def returns(self, fund):
        """A fund's total returns, from month 1."""
        return (self.prices + self.incomes)[:, 1:, FUNDS.index(fund)]

    def wealth(self, fund):
        """A fund's cumulative wealth, from month 0."""
        return np.pad(
            np.cumprod(1 + self.returns(fund), axis=1), [(0, 0), (1, 0)], constant_values=1
        )

    def set_returns(self, fund, returns):
        """Give a fund these total returns, from month 1."""
        column = FUNDS.index(fund)
        self.prices[:, 1:, column] = returns - self.incomes[:, 1:, column]

    def lines(self, headings=HEADINGS):
        """The rows of figures as bytes. `headings` starts with Scen and TIME."""
        scenarios, times, _ = self.coupons.shape
        funds = np.stack([self.prices, self.incomes], axis=-1).reshape(scenarios, times, -1)
        figures = np.concatenate([_spot_rates(self.coupons), self.coupons, funds], axis=-1)
        columns = [HEADINGS.index(heading) - 2 for heading in headings[2:]]
        cells = _six_decimals(figures.reshape(scenarios * times, -1)[:, columns])
        labels = [b"%d,%d" % (number, month) for number in self.numbers for month in range(times)]
        padded_labels = np.array(labels).view(np.uint8).reshape(len(labels), -1)
        line_ends = np.full((len(labels), 2), list(b"\r\n"), dtype=np.uint8)
        return np.hstack([padded_labels, cells, line_ends]).tobytes().replace(b"\0", b"")

    def text(self, without=()):
        """The whole CSV file as bytes, without the columns of some funds."""
        headings = [name for name in HEADINGS if name.strip().rpartition(" ")[0] not in without]
        return _heading_line(headings) + self.lines(headings)

    def write(self, path, without=()):
        """Write a CSV file, or a zip that holds one, and return its path."""
        with _new_file(path) as file:
            file.write(self.text(without))
        return Path(path)


def made_up_goes(scenarios=10, years=3, start=202512, seed=20, first=1):
    """Return made-up scenarios that start from the Treasury curve of `start`."""
    random = np.random.default_rng([seed, first])
    shape = (scenarios, 12 * years + 1)
    curve = np.interp(_YEARS, _HISTORY_YEARS, list(esg_xl.curve(start).values()))
    shocks = random.normal(0, 0.002, (*shape, 2))
    shocks[:, 0] = 0
    # The walks of the level and the slope are kept within bounds, so that 100 years stay plausible.
    level, slope = np.moveaxis(np.sin(shocks.cumsum(axis=1) / 0.04) * 0.04, -1, 0)
    coupons = curve + level[..., None] + slope[..., None] * np.exp(-_YEARS / 3) / 2
    prices = (random.normal(size=(*shape, len(FUNDS))) + 0.1) * _VOLATILITIES
    incomes = random.uniform(0.001, 0.003, (*shape, len(FUNDS)))
    prices[:, 0] = incomes[:, 0] = 0
    numbers = np.arange(first, first + scenarios)
    return MadeUpGoes(numbers, coupons.round(6), prices.round(6), incomes.round(6))


def write_large_goes(path, scenarios, years, start=202512):
    """Write a CSV file or a zip of any size, and return its path.

    To save time, the figures repeat every 20 scenarios. That is too far apart to help compression.
    """
    times = 12 * years + 1
    lines = made_up_goes(_DISTINCT_SCENARIOS, years, start).lines().splitlines(keepends=True)
    after_the_number = [line[line.index(b",") :] for line in lines]
    with _new_file(path) as file:
        file.write(_heading_line(HEADINGS))
        for index in range(scenarios):
            first = index % _DISTINCT_SCENARIOS * times
            number = b"%d" % (index + 1)
            file.write(number + number.join(after_the_number[first : first + times]))
    return Path(path)


def _heading_line(headings):
    return ",".join(headings).encode() + b"\r\n"


@contextmanager
def _new_file(path):
    path = Path(path)
    if path.suffix != ".zip":
        with path.open("wb") as file:
            yield file
        return
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open(f"{path.stem}.csv", "w", force_zip64=True) as file,
    ):
        yield file


def _spot_rates(coupons):
    """Bootstrap continuously compounded spot rates from semi-annual par yields."""
    par = np.moveaxis(coupons, -1, 0).copy()
    spots = 2 * np.log1p(par / 2)  # Right up to 6 months, where there is one payment.
    annuity = 1 / (1 + par[2] / 2)
    for term in range(3, len(TERMS)):
        mid_year = [] if term == 3 else [(par[term - 1] + par[term]) / 2]
        for rate in (*mid_year, par[term]):
            discount = (1 - rate / 2 * annuity) / (1 + rate / 2)
            annuity = annuity + discount
        spots[term] = -np.log(discount) / _YEARS[term]
    return np.moveaxis(spots, 0, -1)


def _six_decimals(figures):
    """Return each figure as ",-12.345678", with a zero byte for a sign or digit that it lacks."""
    whole, millionths = np.divmod(np.rint(np.abs(figures) * 1e6).astype(np.int32), 1_000_000)
    cells = np.empty((*figures.shape, 11), dtype=np.uint8)
    cells[..., 0] = ord(",")
    cells[..., 1] = np.where(figures < 0, ord("-"), 0)
    cells[..., 2] = np.where(whole >= 10, whole // 10 + ord("0"), 0)
    cells[..., 3] = whole % 10 + ord("0")
    cells[..., 4] = ord(".")
    cells[..., 5:8] = _THREE_DIGITS[millionths // 1000]
    cells[..., 8:] = _THREE_DIGITS[millionths % 1000]
    return cells.reshape(len(figures), -1)
