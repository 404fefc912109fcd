import html

import pytest

import emograph
from emograph.app import tasks
from emograph.errors import RunError
from emograph.runs.effects import effects
from tests.app.client import MARKUP


@pytest.mark.slow
def test_the_effects_are_the_librarys_with_a_page_kept_apart_from_the_app(client, forum, history):
    client.post("/ask/effects", {"run": forum})
    job = client.finished_job()
    expected = effects(history)
    assert job.result == {"sentences": expected.sentences, "caveats": expected.caveats}
    shown = client.page("/ask", run=forum).text
    assert expected.sentences[0] in html.unescape(shown)
    page = client.page(f"/answers/{job.id}")
    assert page.headers["Content-Security-Policy"].startswith("sandbox allow-scripts ")
    assert "allow-same-origin" not in page.headers["Content-Security-Policy"]
    assert expected.sentences[0] in html.unescape(page.text)
    assert MARKUP not in shown + page.text
    assert "attachment" in client.page(f"/answers/{job.id}", save="").headers["Content-Disposition"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("question", "options"),
    [("forecast", {"horizon": "1d", "seeds": 32, "backtest": False}), ("report", {})],
)
def test_an_answer_has_sentences_and_a_page(server, forum, tmp_path, question, options):
    answer = tasks.ask(forum, server, question, str(tmp_path / "page.html"), **options)
    assert answer["sentences"]
    assert forum in html.unescape((tmp_path / "page.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("form", "why"),
    [
        ({"horizon": "99w", "kind": "hide"}, "from the list"),
        ({"horizon": "1d", "kind": "hide", "hide.share": "2"}, "share"),
        ({"horizon": "1d", "kind": "mine"}, "not among"),
    ],
)
def test_a_bad_what_if_is_refused_before_a_job_starts(client, forum, form, why):
    before = client.app.workspace.jobs.listed()
    assert why in client.post("/ask/what_if", {"run": forum, **form})["error"]
    assert client.app.workspace.jobs.listed() == before


def test_a_file_with_the_name_of_a_run_is_never_read(server, run_name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / run_name).write_text("user,post,time\nal,p,2020-01-01\n")
    with pytest.raises(RunError, match="also the name of a file"):
        tasks.ask(run_name, server, "report", "page.html")


@pytest.mark.slow
def test_the_made_up_forum_comes_with_mood_and_communities(server, run_name, monkeypatch):
    monkeypatch.setitem(tasks._PLANTED, "actions", 400)
    tasks.import_sample(run_name, server)
    assert emograph.describe(run_name).charge is not None
    assert (emograph.list_analyses(run_name)["slices"] > 1).tolist() == [False, True]
