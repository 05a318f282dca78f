"""No flag that is given twice loses a value in silence."""

import click
import pytest

from esg_xl.cli import _esg_xl
from tests.support import SMALL_RUN


def single_valued_flags(words, command):
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from single_valued_flags([*words, name], command.get_command(None, name))
    for flag in command.params:
        if isinstance(flag, click.Option) and not (flag.is_flag or flag.multiple):
            yield words, flag.opts


def test_every_flag_of_every_command_refuses_two_values(cli):
    flags = list(single_valued_flags([], _esg_xl))
    assert (["history", "import"], ["--out"]) in flags
    for words, spellings in flags:
        error = cli(*words, spellings[0], "one", f"{spellings[-1]}=two", code=2).error
        assert (error.code, error.field) == ("given-twice", spellings[0]), words
        assert "'one' and 'two'" in error.problem


def test_the_same_value_twice_loses_nothing(cli, tmp_path):
    run = cli("generate", *SMALL_RUN, "--years", 2, "--json", "--json", "--out", tmp_path)
    assert run.json["scenarios"] == 7


def test_a_value_that_looks_like_a_flag_is_not_counted_as_one(cli, tmp_path):
    assert cli("generate", *SMALL_RUN, "--comment", "--years", "--out", tmp_path).error is None


def test_lists_are_joined(cli, tmp_path):
    run = cli("generate", *SMALL_RUN, "--series", "US", "--series", "INT", "--json", "--out", tmp_path)
    assert run.json["files"] == ["US.csv", "INT.csv", "manifest.json"]


@pytest.mark.parametrize(
    "flags",
    ["--set Beta1=0.006 --set beta1=0.007", "--set Correl.US.INT=0.5 --set Correl.INT.US=0.6"],
)
def test_a_parameter_is_given_once(cli, tmp_path, flags):
    assert cli("generate", *flags.split(), "--out", tmp_path, code=2).error.code == "given-twice"
