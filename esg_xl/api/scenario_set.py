"""The scenario set that Python users hold."""

import html
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import warn

import numpy as np

from esg_xl.api.values import Factory, Names, StrPath
from esg_xl.core.notices import notes_among
from esg_xl.core.values import parse_list, percent
from esg_xl.files.formats.layouts import LayoutName
from esg_xl.jobs.options import ModelInputs
from esg_xl.jobs.output import OutputInputs
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.series import SPREAD
from esg_xl.scenarios.source import HeldSet
from esg_xl.treasury.curves import LABELS, UST_SERIES

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class ScenarioSet(HeldSet):
    """Scenarios in memory. `s[name]` is a read-only numpy array, scenario by time.

    `names` are its series, `numbers` its scenarios and `months` its times. Look at its `warnings`.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=1, numbers="5,9", step="semiannual")
    >>> s["US"].shape, s.numbers.tolist(), s.months.tolist()
    ((2, 3), [5, 9], [0, 6, 12])
    >>> s.start, s.mrp, s.curve["20y"]
    ('2025-12', 0.04, 0.0479)
    """

    _inputs: ModelInputs | None = None
    """The inputs that generated the set. `write` takes its defaults from their base set."""

    @classmethod
    def holding(cls, held: HeldSet) -> "ScenarioSet":
        """Return a set with the same arrays, which are not copied."""
        return cls(held.info, {name: held[name] for name in held}, held.origin)

    @property
    def start(self) -> str | None:
        """The start month, like "2025-12". None if the set's files do not say."""
        return None if self.info.start is None else str(self.info.start)

    @property
    def curve(self) -> dict[str, float] | None:
        """The starting Treasury par yields by maturity. None if the set does not show them."""
        run = self.info.run
        if run is not None and run.par_curve is not None:
            return dict(zip(LABELS, run.par_curve, strict=True))
        has_whole_curve = set(UST_SERIES) <= set(self.names)
        if not has_whole_curve or self.info.rates != "bond" or self.info.months[0] != 0:
            return None
        month_0 = np.array([self[name][:, 0] for name in UST_SERIES])
        scenarios_start_apart = np.ptp(month_0, axis=1).any()
        if scenarios_start_apart:
            return None
        return dict(zip(LABELS, month_0[:, 0].tolist(), strict=True))

    @property
    def mrp(self) -> float | None:
        """The mean reversion point. None if the set has none, or has no manifest."""
        return None if self.info.run is None else self.info.run.mrp

    @property
    def departures(self) -> tuple[str, ...]:
        """A sentence for each way in which the set's inputs differ from the prescribed ones."""
        return self.info.departures

    @property
    def notes(self) -> tuple[str, ...]:
        """Things that are worth knowing about the set. Unlike a warning, none puts it in doubt."""
        return tuple(notes_among(self.info.all_notices()))

    def select(self, numbers: Sequence[int], progress: Progress | None = None) -> "ScenarioSet":
        """Return a set of just these scenarios, in this order."""
        return ScenarioSet.holding(super().select(numbers, progress))

    def to_frame(self, series: Names | None = None) -> "pd.DataFrame":
        """Return one series as a DataFrame, with a row per scenario and a column per month.

        A list of series, or by default all, gives a row per scenario and month: the columns
        scenario and month, then one per series.

        >>> import esg_xl
        >>> s = esg_xl.generate(202512, years=1, scenarios=2)
        >>> float(s.to_frame("UST_20y").loc[1, 0])
        0.0479
        >>> s.to_frame(["US", "MONEY"]).columns.tolist()
        ['scenario', 'month', 'US', 'MONEY']
        """
        import pandas as pd

        if isinstance(series, str) and len(parse_list(series)) == 1:
            rows = pd.Index(self.numbers, name="scenario")
            columns = pd.Index(self.months, name="month")
            return pd.DataFrame(self[series], rows, columns, copy=True)
        labels = {
            "scenario": np.repeat(self.numbers, len(self.months)),
            "month": np.tile(self.months, len(self.numbers)),
        }
        values = {name: self[name].ravel() for name in self.only(series).names}
        return pd.DataFrame({**labels, **values})

    def plot(self, series: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw a series' funnel of percentiles, on `ax` or on a new figure, and return the axes.

        >>> import esg_xl
        >>> from matplotlib.figure import Figure
        >>> s = esg_xl.generate(202512, years=5, scenarios=100)
        >>> s.plot("UST_20y", ax=Figure().subplots()).get_xlabel()
        'Year'
        """
        from esg_xl.analysis.charts import funnel
        from esg_xl.files.report.drawing import draw
        from esg_xl.jobs.analysis.stats import headline

        name = headline(self.info)[0] if series is None else self._series_or_spread(series)
        chart = funnel(self, name)
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        draw(chart, ax)
        return ax

    def write(
        self,
        out: StrPath,
        *,
        files: Names | None = None,
        digits: int | None = None,
        suffix: str | None = None,
        comment: str | None = None,
        layout: LayoutName | None = None,
        econsml_creator: str | None = None,
        econsml_time: str | None = None,
        econsml_parameters: bool | None = None,
        econsml_factory: Factory | None = None,
        overwrite: bool = False,
    ) -> list[Path]:
        """Write the set and its manifest into a folder, and return the files.

        What is not given is as in the set that this one is `like`, or else the default: "separate"
        files, 5 digits and the "esg-xl" layout. `overwrite` replaces the set with the same suffix.

        >>> import esg_xl
        >>> s = esg_xl.generate(202512, years=1, scenarios=2, series="US")
        >>> [path.name for path in s.write("out", layout="academy", suffix="_Q4")]
        ['US_Q4.csv', 'manifest.json']
        """
        from esg_xl.jobs.like import output_for
        from esg_xl.jobs.write import write_set

        output_inputs = OutputInputs(
            files=files,
            digits=digits,
            suffix=suffix,
            comment=comment,
            layout=layout,
            econsml_creator=econsml_creator,
            econsml_time=econsml_time,
            econsml_parameters=econsml_parameters,
            econsml_factory=econsml_factory,
        )
        output = replace(output_for(output_inputs, self._inputs), part_scenarios=None)
        # The generator gives the same values again, and also the draws and subsets not held here.
        source = self if self.origin is None else self.origin.only(self.names)
        written = write_set(source, out, output, overwrite=overwrite)
        for notice in written.all_notices():
            if notice not in self.info.all_notices():
                warn(notice.text, stacklevel=2)
        return written.paths

    def _series_or_spread(self, series: str) -> str:
        """Return the set's spelling of a series, which may also be the calculated spread."""
        if series.strip().lower() == SPREAD and SPREAD not in self.names:
            return SPREAD
        return self.info.series_name(series)

    def __repr__(self) -> str:
        return (
            f"<ScenarioSet: {len(self.info.numbers):,} scenarios to month "
            f"{self.info.months[-1]}; {', '.join(self.names)}>"
        )

    def _repr_html_(self) -> str:
        """Return the table of facts that a notebook shows."""
        row = '<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>'
        rows = [
            row.format(label, "<br>".join(map(html.escape, lines)))
            for label, lines in self._facts().items()
            if lines
        ]
        return f"<table><caption>ScenarioSet</caption>{''.join(rows)}</table>"

    def _facts(self) -> dict[str, Sequence[str]]:
        """Return lines of text under each label of the notebook's table."""
        months = self.info.months
        facts: dict[str, Sequence[str]] = {
            "Scenarios": [f"{len(self.info.numbers):,}"],
            "Months": [f"{months[0]} to {months[-1]}, {len(months)} times"],
        }
        if self.start is not None:
            facts["Start"] = [self.start]
        if curve := self.curve:
            rates = (f"{maturity} {percent(rate)}" for maturity, rate in curve.items())
            facts["Starting curve"] = [", ".join(rates)]
        if self.mrp is not None:
            facts["Mean reversion point"] = [percent(self.mrp)]
        facts["Series"] = [", ".join(self.names)]
        if self.info.run is not None:
            facts["Departures"] = self.departures or ["none"]
        facts["Warnings"] = self.warnings
        facts["Notes"] = self.notes
        return facts


def generate_in_memory(inputs: ModelInputs) -> ScenarioSet:
    """Check either model's inputs, and return all their scenarios in memory."""
    from esg_xl.jobs.like import open_base_set
    from esg_xl.jobs.models import generator_for

    if inputs.like is not None:
        # The base set is opened now, because it may have moved by the time of `write`.
        inputs = replace(inputs, like=open_base_set(inputs.like, inputs.model))
    held = generator_for(inputs).load(workers=worker_count(inputs.workers))
    scenarios = ScenarioSet.holding(held)
    scenarios._inputs = inputs
    return scenarios
