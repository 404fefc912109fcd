"""The command, and figures as files."""

import pandas as pd
import pytest
from matplotlib.image import imread

import emograph
from emograph.files.folder import write_folder
from emograph.report.figure import Axis, Figure, Line, Panel, Points
from emograph.report.printed import draw, write_figures
from emograph.report.run_report import report_page
from tests.communities.planted import log
from tests.report.conftest import ODD_NAMES
from tests.support.cli import emograph as command
from tests.support.cli import emograph_json

pytestmark = pytest.mark.slow

LOG = "who,thread,time\n" + "".join(f"u{n % 7},t{n % 5},2020-01-01 10:{n:02}\n" for n in range(40))


@pytest.mark.filterwarnings("error::UserWarning")
def test_every_figure_can_be_printed(simulation, forum):
    for figure in report_page(simulation, "model", ("forum", forum)).figures():
        sheet = draw(figure)
        assert len(sheet.axes) >= len(figure.panels)
        assert all(axes.has_data() for axes in sheet.axes), figure.name


def test_a_figure_is_written_with_its_data_and_odd_names_stay_text(tmp_path):
    marks = [Line(name, [1, 2], [-0.5, 0.125]) for name in [*ODD_NAMES, "_hidden"]]
    marks.append(Points("Users", [1], [0], notes=["@SUM(A1)"]))
    figure = Figure("odd", "Odd", "", [Panel(Axis("Days"), Axis("Charge"), marks)])
    write_figures([figure], tmp_path / "new")
    assert imread(tmp_path / "new" / "odd.png").shape[1] == 7 * 300
    pdf = (tmp_path / "new" / "odd.pdf").read_bytes()
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf
    legend = [text.get_text() for text in draw(figure).legends[0].get_texts()]
    assert legend == [mark.name for mark in marks]
    table = pd.read_csv(tmp_path / "new" / "odd.csv")
    guarded = table[table["series"] == "'=1+1"]
    assert guarded[["x_axis", "x", "y"]].values.tolist() == [["Days", 1, -0.5], ["Days", 2, 0.125]]
    assert table["note"].iloc[-1] == "'@SUM(A1)"


def test_a_stored_run_against_a_log_with_figures(server, run_name, tmp_path):
    emograph.save(log("ap bp aq", "cq"), run_name)
    (tmp_path / "forum.csv").write_text(LOG)
    options = ["--against", "forum.csv", "--user", "who", "--figures", "figures"]
    written = emograph_json("report", run_name, *options, cwd=tmp_path)
    assert written["report"] == str(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "3 users acted 4 times on 2 posts" in page
    assert "hollow points show forum.csv" in page
    files = [*(tmp_path / "figures").iterdir()]
    assert {file.name for file in files} == {
        f"{file.stem}.{suffix}" for file in files for suffix in ("pdf", "png", "csv")
    }
    actions = pd.read_csv(tmp_path / "figures" / "activity.csv").query("panel == 'Actions'")
    assert actions.groupby("series")["y"].max().to_dict() == {run_name: 3, "forum.csv": 40}


def test_several_files_make_one_report(tmp_path):
    header, *rows = LOG.splitlines(keepends=True)
    (tmp_path / "more").mkdir()
    for name, part in {"one.csv": rows[:25], "more/two.csv": rows[25:]}.items():
        (tmp_path / name).write_text("".join([header, *part]))
    command("report", "one.csv", "more", cwd=tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "7 users acted 40 times on 5 posts" in page


def test_python_takes_paths_frames_and_folders_alike(tmp_path):
    export, folder = tmp_path / "forum.csv", tmp_path / "run"
    export.write_text(LOG)
    write_folder(log("ap bp aq", "cq"), folder)
    for source in (export, [str(export)], pd.read_csv(export), emograph.read_log(export)):
        assert emograph.to_networkx(source).size("weight") == 40
        assert emograph.analysis.activity_series(source)["comments"].sum() == 40
        assert emograph.analysis.degrees(source, "users")["strength"].sum() == 40
    page = emograph.write_report(str(folder), tmp_path / "it.html", against=("site", export))
    assert "3 users acted 4 times" in page.read_text(encoding="utf-8")
    assert "hollow points show site" in page.read_text(encoding="utf-8")


def test_an_option_for_logs_is_refused_for_a_run():
    refusal = command("report", "blog", "--text", "body", code=2).stderr
    assert "--text is for reading a log file" in refusal
