"""Tables of options. Each input is declared once, as a field of a dataclass.

The command line's flags, the columns of a runs table, and what --like keeps all come from these
tables. This module imports nothing heavy, because the command line needs it to show its help.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

from esg_xl.core.errors import InputError, suggestion
from esg_xl.core.months import STEPS
from esg_xl.core.notices import Notice
from esg_xl.core.values import StrPath, UserValue

if TYPE_CHECKING:
    from esg_xl.files.sets.manifest import Manifest
    from esg_xl.jobs.parameters import Changes, ParameterSource
    from esg_xl.scenarios.source import ScenarioSource
    from esg_xl.treasury.history import History

BLENDS_HELP = "Add your own funds, from a table with a row of weights for each."

OptionValue: TypeAlias = Any
"""The value of an option that is looked up by name. Its field in the table has the real type."""


@dataclass(frozen=True)
class BaseSet:
    """The set that a run takes its inputs and scenario numbers from, as `like` names it."""

    name: str
    """What messages call the set: its folder's name and its suffix."""
    manifest: "Manifest"
    notices: tuple[Notice, ...] = ()
    """What the user should know about how the set was found."""


AnyBaseSet: TypeAlias = "StrPath | BaseSet | ScenarioSource"
"""What `like` may be: a folder, a manifest, or a set that is already open."""


class ValueForm(Enum):
    """The form of an option's value. It tells each interface how to take the value."""

    SWITCH = auto()
    WHOLE = auto()
    """A whole number."""
    MONTH = auto()
    RATE = auto()
    CHOICE = auto()
    """One of the option's `choices`."""
    TEXT = auto()
    NAMES = auto()
    """Names with commas between them. On the command line, the flag may also be repeated."""
    LIST = auto()
    """Numbers or rates with commas between them."""
    SHIFT = auto()
    """One rate, or rates by maturity."""
    FILE = auto()
    FILES = auto()
    """One file or several. On the command line, the flag is repeated."""
    SET = auto()
    """A scenario set."""
    CHANGES = auto()
    """Parameters as NAME=VALUE. On the command line, the flag is repeated."""


class Kept(Enum):
    """How a run that is based on a stored set gets an option that the user leaves out."""

    AS_STORED = auto()
    """It is the base set's setting of the same name."""
    BY_RULE = auto()
    """The model's like.py works it out, because it depends on other inputs."""
    NEVER = auto()
    """It says nothing about the scenarios."""


@dataclass(frozen=True)
class Option:
    """One input, as every interface knows it."""

    form: ValueForm
    metavar: str
    """What the help shows after the flag, such as MONTH."""
    help: str
    choices: Sequence[str] = ()
    kept: Kept = Kept.AS_STORED
    name: str = ""
    """The keyword in Python, and the heading in a runs table."""

    @property
    def flag(self) -> str:
        """The flag on the command line, such as --pick-at."""
        return "--" + self.name.replace("_", "-")

    @property
    def is_repeatable(self) -> bool:
        """Whether the flag may be given several times."""
        return self.form in (ValueForm.NAMES, ValueForm.FILES, ValueForm.CHANGES)


def option(
    form: ValueForm,
    metavar: str,
    help: str,
    *,
    choices: Sequence[str] = (),
    kept: Kept = Kept.AS_STORED,
) -> OptionValue:
    """Declare a field of a table as an option. It is None unless the user gives it."""
    return field(default=None, metadata={Option: Option(form, metavar, help, choices, kept)})


def switch(help: str, *, kept: Kept = Kept.AS_STORED) -> OptionValue:
    """Declare a field of a table as an option that is on or off."""
    return option(ValueForm.SWITCH, "", help, kept=kept)


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """A table of options, holding one user's values for them. The values are not yet checked."""

    subject: ClassVar[str]
    """What the options are inputs of, for messages."""

    @classmethod
    def options(cls) -> list[Option]:
        """Return the table's options in order."""
        return [replace(each.metadata[Option], name=each.name) for each in fields(cls)]

    @classmethod
    def names(cls) -> list[str]:
        """Return the names of the table's options in order."""
        return [each.name for each in fields(cls)]

    @classmethod
    def from_flags(cls, flags: Mapping[str, OptionValue]) -> Self:
        """Return the inputs for values by name. A name that is not in the table is refused."""
        known = cls.names()
        for name in sorted(flags):
            if name not in known:
                problem = f"is not an input of {cls.subject}.{suggestion(name, known)}"
                raise InputError(name, problem, code="unknown-input")
        return cls(**flags)

    def given(self) -> dict[str, OptionValue]:
        """Return the values that the user gave, by name."""
        values = {name: getattr(self, name) for name in self.names()}
        return {name: value for name, value in values.items() if value is not None}

    def filled_from(self, defaults: Self) -> Self:
        """Return these inputs, with the values of `defaults` in place of any that are not given."""
        return replace(defaults, **self.given())


@dataclass(frozen=True, kw_only=True)
class ModelInputs(Inputs):
    """The options that both models have."""

    model: ClassVar[str]
    """The name of the model that takes these inputs."""

    start: UserValue = option(
        ValueForm.MONTH,
        "MONTH",
        "The valuation month, like 202512. For generate, the default is the latest month in the "
        "history.",
    )
    years: UserValue = option(
        ValueForm.WHOLE,
        "N",
        "The years to project, from 1 to 150. Default: 30 for generate, and 50 for fsm.",
    )
    step: UserValue = option(
        ValueForm.CHOICE,
        "STEP",
        "The time step to write: monthly (the default), quarterly, semiannual or annual.",
        choices=tuple(STEPS),
    )
    curve: UserValue = option(
        ValueForm.LIST,
        "TEN,RATES",
        "Your own starting curve: ten Treasury rates, from 3 months to 30 years.",
        kept=Kept.BY_RULE,
    )
    seed: UserValue = option(
        ValueForm.WHOLE,
        "N",
        "The seed of the random numbers, for --rng philox and for fsm. Default: 0.",
        kept=Kept.BY_RULE,
    )
    params: "ParameterSource | None" = option(
        ValueForm.FILE,
        "FILE",
        "Take the parameters from a file. `esg-xl params` prints one to start from.",
        kept=Kept.BY_RULE,
    )
    set: "Changes | None" = option(
        ValueForm.CHANGES,
        "NAME=VALUE",
        "Change one parameter, like Beta1=0.006. You may repeat this flag.",
        kept=Kept.BY_RULE,
    )
    history: "StrPath | Sequence[StrPath] | History | None" = option(
        ValueForm.FILES,
        "FILE",
        "Add the Treasury rates in this file to the built-in history.",
        kept=Kept.BY_RULE,
    )
    workers: UserValue = option(
        ValueForm.WHOLE,
        "N",
        "The number of processor cores to use. Default: all of them.",
        kept=Kept.NEVER,
    )
    like: "AnyBaseSet | None" = option(
        ValueForm.SET,
        "SET",
        "Base the run on this set, with its inputs and scenario numbers. Any other flag "
        "overrides the set's input.",
        kept=Kept.NEVER,
    )
    series: UserValue = option(
        ValueForm.NAMES, "LIST", "Keep only these series, like UST_20y,US.", kept=Kept.BY_RULE
    )

    def changes_the_base_set(self) -> bool:
        """Return whether any input asks for other values than the set that `like` names has."""
        for name, value in self.given().items():
            is_switched_off = value is False
            if name not in ("like", "series", "workers") and not is_switched_off:
                return True
        return False
