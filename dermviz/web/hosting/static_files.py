"""Compression, and what the browser may keep."""

import functools
import gzip
import mimetypes
import threading
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Response, abort, request
from flask_compress import Compress

from dermviz.web.fingerprint import fingerprint
from dermviz.web.hosting.slim_plotly import slim_plotly

_FOR_EVER = "public, max-age=31536000, immutable"
_ONE_AT_A_TIME = threading.Lock()
_BUNDLES = "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"


@functools.cache
def plotly_address() -> str:
    return f"/charts/{version('plotly')}-{fingerprint(Path(__file__).parent, 'slim_plotly.py')}.js"


@functools.cache
def packed_plotly() -> bytes:
    return gzip.compress(slim_plotly(), 6, mtime=0)


def _unpacked_if_need_be(content: bytes, kind: str | None) -> Response:
    if request.accept_encodings["gzip"]:
        return Response(content, mimetype=kind, headers={"Content-Encoding": "gzip"})
    return Response(gzip.decompress(content), mimetype=kind)


def _serve_plotly() -> Response:
    with _ONE_AT_A_TIME:
        response = _unpacked_if_need_be(packed_plotly(), "text/javascript")
    response.headers["Cache-Control"] = _FOR_EVER
    return response


def install(app: Dash) -> None:
    # Windows's registry may call scripts plain text, and browsers then refuse to run them.
    for ending, kind in {".js": "text/javascript", ".css": "text/css"}.items():
        mimetypes.add_type(kind, ending)
    server = app.server
    # Gzip's usual level takes several times as long on results, to save a few per cent.
    server.config.update(COMPRESS_LEVEL=1)
    Compress(server)
    server.view_functions[_BUNDLES] = _compressed_once(app, server.view_functions[_BUNDLES])
    server.add_url_rule(plotly_address(), "plotly", _serve_plotly)
    assets = f"/{app.config.assets_url_path}/"

    # Flask calls these hooks last to first, so this one comes before the compression.
    @server.after_request
    def set_lifetime(response: Response) -> Response:
        if request.path.startswith(assets) and response.status_code < 400:
            response.headers["Cache-Control"] = _FOR_EVER
            # Flask-Compress does not gzip a stream.
            response.direct_passthrough = False
            response.make_sequence()
        response.headers.setdefault("Cache-Control", "no-cache")
        return response


def _compressed_once(app: Dash, serve: Callable[..., Response]) -> Callable[..., Response]:
    """Dash's libraries are megabytes, which it would read and compress for every visitor."""

    @functools.cache
    def packed(package: str, path: str) -> tuple[bytes, str | None, str | None]:
        with app.server.test_request_context():
            plain = serve(package, path)
        return gzip.compress(plain.get_data(), 6, mtime=0), plain.mimetype, plain.get_etag()[0]

    def serve_packed(package_name: str, fingerprinted_path: str) -> Response:
        path, has_fingerprint = check_fingerprint(fingerprinted_path)
        if path not in app.registered_paths.get(package_name, ()):
            abort(404)
        try:
            with _ONE_AT_A_TIME:
                content, kind, tag = packed(package_name, path)
        except FileNotFoundError:  # Some packages list source maps that they do not ship.
            abort(404)
        response = _unpacked_if_need_be(content, kind)
        response.set_etag(str(tag), weak=True)
        if has_fingerprint:
            response.headers["Cache-Control"] = _FOR_EVER
        response.make_conditional(request)
        return response

    return serve_packed
