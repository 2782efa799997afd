"""What a public server needs around the app."""

from collections.abc import Mapping

from dash import Dash
from flask import Response, abort, jsonify, make_response
from werkzeug.exceptions import HTTPException

from dermviz.web.calls import Call
from dermviz.web.hosting import admission, security, static_files
from dermviz.web.hosting.memory import most_megabytes


def harden(app: Dash, calls: Mapping[str, Call]) -> None:
    """Call this last: the security policy covers the scripts that the app has by now."""
    server = app.server
    server.add_url_rule("/healthz", "healthz", _health)
    # Dash would answer every unknown address, a missing script's too, with the page.
    server.view_functions["/<path:path>"] = lambda path: abort(404)
    server.register_error_handler(HTTPException, _refusal)
    admission.install(app, calls, most_megabytes())
    static_files.install(app)
    security.install(app)


def _health() -> Response:
    return Response("ok", mimetype="text/plain")


def _refusal(error: HTTPException) -> Response:
    headers = [pair for pair in error.get_headers() if pair[0] != "Content-Type"]
    return make_response(jsonify(error=error.description), error.code, headers)
