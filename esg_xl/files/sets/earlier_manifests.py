"""Gives codes to the sentences of manifests at formats 1 and 2, which stored no codes.

This is the one place that looks into a sentence. The words here are those that releases 0.1.0 and
0.2.0 wrote into users' files. They never change, however today's messages are reworded.
"""

import re
from collections.abc import Iterable, Mapping

from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.parameters import changed_parameter_code

UNKNOWN_CODE = "stored-sentence"

_WARNING_CODES = {
    "has changed since its manifest was written": "file-changed",
    "fund paths a month's return is -100% or worse": "fund-ruined",
    "the par yields imply no spot rate": "spot-rate-held",
    "a spot rate is over ten points above its par yield": "spot-rate-extreme",
}
# 0.1.0 advised importing the exclusion test's figures. They are the defaults now.
_OUTDATED_WARNING = "derived from the equity model"

_DEPARTURE_CODES = {
    "The random numbers are Philox": "philox",
    "The mean reversion point is from the Academy's 2008 formula": "mrp-by-2008-formula",
    "The mean reversion point is set to": "own-mrp",
    "The starting curve is the user's": "own-curve",
    "The starting curve differs from the history's": "own-curve",
    "The starting curve is not the history's": "own-curve",
    "The starting curve is shifted": "shifted-curve",
    "The history differs from the built-in one": "changed-history",
    "not the one that the picker": "list-not-picked",
    "had these defaults wrong": "wrong-defaults",
    "Nominal rates follow": "rate-scenario",
    "Inflation follows": "inflation-scenario",
    "stocks follow": "equity-scenario",
}
_CHANGED_PARAMETER = re.compile(r"(?P<name>[\w.]+) is ")


def earlier_warnings(sentences: Iterable[str]) -> tuple[Notice, ...]:
    """Return an earlier manifest's warnings that still hold, with their codes."""
    return tuple(
        warning(_code_of(sentence, _WARNING_CODES), sentence)
        for sentence in sentences
        if _OUTDATED_WARNING not in sentence
    )


def earlier_departures(sentences: Iterable[str]) -> tuple[Notice, ...]:
    """Return an earlier manifest's departures with their codes."""
    departures = []
    for sentence in sentences:
        code = _code_of(sentence, _DEPARTURE_CODES)
        parameter = _CHANGED_PARAMETER.match(sentence)
        if code == UNKNOWN_CODE and parameter:
            code = changed_parameter_code(parameter["name"])
        departures.append(note(code, sentence))
    return tuple(departures)


def _code_of(sentence: str, codes_by_words: Mapping[str, str]) -> str:
    for words, code in codes_by_words.items():
        if words in sentence:
            return code
    return UNKNOWN_CODE
