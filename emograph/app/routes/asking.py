"""Questions about a run: its effects, a forecast, a what-if and the report."""

import secrets
from typing import Any

from flask import Blueprint, Response, abort, render_template, request, send_file

from emograph.app import forms
from emograph.app.routes.jobs import find_job
from emograph.app.routes.network import requested_run
from emograph.app.workspace import workspace
from emograph.errors import ConfigError

routes = Blueprint("asking", __name__)

QUESTIONS = {
    "effects": "Effects",
    "forecast": "Forecast",
    "what_if": "What-if",
    "report": "Report",
}
HORIZONS = {"1d": "1 day", "3d": "3 days", "7d": "1 week", "2w": "2 weeks", "4w": "4 weeks"}
_QUICK = {"seeds": 32, "robustness": False, "workers": 1}
# A page has its own policy and inline scripts. The sandbox keeps those away from the app.
_SANDBOX = "sandbox allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox"


@routes.get("/ask")
def page() -> str:
    run = requested_run()
    jobs = [job for job in reversed(workspace().jobs.listed(run.name)) if job.task == "ask"]
    answers = {key: [job for job in jobs if job.arguments["question"] == key] for key in QUESTIONS}
    return render_template(
        "ask.html", run=run, answers=answers, horizons=HORIZONS, kinds=forms.measures()
    )


@routes.post("/ask/<question>")
def ask(question: str) -> dict[str, Any]:
    if question not in QUESTIONS:
        abort(404)
    space, run, title = workspace(), requested_run(), QUESTIONS[question]
    options: dict[str, Any] = {}
    if question in ("forecast", "what_if"):
        options["horizon"] = request.form.get("horizon", "")
        if options["horizon"] not in HORIZONS:
            raise ConfigError("Choose how far to look ahead from the list.")
        title += f" · {HORIZONS[options['horizon']]}"
    if question == "what_if":
        options["measures"] = [forms.chosen_settings(request.form, forms.measures())]
        title += f" · {_checked(options['measures'][0])}"
        if request.form.get("quick"):
            options |= _QUICK
            title += " · quick look"
    path = space.scratch / f"{secrets.token_hex(6)}.html"
    space.jobs.start("ask", title, run.name, question=question, page=str(path), **options)
    return {}


def _checked(measure: dict[str, str]) -> str:
    """The measure as `--try` takes it. A bad one is refused at once, beside its form."""
    from emograph.forecasts.measures import Variant

    return Variant.parse(measure).name


@routes.get("/answers/<id_>")
def full_page(id_: str) -> Response:
    job = find_job(id_)
    if job.task != "ask" or job.state != "done":
        abort(404)
    response = send_file(
        job.arguments["page"],
        as_attachment="save" in request.args,
        download_name=f"{job.arguments['question'].replace('_', '-')}.html",
    )
    response.headers["Content-Security-Policy"] = f"{_SANDBOX}; frame-ancestors 'none'"
    return response
