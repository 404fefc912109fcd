"""Bringing a forum: upload, check how it was understood, and import."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from emograph.app import uploads
from emograph.app.names import run_name_for
from emograph.app.routes.jobs import on_to
from emograph.app.uploads import Upload
from emograph.app.workspace import workspace
from emograph.errors import ConfigError

routes = Blueprint("importing", __name__)


def _find(id_: str) -> Upload:
    return workspace().uploads.get(id_) or abort(404)


def _read(upload: Upload) -> dict[str, Any]:
    jobs = workspace().jobs
    if upload.reading:
        jobs.cancel(upload.reading)
    order = {"folder": str(upload.folder), "options": upload.options}
    upload.reading = jobs.start("inspect_log", f"Reading {upload.title}", None, **order)
    return {"next": url_for(".page", id_=upload.id)}


@routes.post("/uploads")
def receive() -> dict[str, Any]:
    space = workspace()
    upload = uploads.receive(request.files.getlist("files"), space.scratch)
    space.uploads[upload.id] = upload
    return _read(upload)


@routes.get("/uploads/<id_>")
def page(id_: str) -> ResponseReturnValue:
    upload = _find(id_)
    if upload.importing and upload.importing.running:
        return redirect(on_to(upload.importing)["next"])
    found = upload.reading.result if upload.reading else None
    if found and found["columns"]:
        upload.columns = found["columns"]
    name = workspace().free_name(run_name_for(uploads.bare_name(upload.names[0])))
    named = uploads.options_named(found.get("refusal", "") if found else "")
    return render_template(
        "upload.html", upload=upload, found=found, name=name, named=named, choices=uploads
    )


@routes.post("/uploads/<id_>/read")
def read_again(id_: str) -> dict[str, Any]:
    upload = _find(id_)
    upload.choose(request.form)
    return _read(upload)


@routes.post("/uploads/<id_>/import")
def import_log(id_: str) -> dict[str, Any]:
    """Import it with the options of the reading that the page showed."""
    space, upload = workspace(), _find(id_)
    if not (upload.reading and upload.reading.result) or "refusal" in upload.reading.result:
        raise ConfigError("The export has not been read yet. Read it first.")
    name = space.checked_name(request.form.get("name", ""))
    order = upload.reading.arguments
    upload.importing = space.jobs.start("import_log", f"Importing {upload.title}", name, **order)
    return on_to(upload.importing)


@routes.post("/sample")
def import_sample() -> dict[str, Any]:
    space = workspace()
    name = space.free_name("made-up-forum")
    return on_to(space.jobs.start("import_sample", "Importing a made-up forum", name))
