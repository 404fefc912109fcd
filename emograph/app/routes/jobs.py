"""Watching and cancelling a job."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from emograph.app.jobs import Job
from emograph.app.view import address
from emograph.app.workspace import workspace

routes = Blueprint("jobs", __name__, url_prefix="/jobs")


def find_job(id_: str) -> Job:
    return workspace().jobs.get(id_) or abort(404)


def on_to(job: Job) -> dict[str, Any]:
    """The answer to a form that leads to a job's page."""
    return {"next": url_for("jobs.page", id_=job.id)}


def _next_page(job: Job) -> str | None:
    """Where a job's own page leads. A run can be watched as soon as it exists."""
    if job.run is None or job.task == "ask":
        return None
    return address(job.run) if workspace().has_run(job.run) else None


@routes.get("/<id_>")
def page(id_: str) -> ResponseReturnValue:
    job = find_job(id_)
    if target := _next_page(job):
        return redirect(target)
    return render_template("job.html", job=job)


@routes.get("/<id_>/state")
def state(id_: str) -> dict[str, Any]:
    job = find_job(id_)
    return {
        "running": job.running,
        "label": "Stopping" if job.stopping else job.label,
        "share": job.share,
        "note": job.note,
        "next": _next_page(job),
    }


@routes.post("/<id_>/cancel")
def cancel(id_: str) -> dict[str, Any]:
    workspace().jobs.cancel(find_job(id_))
    return {}
