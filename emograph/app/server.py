"""The Flask application, and the server that runs it on the loopback address."""

import logging
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from flask import Flask, jsonify, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from waitress import wasyncore
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from emograph.app import filters
from emograph.app.guards import guard
from emograph.app.routes import asking, home, importing, jobs, network, simulating
from emograph.app.uploads import LARGEST_UPLOAD, MOST_FILES, TOO_LARGE
from emograph.app.workspace import Workspace, workspace
from emograph.errors import ConfigError, DatabaseError, EmographError
from emograph.graph.connection import Address, ConnectionLost

HOST = "127.0.0.1"
USUAL_PORT = 7470  # the same at each start, so that bookmarks last
_LARGEST_REQUEST = LARGEST_UPLOAD + 2**20  # with the form's own lines


@dataclass(frozen=True)
class RunningApp:
    origin: str
    token: str
    workspace: Workspace

    def url(self, page: str = "/") -> str:
        """The address of a page, with the token."""
        return f"{self.origin}{page}{'&' if '?' in page else '?'}token={self.token}"


def create_app(space: Workspace, token: str) -> Flask:
    app = Flask("emograph.app")
    app.config.update(MAX_CONTENT_LENGTH=_LARGEST_REQUEST, MAX_FORM_PARTS=MOST_FILES)
    app.extensions["emograph"] = space
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    filters.add_to(app.jinja_env)
    guard(app, token)
    for module in (home, importing, jobs, network, simulating, asking):
        app.register_blueprint(module.routes)
    app.register_error_handler(EmographError, _refused)
    app.register_error_handler(HTTPException, _failed)
    return app


def _refused(error: EmographError) -> ResponseReturnValue:
    if isinstance(error, ConnectionLost):
        workspace().disconnect()
    if isinstance(error, DatabaseError):
        return _error_page("The database does not answer", error.command_line_text, 503)
    return _error_page("That did not work", error.command_line_text, 400)


def _failed(error: HTTPException) -> ResponseReturnValue:
    title, message = {
        403: ("This page needs its token", error.description),
        404: ("There is no such page", "Jobs, uploads and answers last until the app stops."),
        413: ("The upload is too large", TOO_LARGE),
        500: ("Something went wrong", "The terminal that runs the app has the details."),
    }.get(error.code or 0, (error.name, error.description))
    return _error_page(title, str(message), error.code or 500)


def _error_page(title: str, message: str, status: int) -> ResponseReturnValue:
    if request.accept_mimetypes.best == "application/json":
        return jsonify(error=message), status
    return render_template("error.html", title=title, message=message, status=status), status


@contextmanager
def running_app(server: Address | None = None, port: int | None = None) -> Iterator[RunningApp]:
    """Serve the app within the block. Leaving it stops each job in good order.

    Args:
        server: The Neo4j that holds the runs; by default the local one.
        port: By default the usual one, or any other if that is taken. 0 is any free port.
    """
    with ExitStack() as stack:
        listener = stack.enter_context(_listener(port))
        space, token = Workspace(server), secrets.token_urlsafe(24)
        stack.callback(space.close)
        stack.enter_context(_serving(create_app(space, token), listener))
        yield RunningApp(f"http://{HOST}:{listener.getsockname()[1]}", token, space)


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((HOST, 0))
        reason = str(error.strerror).partition(" (")[0]
        raise ConfigError(f"Cannot listen on port {port}: {reason}. Try another --port.") from None


@contextmanager
def _serving(app: Flask, listener: socket.socket) -> Iterator[None]:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short queue is no fault
    channels: dict[int, Any] = {}
    web: Any = create_server(
        app, map=channels, sockets=[listener], threads=8, max_request_body_size=_LARGEST_REQUEST
    )
    done = threading.Event()

    def serve() -> None:
        while not done.is_set():
            wasyncore.loop(timeout=0.2, map=channels, count=1)

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        web.task_dispatcher.shutdown()
        wasyncore.close_all(channels)
