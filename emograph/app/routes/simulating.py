"""Starting the paper's model, going on with it, and branching it."""

from typing import Any

from flask import Blueprint, render_template, request

from emograph.app import forms
from emograph.app.routes.jobs import on_to
from emograph.app.routes.network import requested_run
from emograph.app.workspace import workspace
from emograph.config import Config, Recipe
from emograph.durations import to_steps
from emograph.errors import ConfigError, RunError

routes = Blueprint("simulating", __name__)


@routes.get("/simulate")
def page() -> str:
    return render_template(
        "simulate.html",
        name=workspace().free_name("simulation"),
        parameters=forms.parameter_fields(Config()),
        kinds=forms.INTERVENTIONS,
    )


@routes.post("/simulate")
def start() -> dict[str, Any]:
    space, form = workspace(), request.form
    try:
        seed = Recipe(Config(), int(form.get("seed") or 0)).seed
    except ValueError:
        raise ConfigError("A seed is a whole number from 0 to 2⁶³ - 1.") from None
    job = space.jobs.start(
        "simulate",
        "Starting the simulation",
        space.checked_name(form.get("name", "")),
        until=to_steps(form.get("length", "")),
        seed=seed,
        changes=forms.config_changes(form, Config(), after=0),
    )
    return on_to(job)


@routes.post("/resume")
def resume() -> dict[str, Any]:
    until = to_steps(request.form.get("until", ""))
    workspace().jobs.start("resume", "Simulating", requested_run().name, until=until)
    return {}


@routes.post("/branch")
def branch() -> dict[str, Any]:
    space, form, run = workspace(), request.form, requested_run()
    if (recipe := run.stored.recipe) is None:
        raise RunError("This run is a real log, and only a simulation can be branched.")
    at = to_steps(form.get("at") or run.stored.step)
    job = space.jobs.start(
        "branch",
        f"Branching from {run.name}",
        space.checked_name(form.get("name", "")),
        original=run.name,
        at=at,
        until=at + to_steps(form.get("length", "")),
        changes=forms.config_changes(form, recipe.config, after=at),
    )
    return on_to(job)
