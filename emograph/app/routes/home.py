"""The list of runs, and the files that the app shares with the report."""

from importlib.resources import files

from flask import Blueprint, Response, abort, render_template, send_file

from emograph.app import uploads
from emograph.app.workspace import workspace
from emograph.runs import list_runs

routes = Blueprint("home", __name__)

_SHARED = {
    "plotly.min.js": ("plotly", "package_data", "text/javascript"),
    "page.js": ("emograph.report", "templates", "text/javascript"),
    "page.css": ("emograph.report", "templates", "text/css"),
}


@routes.get("/")
def index() -> str:
    space = workspace()
    table = list_runs(server=space.database.address)
    runs = table.astype(object).where(table.notna(), None).to_dict("records")
    jobs = [job for job in space.jobs.listed() if job.running]
    return render_template("home.html", runs=runs, jobs=jobs, uploads=uploads)


@routes.get("/shared/<name>")
def shared_file(name: str) -> Response:
    if name not in _SHARED:
        abort(404)
    package, folder, kind = _SHARED[name]
    return send_file(str(files(package) / folder / name), kind)
