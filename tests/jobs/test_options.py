"""The tables of options agree with the Python functions, and with what a manifest stores."""

import inspect
import typing
from pathlib import Path

import pytest

import esg_xl
from esg_xl import ScenarioSet
from esg_xl.api import academy, fsm, values
from esg_xl.jobs import like
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.options import Kept, ValueForm
from esg_xl.jobs.output import OutputInputs
from tests.support import refused

FUNCTIONS = {
    AcademyInputs: academy.generate,
    FsmInputs: fsm.generate,
    OutputInputs: ScenarioSet.write,
}
# What each form of option must accept in Python.
TYPES = {
    ValueForm.SWITCH: bool,
    ValueForm.WHOLE: int,
    ValueForm.MONTH: values.MonthLike,
    ValueForm.RATE: values.Rate,
    ValueForm.TEXT: str,
    ValueForm.NAMES: values.Names,
    ValueForm.LIST: str,
    ValueForm.SHIFT: values.Shift,
    ValueForm.FILE: values.StrPath,
    ValueForm.FILES: values.RateFiles,
    ValueForm.SET: values.StrPath | ScenarioSet,
    ValueForm.CHANGES: values.Changes,
}
each_table = pytest.mark.parametrize("table", FUNCTIONS)


def members(annotation):
    is_union = typing.get_origin(annotation) in (typing.Union, type(int | str))
    return set(typing.get_args(annotation)) if is_union else {annotation}


@each_table
def test_the_python_function_has_each_option_with_its_type(table):
    parameters = inspect.signature(FUNCTIONS[table]).parameters
    assert set(parameters) - {"self", "out", "overwrite"} == set(table.names())
    for option in table.options():
        accepted = members(parameters[option.name].annotation) - {type(None)}
        if option.form is ValueForm.CHOICE:
            (literal,) = accepted
            assert set(typing.get_args(literal)) == set(option.choices), option.name
        else:
            assert members(TYPES[option.form]) <= accepted, option.name


@pytest.mark.parametrize(("table", "module"), [(AcademyInputs, academy), (FsmInputs, fsm)])
def test_generate_passes_on_each_keyword(table, module, monkeypatch):
    monkeypatch.setattr(module, "generate_in_memory", lambda inputs: inputs)
    keywords = {name: f"the {name}" for name in table.names()}
    assert module.generate(**keywords).given() == keywords


def test_write_passes_on_each_keyword(monkeypatch):
    def stop(output_inputs, _):
        raise LookupError(output_inputs.given())

    monkeypatch.setattr(like, "output_for", stop)
    keywords = {name: f"the {name}" for name in OutputInputs.names()}
    with pytest.raises(LookupError) as stopped:
        esg_xl.generate(202512, years=1, scenarios=1).write("unused", **keywords)
    assert stopped.value.args == (keywords,)


@pytest.mark.parametrize(
    ("table", "inputs"),
    [
        (AcademyInputs, {"start": 202412, "step": "annual", "rates": "spot", "scenarios": 2}),
        (FsmInputs, {"iterations": 2, "sampling": "monte-carlo", "rate_scenario": "ny2"}),
    ],
)
def test_like_keeps_what_the_table_says_it_keeps(table, inputs):
    base = FUNCTIONS[table](years=2, **inputs)
    changed = FUNCTIONS[table](like=base, years=1)
    kept = {option.name for option in table.options() if option.kept is Kept.AS_STORED}
    before, after = base.info.run.to_json(), changed.info.run.to_json()
    assert {name for name in kept if before[name] != after[name]} == {"years"}


def test_the_output_inputs_give_back_their_output():
    typed = OutputInputs(
        files="econsml",
        digits=7,
        suffix="_a",
        comment="b",
        layout="academy",
        econsml_creator="c",
        econsml_time="2026-01-15T09:30",
        econsml_factory="LinearInterp",
        econsml_parameters=True,
    )
    assert set(typed.given()) == set(OutputInputs.names())
    assert OutputInputs.of(typed.checked()).checked() == typed.checked()


@pytest.mark.parametrize("name", ["like", "params", "subsets_file"])
@pytest.mark.parametrize("value", [5, [Path("a"), Path("b")]])
def test_a_value_of_the_wrong_type_is_refused_plainly(name, value):
    with refused("wrong-type", name):
        esg_xl.generate(202512, years=1, subset=50, **{name: value})
