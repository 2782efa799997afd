"""Checks each call before Dash reads it, and gives it its turn.

Quick calls have a lane of their own, so that heavy work does not hold them up. Heavy calls go two
at a time and the heaviest alone, which bounds the memory.
"""

from collections.abc import Collection
from contextlib import AbstractContextManager
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from dash import Dash
from flask import Response, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from dermviz.model.caps import PAGE
from dermviz.web.hosting.lanes import Lane

CALL_PATH = "/_dash-update-component"

# Room for the largest upload in base64, beside the scenario that is open.
MOST_BYTES = 2 * PAGE.file_bytes
# Once parsed, a value takes up to a hundred bytes, however few it took to send.
MOST_VALUES = 1_000_000

_QUICK_CALLS = {"run", "closeup", "open", "lesson", "outage"}
# A workbook or a .mat file may unpack to far more than was sent.
_UNPACKING_CALLS = {"import"}
# Scenarios of about 200 and 2,000 units, with two links to a unit.
_SMALL_BYTES, _LARGE_BYTES = 30_000, 300_000

# Waiting and working together must end before Heroku's router gives up, at 30 s.
QUICK = Lane(places=6, most_waiting=180, patience_seconds=25)
HEAVY = Lane(places=2, most_waiting=50, patience_seconds=12)


def install(app: Dash) -> None:
    server = app.server
    dispatch = server.view_functions[CALL_PATH]
    outputs = {output for output, entry in app.callback_map.items() if "callback" in entry}

    def admit() -> Response:
        if not request.is_json or request.content_encoding:
            raise UnsupportedMediaType("Send a call as application/json, uncompressed.")
        # A large body waits on disk, and a slow sender holds no place.
        with SpooledTemporaryFile(_LARGE_BYTES) as body:
            size = _receive(body)
            try:
                name = _call_name(outputs) if size <= _LARGE_BYTES else None
                with _turn(name, size):
                    _keep_only_the_call(name or _call_name(outputs))
                    return dispatch()
            except RecursionError:
                raise BadRequest("The request is nested far too deeply.") from None

    server.view_functions[CALL_PATH] = admit


def envelope(name: str, value: Any) -> dict[str, Any]:
    """A call as Dash's renderer posts it."""
    return {
        "output": f"{name}-answer.data",
        "outputs": {"id": f"{name}-answer", "property": "data"},
        "inputs": [{"id": f"{name}-request", "property": "data", "value": value}],
        "changedPropIds": [f"{name}-request.data"],
    }


def _receive(body: IO[bytes]) -> int:
    """Copy the request to `body`, from where Flask will read it, and return its size."""
    size = 0
    while piece := request.stream.read(_SMALL_BYTES):
        size += body.write(piece)
        if max(size, request.content_length or 0) > MOST_BYTES:
            raise _too_large(f"{MOST_BYTES:,} bytes")
    body.seek(0)
    request.stream = body
    return size


def _turn(name: str | None, size: int) -> AbstractContextManager[None]:
    if name in _QUICK_CALLS and size <= _SMALL_BYTES:
        return QUICK.turn()
    return HEAVY.turn(HEAVY.places if name in _UNPACKING_CALLS or size > _LARGE_BYTES else 1)


def _call_name(outputs: Collection[str]) -> str:
    if sum(map(request.get_data().count, (b",", b"[", b"{"))) > MOST_VALUES:
        raise _too_large(f"{MOST_VALUES:,} values")
    # The parsed body is not kept, because the request may have to wait.
    match request.get_json(silent=True, cache=False):
        case {"output": str(output), "inputs": [dict()]} if output in outputs:
            return output.removesuffix("-answer.data")
    raise BadRequest("This is not a call that dermviz knows. Reload the page.")


def _keep_only_the_call(name: str) -> None:
    """Dash trusts the rest of the body, and fails with a traceback where that is malformed."""
    body = request.get_json()
    question = body["inputs"][0].get("value")
    body.clear()
    body.update(envelope(name, question))


def _too_large(limit: str) -> RequestEntityTooLarge:
    return RequestEntityTooLarge(
        f"Too large: the limit for a request is {limit}. Send a smaller file, remove some pinned "
        "runs, or use the dermviz command."
    )
