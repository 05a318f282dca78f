"""A set seen with other series or fewer times: renamed funds, blends, and a longer time step."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.blends import Blend
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ChunkTask, ScenarioSource

Recipe = str | Blend
"""How a series is made: the source's series of this name, or a blend of the source's funds."""


class ReshapedSet(ScenarioSource):
    """The scenarios of another source, with the series and months that `info` lists.

    Blends are made from all the source's times, before any time is left out.
    """

    def __init__(
        self, source: ScenarioSource, recipes: Mapping[str, Recipe], info: SetInfo
    ) -> None:
        self.info = info
        self._source = source
        self._recipes = recipes
        self._columns = [source.info.column(month) for month in info.months]

    def chunk_size(self) -> int:
        return self._source.chunk_size()

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        recipes = {name: self._recipes[name] for name in names}
        for task in self._source.tasks(ingredients(recipes), size):
            yield partial(self._reshape, task, recipes)
        # A GOES file may have shown only now which scenarios it holds, and whether some are lost.
        whole = self._source.info
        warnings = tuple(dict.fromkeys([*self.info.warnings, *whole.warnings]))
        self.info = replace(self.info, numbers=whole.numbers, warnings=warnings)

    def _reshape(self, task: ChunkTask, recipes: Mapping[str, Recipe]) -> Chunk:
        chunk = task()
        series = {}
        for name, recipe in recipes.items():
            values = (
                chunk.series[recipe] if isinstance(recipe, str) else recipe.wealth(chunk.series)
            )
            series[name] = self._at_kept_months(values)
        return replace(chunk, series=series)

    def _at_kept_months(self, values: Floats) -> Floats:
        if len(self._columns) == values.shape[1]:
            return values
        return np.ascontiguousarray(values[:, self._columns])


def ingredients(recipes: Mapping[str, Recipe]) -> list[str]:
    """Return the source's series that these recipes need, each once."""
    needed: list[str] = []
    for recipe in recipes.values():
        needed += [recipe] if isinstance(recipe, str) else list(recipe.weights)
    return list(dict.fromkeys(needed))


def up_to_month(source: ScenarioSource, last_month: int) -> ScenarioSource:
    """Return a source without its times after a month. A stored set may then skip those rows."""
    months = [month for month in source.info.months if month <= last_month]
    if len(months) == len(source.info.months):
        return source
    shortened = source.shortened(len(months))
    if shortened is not None:
        return shortened
    unchanged = {name: name for name in source.info.names}
    return ReshapedSet(source, unchanged, replace(source.info, months=tuple(months)))
