"""Keeping other sites, and other people on this computer, away from the app."""

import re
import secrets

from flask import Flask, Response, abort, redirect, request
from werkzeug.wrappers import Response as AnyResponse

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")
_HEADERS = {
    # plotly.js sets its styles inline. No script is inline.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def guard(app: Flask, token: str) -> None:
    """Refuse each request that lacks the token, names another host or comes from another site."""

    def is_token(given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), token.encode())

    @app.before_request
    def check() -> AnyResponse | None:
        host = request.headers.get("Host", "")
        if not _LOOPBACK.fullmatch(host):
            abort(403, "This app answers only at 127.0.0.1 and localhost.")
        own, reads = f"http://{host}", request.method in ("GET", "HEAD")
        if request.headers.get("Origin", own if reads else None) != own:
            abort(403, "This request came from another site.")
        if request.endpoint in ("static", "home.shared_file"):  # code and styles, with no data
            return None
        # Browsers share cookies between ports, so two apps at once need two names.
        cookie = f"emograph-{request.environ['SERVER_PORT']}"
        if reads and request.endpoint and is_token(request.args.get("token")):
            return _remembered(cookie, token)
        if not is_token(request.cookies.get(cookie)):
            abort(
                403,
                "Open the address that `emograph explore` printed in the terminal. It holds a "
                "token that is new at each start. Your bookmarks work again after that.",
            )
        return None

    @app.after_request
    def add_headers(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response


def _remembered(cookie: str, token: str) -> AnyResponse:
    """Move the token into a cookie, so that no bookmark or shared address holds it."""
    rest = [part for part in request.query_string.split(b"&") if not part.startswith(b"token=")]
    query = b"&".join(rest).decode("ascii", "ignore")
    response = redirect(f"{request.base_url}?{query}".removesuffix("?"))
    response.set_cookie(cookie, token, httponly=True, samesite="Lax")
    return response
