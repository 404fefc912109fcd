"""Run folders and exports, whatever happens while they are written."""

import errno
import json
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

import emograph
from emograph.files.folder import FolderWriter, read_folder, write_folder
from tests.support.cli import COMMAND
from tests.support.histories import BUSY, assert_same, odd_log


@pytest.fixture
def folder(tmp_path):
    write_folder(odd_log(), tmp_path / "Zoë's run")
    return tmp_path / "Zoë's run"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".lock"}


def test_a_log_comes_back_whole(folder):
    assert_same(read_folder(folder), odd_log())


def test_a_write_that_stops_at_any_rename_leaves_one_whole_run(folder, monkeypatch):
    new, rename, outcomes = emograph.simulate(BUSY, steps=20), Path.replace, set()
    for allowed in range(8):
        write_folder(odd_log(), folder, replace=True)
        renames = count()

        def failing(path, target, allowed=allowed, renames=renames):
            if next(renames) >= allowed:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return rename(path, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", failing)
            try:
                write_folder(new, folder, replace=True)
                expected = new
            except emograph.FileError:
                expected = odd_log()
        assert_same(read_folder(folder), expected)
        outcomes.add(expected.kind)
    assert outcomes == {"log", "simulation"}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file sizes")
@pytest.mark.parametrize("name", ["old.csv", "old.parquet", "old.graphml", "old/"])
@pytest.mark.slow
def test_a_real_lack_of_room_leaves_the_earlier_export_whole(tmp_path, name):
    import resource

    emograph.run(steps=200, out=tmp_path / "run")
    emograph.export(odd_log(), f"{tmp_path}/out/{name}")
    place = (tmp_path / "out" / name / "x").parent if name.endswith("/") else tmp_path / "out"
    before = contents(place)
    done = subprocess.run(
        [*COMMAND, "export", tmp_path / "run", f"{tmp_path}/out/{name}", "--replace"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr[:19]) == (2, "Error: Cannot write")
    assert contents(place) == before


@pytest.mark.parametrize(
    ("file", "change", "cause"),
    [
        ("actions.parquet", lambda old: old[:-9], "missing, damaged or edited"),
        ("run.json", lambda old: old[:-9], "missing, damaged or edited"),
        ("run.json", lambda old: b"{}", "not written by emograph"),
        ("run.json", lambda old: json.dumps({**json.loads(old), "format": 3}).encode(), "Upgrade"),
    ],
)
def test_a_folder_that_cannot_be_trusted_is_refused(folder, file, change, cause):
    (folder / file).write_bytes(change((folder / file).read_bytes()))
    with pytest.raises(emograph.FileError, match=cause):
        read_folder(folder)


def test_nothing_is_overwritten_unasked(folder, tmp_path):
    with pytest.raises(emograph.RunError, match="already holds a run"):
        emograph.run(steps=1, out=folder)
    with pytest.raises(emograph.FileError, match="holds other files"):
        emograph.run(steps=1, out=tmp_path, replace=True)
    with pytest.raises(emograph.FileError, match="part of a run folder"):
        emograph.export(folder, folder / "actions.parquet")
    assert_same(read_folder(folder), odd_log())


def test_a_second_writer_is_refused(folder):
    with (
        FolderWriter.claim(folder, replace=True),
        pytest.raises(emograph.RunError, match="Another"),
    ):
        write_folder(odd_log(), folder, replace=True)


def test_deleting_spares_the_users_own_files(folder):
    (folder / "notes.txt").write_text("mine")
    emograph.delete(folder)
    assert contents(folder) == {"notes.txt": b"mine"}
