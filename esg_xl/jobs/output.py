"""The table of options that shape a set's files, and their checks."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from esg_xl.core.errors import InputError, shown
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.values import (
    UserValue,
    is_blank,
    parse_choice,
    parse_list,
    parse_switch,
    parse_whole,
)
from esg_xl.files.formats.layouts import LAYOUTS, describe_layouts, parse_layout
from esg_xl.jobs.options import Inputs, ValueForm, option, switch

if TYPE_CHECKING:
    from esg_xl.files.formats.writer import EconsmlChoices, Output

_LONGEST_SUFFIX = 60  # Leaves room for the folder within Windows' 260 characters.
_LONGEST_COMMENT = 10_000
_BARRED_FROM_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FACTORIES = ("BondData", "Nelson-Siegel", "LinearInterp", "NSInterp")


@dataclass(frozen=True, kw_only=True)
class OutputInputs(Inputs):
    """The inputs that shape a set's files, as the user gave them."""

    subject = "a set's files"

    files: UserValue = option(
        ValueForm.NAMES,
        "LIST",
        "The formats to write: any of separate (the default), single, draws, econsml, parquet "
        "and xlsx.",
    )
    digits: UserValue = option(
        ValueForm.WHOLE,
        "N",
        "The number of decimals, from 1 to 12. Default: 5, or as many as a stored set has.",
    )
    suffix: UserValue = option(ValueForm.TEXT, "TEXT", "Text to add to each file's name, like _Q4.")
    comment: UserValue = option(ValueForm.TEXT, "TEXT", "A comment to keep in the set's manifest.")
    layout: UserValue = option(ValueForm.CHOICE, "NAME", describe_layouts(), choices=tuple(LAYOUTS))
    econsml_creator: UserValue = option(
        ValueForm.TEXT, "TEXT", "The creator's name, to put in the EconSML file."
    )
    econsml_time: UserValue = option(
        ValueForm.TEXT,
        "TIME",
        "The time to put in the EconSML file: now, or like 2026-01-15T09:30.",
    )
    econsml_factory: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "How the EconSML file stores yield curves. Default: LinearInterp.",
        choices=_FACTORIES,
    )
    econsml_parameters: UserValue = switch("List the model's parameters in EconSML.")

    @classmethod
    def of(cls, output: "Output") -> "OutputInputs":
        """Return the inputs that would give these output choices."""
        return cls(
            files=output.files,
            digits=output.digits,
            suffix=output.suffix,
            comment=output.comment,
            layout=output.layout,
            econsml_creator=output.econsml.creator,
            econsml_time=output.econsml.time,
            econsml_factory=output.econsml.factory,
            econsml_parameters=output.econsml.parameters,
        )

    def checked(self) -> "Output":
        """Check the inputs, and return them with the default for each one that is not given."""
        # The formats load numpy, which the command line's help does not need.
        from esg_xl.files.formats.writer import Output

        files = Output.files if self.files is None else parse_files(self.files)
        econsml = self._econsml_choices(is_written="econsml" in files)
        digits = Output.digits if self.digits is None else self.digits
        layout = Output.layout if self.layout is None else self.layout
        return Output(
            files=files,
            digits=parse_whole(digits, "digits", 1, MOST_DIGITS),
            suffix=_parse_suffix(self.suffix),
            comment=_parse_text(self.comment, "comment"),
            layout=parse_layout(layout).name,
            econsml=econsml,
        )

    def _econsml_choices(self, is_written: bool) -> "EconsmlChoices":
        from esg_xl.files.formats.writer import EconsmlChoices

        creator = _parse_text(self.econsml_creator, "econsml_creator")
        time = _parse_time(self.econsml_time)
        lists_parameters = False
        if self.econsml_parameters is not None:
            lists_parameters = parse_switch(self.econsml_parameters, "econsml_parameters")
        factory = ""
        if self.econsml_factory:
            factory = parse_choice(self.econsml_factory, "econsml_factory", _FACTORIES)
        for name, value in (
            ("econsml_creator", creator),
            ("econsml_time", time),
            ("econsml_parameters", lists_parameters),
            ("econsml_factory", factory),
        ):
            if value and not is_written:
                problem = (
                    "applies only to an EconSML file. Add econsml to the files, or leave this out."
                )
                raise InputError(name, problem, code="needs-other-input")
        return EconsmlChoices(creator, time, lists_parameters, factory)


def parse_files(files: UserValue) -> tuple[str, ...]:
    """Return the names of the chosen formats, in their standard order."""
    from esg_xl.files.formats.choices import FORMATS

    chosen = {parse_choice(choice, "files", FORMATS) for choice in parse_list(files)}
    if not chosen:
        problem = f"none is chosen. Choose from: {', '.join(FORMATS)}."
        raise InputError("files", problem, code="empty")
    return tuple(name for name in FORMATS if name in chosen)


def _parse_suffix(suffix: UserValue) -> str:
    from esg_xl.files.sets.manifest import ILLEGAL_IN_NAMES

    text = "" if suffix is None else str(suffix)
    if illegal := ILLEGAL_IN_NAMES.search(text):
        raise InputError(
            "suffix",
            f"{shown(text)} holds {illegal.group()!r}, which Windows allows in no file name. "
            "Use letters, digits, - or _.",
            code="illegal-name",
        )
    if len(text) > _LONGEST_SUFFIX:
        problem = f"is too long. Use at most {_LONGEST_SUFFIX} characters."
        raise InputError("suffix", problem, code="too-long")
    return _parse_text(text, "suffix")


def _parse_text(value: UserValue, field: str) -> str:
    text = "" if value is None else str(value)
    if len(text) > _LONGEST_COMMENT or _BARRED_FROM_XML.search(text):
        problem = f"must be plain text of at most {_LONGEST_COMMENT:,} characters. Type it again."
        raise InputError(field, problem, code="not-plain-text")
    return text


def _parse_time(value: UserValue) -> str:
    """Return a time in ISO 8601. "now" becomes the time, so that the set can be made again."""
    if is_blank(value):
        return ""
    text = str(value).strip()
    if text.lower() == "now":
        return dt.datetime.now().astimezone().isoformat(timespec="seconds")
    try:
        return dt.datetime.fromisoformat(text).isoformat(timespec="seconds")
    except ValueError:
        problem = f"{shown(value)} is not a time. Write now, or like 2026-01-15T09:30."
        raise InputError("econsml_time", problem, code="not-a-time") from None
