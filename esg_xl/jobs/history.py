"""The history that a run uses, and the look-ups on it."""

from os import PathLike

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_choice
from esg_xl.models.academy.mean_reversion import FORMULAS, MeanReversion, mean_reversion
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.history import History, builtin_history


def load_history(history: object = None) -> History:
    """The built-in history, extended by a rate file or a list of them."""
    if history is None:
        return builtin_history()
    if isinstance(history, History):
        return history
    from esg_xl.jobs.history_import import history_from_files

    paths = history if isinstance(history, list | tuple) else [history]
    if not all(isinstance(path, str | PathLike) for path in paths):
        raise InputError("history", "must be a rate file's path, or a list of them.")
    return history_from_files([str(path) for path in paths])


def mrp_parts(start: object, formula: object = "naic", history: object = None) -> MeanReversion:
    return mean_reversion(
        load_history(history), parse_month(start), parse_choice(formula, "formula", FORMULAS)
    )


def month_end_curve(month: object, history: object = None) -> dict[str, float]:
    rates = load_history(history).curve(parse_month(month, "month"), "month")
    return dict(zip(LABELS, rates, strict=True))
