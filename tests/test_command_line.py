"""What holds for the command as a whole, and the main job from start to end."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest
import typer.main

import emograph
from emograph.cli.app import app
from emograph.cli.help import TASKS
from emograph.errors import Spelling
from tests.support.cli import COMMAND, emograph_json
from tests.support.cli import emograph as command
from tests.support.database import environment_of
from tests.support.histories import odd_log

pytestmark = pytest.mark.slow


def test_help_has_a_valid_example_of_every_command():
    group = typer.main.get_command(app)
    examples = [example.split() for task in TASKS.values() for example in task]
    assert sorted(words[0] for words in examples) == sorted(group.commands)
    for name, *words in examples:
        group.commands[name].make_context(name, words)
    shown = command("--help").stdout
    assert shown.index("Start here") < shown.index("forecast forum.csv") < shown.index("replicate")
    assert max(map(len, shown.splitlines())) <= 80


def test_errors_name_arguments_in_python_and_flags_on_the_command_line(tmp_path, monkeypatch):
    (tmp_path / "log.csv").write_text("user,thread,date\nal,1,01/02/2024\n")
    assert "--date-order" in command("inspect", tmp_path / "log.csv", code=2).stderr
    monkeypatch.setattr(Spelling, "flags", False)
    with pytest.raises(emograph.EmographError, match="date_order") as refusal:
        emograph.read_log(tmp_path / "log.csv")
    assert " --" not in str(refusal.value)


def test_help_imports_nothing_heavy():
    code = "import sys, emograph.cli.app; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "numba", "neo4j", "pydantic"}


@pytest.mark.parametrize("arguments", [["query"], ["config", "--json"], ["--help"]])
def test_output_that_nobody_reads_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert "Error" not in done.stderr
    assert "Exception" not in done.stderr


def test_a_terminal_without_greek_letters_is_no_obstacle():
    assert "decay" in command("config", "--keys", env={"PYTHONIOENCODING": "ascii"}).stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run"], "--name for Neo4j, or --out"),
        (["run", "none.toml", "--out", "a"], "No such file"),
        (["run", "--out", "a", "--steps", "2 months"], "not a duration"),
        (["run", "--out", "a", "--set", "attention"], "KEY=VALUE"),
        (["run", "--out", "a", "--seed", "-1"], "A seed is a whole number"),
        (["export", "a", "a.docx"], "Cannot tell a format"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_nothing(tmp_path, arguments, cause):
    done = command(*arguments, code=2, cwd=tmp_path)
    assert (done.stdout, len(done.stderr.splitlines())) == ("", 1)
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_only(tmp_path):
    assert command("run", "--out", tmp_path / "a", "--steps", 300).stderr == ""
    screen, terminal = os.openpty()
    arguments = [*COMMAND, "run", "--out", tmp_path / "b", "--steps", "300"]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=terminal, env=environment):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while part := os.read(screen, 4096):
                shown += part
    os.close(screen)
    assert all(word in shown for word in (b"step 300", b"users", b"posts", b"mood"))


def test_the_demo_can_be_repeated_and_spares_a_run_of_its_name(server, tmp_path):
    emograph.save(odd_log(), "demo", server=server)
    options = {"env": environment_of(server), "cwd": tmp_path}
    first = command("demo", "--steps", "1d", **options)
    assert "explore demo-2" in first.stdout
    assert "simulated users acted" in first.stdout
    second = emograph_json("demo", "--steps", 300, **options)
    assert (second["run"]["name"], second["run"]["step"]) == ("demo-2", 300)
    assert len(second["communities"]) > 1
    assert "demo-2" in (tmp_path / "emograph-demo.html").read_text(encoding="utf-8")
    assert emograph.describe("demo", server=server).kind == "log"
