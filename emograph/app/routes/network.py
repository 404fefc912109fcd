"""The network page, and the parts of it that its script asks for."""

from typing import Any

from flask import Blueprint, render_template, request

from emograph.app import curves, forms
from emograph.app.details import details_of
from emograph.app.drawing import draw
from emograph.app.stored import OpenRun
from emograph.app.view import View
from emograph.app.workspace import workspace
from emograph.durations import STEPS_PER_DAY
from emograph.report.interactive import plot

routes = Blueprint("network", __name__, url_prefix="/network")


def requested_run() -> OpenRun:
    return workspace().open_run(request.values.get("run", ""))


def _view() -> View:
    return View.of(requested_run(), request.args)


@routes.get("")
def page() -> str:
    run = _view().run
    return render_template("network.html", run=run, **_branching(run))


def _branching(run: OpenRun) -> dict[str, Any]:
    recipe = run.stored.recipe
    if recipe is None:
        return {"parameters": None}
    return {
        "parameters": forms.parameter_fields(recipe.config),
        "kinds": forms.INTERVENTIONS,
        "name": workspace().free_name(f"{run.name}-branch"),
    }


@routes.get("/status")
def status() -> dict[str, Any]:
    """What changes as a run grows. The other parts need asking for only if the `version` has."""
    jobs = workspace().jobs.listed(request.args.get("run", ""))
    job = next((job for job in reversed(jobs) if job.task != "ask"), None)
    busy = job is not None and job.running  # before the run is read, so that no last step is missed
    run = requested_run()
    planned = job.arguments.get("until", 0) if job else 0
    until = planned if planned > run.stored.step else run.stored.step + 3 * STEPS_PER_DAY
    return {
        "version": run.version,
        "busy": busy or run.status == "running",
        "facts": render_template("facts.html", run=run),
        "html": render_template("status.html", run=run, job=job, busy=busy, until=until),
    }


@routes.get("/drawing")
def drawing() -> dict[str, Any]:
    view = _view()
    drawn = draw(view, workspace().canvas(view.run))
    return drawn | {
        "slice": view.slice,
        "by_community": view.by_community,
        "has_communities": view.analysis is not None,
        "queries": view.run.queries,
    }


@routes.get("/curves")
def run_curves() -> dict[str, Any]:
    run = requested_run()
    figures = {key: panel and plot(panel) for key, panel in curves.run_curves(run).items()}
    return {"figures": figures, "stops": curves.slider_stops(run), "queries": run.queries}


@routes.get("/details")
def details() -> dict[str, Any]:
    view = _view()
    template, values, panel = details_of(view, workspace().canvas(view.run))
    html = render_template(f"details/{template}.html", view=view, panel=panel, **values)
    return {"html": html, "figure": panel and plot(panel), "queries": view.run.queries}


@routes.post("/communities")
def find_communities() -> dict[str, Any]:
    workspace().find_communities(requested_run())
    return {}
