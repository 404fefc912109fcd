"""The manual's snippets, run as a reader would: page by page, in an empty folder.

Blocks marked `sh` and `python` are run, and a block with `title="NAME"` is saved as that file.
"""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import emograph
from emograph.config.keys import describe_keys
from emograph.graph.queries import named_queries

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def program_of(page):
    """One Python program, so that the page's snippets share their names and nothing else does."""
    lines = []
    for language, title, code in BLOCK.findall(text_of(page)):
        if title:
            lines.append(f"__import__('pathlib').Path({title!r}).write_text({code!r}, 'utf-8')")
        elif language == "sh":
            shell = ["bash", "-euo", "pipefail", "-c", code]
            lines.append(f"__import__('subprocess').run({shell!r}, check=True)")
        elif language == "python":
            lines.append(code)
    return "\n".join(lines)


@pytest.mark.parametrize("page", list(filter(program_of, PAGES)), ids=lambda page: page.name)
def test_the_snippets_run(page, server, tmp_path):
    (tmp_path / "page.py").write_text(program_of(page), encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr


def test_the_readmes_links_lead_somewhere():
    """MkDocs checks those of the other pages."""
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text_of("README.md")):
        assert (ROOT / target).exists(), target


def test_the_readme_fits_two_screens():
    assert len(text_of("README.md").splitlines()) <= 75


def test_the_reference_has_every_public_name():
    listed = set(re.findall(r"^::: emograph\.(\w+)$", text_of("docs/api.md"), re.MULTILINE))
    assert set(emograph.__all__) - listed == {"__version__"}


def test_every_public_function_describes_its_arguments():
    lacking = {}
    for module in (emograph, emograph.analysis, emograph.config):
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                text = re.split(r"Args:\n", function.__doc__ or "", maxsplit=1)[1:]
                described = re.findall(r"^\s+([\w*, ]+):", "".join(text), re.MULTILINE)
                words = set(re.findall(r"\w+", " ".join(described)))
                if "Keyword Args:" in (function.__doc__ or ""):
                    words.add("options")
                if missing := set(inspect.signature(function).parameters) - words:
                    lacking[name] = missing
    assert lacking == {}


def test_the_model_page_has_the_configs_own_table():
    row = "| `{key}` | {symbol} | {default} | {range} | {origin} | {meaning} |\n"
    table = "".join(row.format(**key) for key in describe_keys())
    assert table in text_of("docs/model.md"), f"Put this table into docs/model.md:\n{table}"


def test_the_cypher_page_lists_every_query():
    assert [name for name in named_queries() if f"`{name}`" not in text_of("docs/cypher.md")] == []
