import html
import io

import pytest
from werkzeug.datastructures import FileStorage

import emograph
from emograph.app import uploads
from emograph.app.uploads import Upload, receive
from emograph.errors import ConfigError, EmographError, FileError
from emograph.logs.options import LogOptions

DOUBTFUL = "who,thread,date\nal,p,01/02/2020\nbo,p,02/02/2020\nal,q,02/03/2020\n"


def dropped(*names):
    return [FileStorage(io.BytesIO(b"x"), name) for name in names]


def test_no_file_name_leads_out_of_the_folder(tmp_path):
    names = ["../a.csv", "/tmp/b.csv", "..\\c.csv", "..", "~", "d\0.csv", "é" * 400 + ".csv.gz"]
    upload = receive(dropped(*names), tmp_path)
    saved = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert [path.parent for path in saved] == [upload.folder] * len(names)
    assert sum(path.name.endswith("é.csv.gz") for path in saved) == 1


@pytest.mark.parametrize(("names", "why"), [([], "Choose a file"), (["a/x", "b/x"], "Two files")])
def test_a_refused_upload_leaves_nothing(tmp_path, names, why):
    with pytest.raises(FileError, match=why):
        receive(dropped(*names), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("scorer", ["mine.py:score", "hf:some/model", "encoder:/a", "encoder"])
def test_the_page_names_no_scorer_even_through_a_column(tmp_path, scorer):
    upload = Upload(tmp_path, ["a.csv"], columns=["mood", scorer])
    with pytest.raises(ConfigError, match="not among the choices"):
        upload.choose({"valence": scorer})
    upload.choose({"valence": "mood", "arousal": scorer, "sources": "/a", "timezone": ""})
    assert upload.options == {"valence": "mood"}


def test_every_option_on_the_page_is_one_of_read_log():
    tables = (uploads.COLUMN_ROLES, uploads.MORE_ROLES, uploads.LISTS, uploads.TEXTS, uploads.FLAGS)
    assert {key for table in tables for key in table} <= LogOptions.model_fields.keys()


@pytest.mark.slow
def test_a_refusal_reads_as_on_the_command_line_and_a_list_mends_it(
    client, run_name, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log &b.csv").write_text(DOUBTFUL)
    with pytest.raises(EmographError) as refused:
        emograph.read_log("log &b.csv")
    page = client.post("/uploads", files={"files": ("log &b.csv", DOUBTFUL)})["next"]
    assert client.finished_job().result["refusal"] == refused.value.command_line_text
    assert "--date-order" in html.unescape(client.page(page).text)
    assert '<select name="date_order" aria-invalid=true>' in client.page(page).text
    assert "Read it first" in client.post(f"{page}/import", {"name": run_name})["error"]

    client.post(f"{page}/read", {"date_order": "mdy", "user": "who"})
    client.finished_job()
    assert "2 Jan 2020" in client.page(page).text
    client.post(f"{page}/import", {"name": run_name})
    assert client.finished_job().state == "done"
    stored = emograph.open_run(run_name)
    assert stored.actions["at"].dt.strftime("%m-%d").tolist() == ["01-02", "02-02", "02-03"]
    assert "already a run" in client.post(f"{page}/import", {"name": run_name})["error"]
