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


def test_every_flag_of_every_command_names_both_values(cli):
    flags = list(single_valued_flags([], _esg_xl))
    assert (["history", "import"], ["--out"]) in flags
    for words, spellings in flags:
        # The unknown flag stops the command before it does any work.
        result = cli(*words, spellings[0], "one", f"{spellings[-1]}=two", "--stop", code=2)
        assert "given-twice" in (result.error.code, *result.codes), (words, spellings)
        assert spellings[0] in result.err
        assert "'one' and 'two'" in result.err


@pytest.mark.parametrize("flags", ["--shift 1y=1% --shift 20y=2%", "--numbers 1-3 --numbers 9"])
def test_values_that_were_meant_together_are_refused(cli, tmp_path, flags):
    error = cli("generate", *flags.split(), "--out", tmp_path, code=2).error
    assert (error.code, error.field) == ("given-twice", flags.split()[0])


def test_a_script_can_still_override_its_default(cli, tmp_path):
    result = cli("generate", *SMALL_RUN, "--scenarios", 3, "--json", "--out", tmp_path)
    assert result.json["scenarios"] == 3
    assert result.err == (
        "Warning: --scenarios is given more than once, as '7' and '3'. Only the last value, '3', "
        "is used.\n"
    )


def test_the_same_value_twice_loses_nothing(cli, tmp_path):
    run = cli("generate", *SMALL_RUN, "--years", 2, "--json", "--json", "--out", tmp_path)
    assert (run.json["scenarios"], run.err) == (7, "")


def test_a_value_that_looks_like_a_flag_is_not_counted_as_one(cli, tmp_path):
    assert cli("generate", *SMALL_RUN, "--comment", "--years", "--out", tmp_path).err == ""


def test_lists_are_joined(cli, tmp_path):
    run = cli(
        "generate", *SMALL_RUN, "--series", "US", "--series", "INT", "--json", "--out", tmp_path
    )
    assert run.json["files"] == ["US.csv", "INT.csv", "manifest.json"]


@pytest.mark.parametrize(
    "flags",
    ["--set Beta1=0.006 --set beta1=0.007", "--set Correl.US.INT=0.5 --set Correl.INT.US=0.6"],
)
def test_a_parameter_is_given_once(cli, tmp_path, flags):
    assert cli("generate", *flags.split(), "--out", tmp_path, code=2).error.code == "given-twice"
