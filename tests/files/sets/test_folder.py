"""A set appears whole or not at all."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import esg_xl
from esg_xl.files import atomic
from esg_xl.files.formats.writer import StreamWriter
from esg_xl.files.sets.lock import folder_lock
from tests.support import SMALL_RUN, contents, python

AGAIN = ("generate", "--years", "1", "--scenarios", "900", "--overwrite", "--out")


@pytest.fixture
def earlier(cli, tmp_path):
    """A folder with a set and a user's own file, which must be the same after the test."""
    out = tmp_path / "Q4 résultats"
    cli("generate", *SMALL_RUN, "--files", "single", "--out", out)
    (out / "notes.txt").write_text("mine")
    before = contents(out)
    yield out
    assert contents(out) == before


def test_a_set_is_replaced_only_on_request(cli, earlier):
    assert "--overwrite" in cli("generate", *SMALL_RUN, "--out", earlier, code=2).err


def test_replacing_takes_the_leftovers_and_nothing_else(cli, earlier, tmp_path):
    out = shutil.copytree(earlier, tmp_path / "copy")
    cli(*AGAIN, out)
    assert set(contents(earlier)) - set(contents(out)) == {"UST.csv"}
    assert esg_xl.verify(out).files == 19


def test_a_full_disk(cli, earlier, monkeypatch):
    write = StreamWriter.write

    def fill_up(self, text):
        if self.written > 1000:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(self, text)

    monkeypatch.setattr(StreamWriter, "write", fill_up)
    assert cli(*AGAIN, earlier, "--years", "30", code=2).error.code == "disk-full"


def test_too_little_space_is_seen_before_starting(cli, earlier):
    arguments = ("--rng", "philox", "--scenarios", "100000000", "--years", "150", "--digits", "12")
    assert "MB free" in cli(*AGAIN, earlier, *arguments, code=2).err


@pytest.mark.parametrize("locked", ["manifest.json", "AGGR.csv", "UST.csv"])
def test_a_file_open_in_excel(cli, earlier, monkeypatch, locked):
    replace = Path.replace

    def as_on_windows(source, target):
        if earlier / locked in (source, target):
            raise PermissionError(errno.EACCES, "in use", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(atomic, "_RETRY_WAITS", (0,))
    assert f"{locked} is locked" in cli(*AGAIN, earlier, code=2).err


def test_a_read_only_set_can_be_replaced_again_and_again(cli, tmp_path, monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & 0o200:
            raise PermissionError(errno.EACCES, "read-only", path)
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", as_on_windows)
    for _ in range(3):
        cli(*AGAIN, tmp_path)
        (tmp_path / "US.csv").chmod(0o400)
    assert len(contents(tmp_path)) == 20


def test_a_second_run_into_the_same_folder(cli, earlier):
    with folder_lock(earlier):
        assert cli(*AGAIN, earlier, code=2).error.code == "folder-in-use"


DIE_AT_MOVE = """
import os, sys
from esg_xl.cli import run
from esg_xl.files.sets import folder
moves, move = iter(range(int(sys.argv[1]), -1, -1)), folder.move
folder.move = lambda *paths: move(*paths) if next(moves) else os._exit(9)
run(sys.argv[2:])
"""


# One move for the plan, 11 out and 20 in.
@pytest.mark.parametrize("moves", [1, 2, 7, 12, 13, 25, 31])
def test_a_kill_in_mid_swap_is_undone_even_if_the_undoing_is_killed(earlier, moves):
    assert python(DIE_AT_MOVE, moves, *AGAIN, earlier).returncode == 9
    assert (earlier / "manifest.json").exists() == (moves == 1)
    python(DIE_AT_MOVE, 3, "verify", earlier)
    assert esg_xl.verify(earlier)


PAUSE_AT_PROGRESS = """
import contextlib, signal, sys, time
from esg_xl.cli import main, show
signal.signal(signal.SIGINT, signal.default_int_handler)
def pause(done, total):
    print("writing", flush=True)
    if sys.stdin.readline():
        signal.raise_signal(signal.SIGINT)
show.progress_bar = lambda label: contextlib.nullcontext(pause)
main()
"""


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_stopping_while_the_files_are_written(cli, earlier, how):
    command = [sys.executable, "-c", PAUSE_AT_PROGRESS, *AGAIN, earlier, "--years", "30"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        assert process.stdout.readline() == "writing\n"
        if how == "kill":
            process.send_signal(signal.SIGTERM)
            process.wait()
            assert esg_xl.verify(earlier)
            cli("generate", "--out", earlier, code=2)  # The next run clears the debris.
        else:
            assert "Traceback" not in process.communicate("now\n")[1]
            assert process.returncode == 130


@pytest.mark.parametrize("name", ["../victim.txt", "..\\victim.txt", ".."])
def test_a_manifest_cannot_have_files_deleted_elsewhere(cli, tmp_path, name):
    out = tmp_path / "set"
    cli("generate", *SMALL_RUN, "--out", out)
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["files"][name] = manifest["files"]["US.csv"]
    (out / "manifest.json").write_text(json.dumps(manifest))
    assert cli(*AGAIN, out, code=2).error.code == "damaged-manifest"


def test_another_programs_manifest_is_never_replaced(cli, tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "theirs"}')
    cli(*AGAIN, tmp_path, code=2)
    assert contents(tmp_path) == {"manifest.json": b'{"name": "theirs"}'}
