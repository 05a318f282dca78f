"""The Python door is as wide as the command line, and an editor can see through it."""

import doctest
import inspect
import typing

import pytest

import esg_xl
from esg_xl import ScenarioSet, cli

# Flags that are about the terminal or the cluster.
COMMAND_LINE_ONLY = {"json", "scheduler", "wait_for_workers"}
# In Python a set that needs these is opened with `read` first.
READING = {"set_step": "step", "set_suffix": "suffix", "set_rates": "rates"}
READING |= {"growth_factors": "growth_factors"}
# Each command's functions. `workbook` and its like belong to the Excel door.
FUNCTIONS = {
    "generate": [esg_xl.generate, ScenarioSet.write],
    "fsm": [esg_xl.fsm.generate, ScenarioSet.write],
    "convert": [esg_xl.read, ScenarioSet.write],
    "pick": [esg_xl.pick, ScenarioSet.write],
    "stats": [esg_xl.stats, esg_xl.correlations],
}
for name in esg_xl.__all__:
    if name.replace("_", "-") in cli._COMMANDS:
        FUNCTIONS.setdefault(name.replace("_", "-"), [getattr(esg_xl, name)])
PUBLIC = [f for f in map(esg_xl.__getattr__, esg_xl.__all__) if inspect.isfunction(f)]
PUBLIC += [esg_xl.fsm.generate, ScenarioSet.write, ScenarioSet.to_frame, ScenarioSet.plot]


@pytest.mark.parametrize("function", PUBLIC, ids=lambda f: f"{f.__module__}.{f.__name__}")
def test_arguments_are_named_and_typed_and_there_is_an_example(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    assert not [p for p in parameters if p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    assert not [p for p in parameters if p.annotation in (p.empty, object, typing.Any)]
    assert doctest.DocTestParser().get_examples(function.__doc__)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_commands_flags_are_its_functions_keywords(name):
    command = cli._esg_xl.get_command(None, name)
    options = [p.opts[0] for p in command.params if p.opts[0].startswith("--")]
    flags = {option[2:].replace("-", "_") for option in options} - COMMAND_LINE_ONLY
    parameters = {n: p for f in FUNCTIONS[name] for n, p in inspect.signature(f).parameters.items()}
    names = {f.__name__ for f in FUNCTIONS[name]}
    assert flags - {*parameters, *READING, *names} <= {"workers"} - {*parameters}
    keywords = {n for n, p in parameters.items() if p.kind is p.KEYWORD_ONLY and n != "progress"}
    assert keywords <= flags | {READING.get(flag) for flag in flags}


def test_a_mistyped_keyword_is_explained():
    with pytest.raises(esg_xl.InputError, match="Did you mean subset"):
        esg_xl.generate(subsets=50)
    with pytest.raises(TypeError, match="write"):
        esg_xl.generate(digits=6)
