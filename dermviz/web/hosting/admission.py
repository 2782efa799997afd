"""The routes of the calls. Each is checked before it is read, and waits for its turn.

Quick calls have a lane of their own, so that heavy work does not hold them up. Heavy calls go two
at a time and the heaviest alone, which bounds the memory.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from dash import Dash
from flask import Response, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from dermviz.model.caps import PAGE
from dermviz.web.calls import Answer, Call, as_json, responder
from dermviz.web.hosting.lanes import Lane

PLAIN_PATH = "/calls/"
# A released route, which takes the same calls in Dash's envelope.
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
QUICK = Lane(places=6, most_waiting=170, patience_seconds=25, head_start_seconds=0.03)
HEAVY = Lane(places=2, most_waiting=40, patience_seconds=12)


def install(app: Dash, calls: Mapping[str, Call]) -> None:
    responders = {name: responder(call) for name, call in calls.items()}

    def known(name: Any) -> str:
        if name not in responders:
            raise BadRequest("This is not a call that dermviz knows. Reload the page.")
        return name

    def plain(name: str) -> Response:
        with _received() as body, _turn(known(name), body.size):
            return _response(responders[name](body.parsed()))

    def in_an_envelope() -> Response:
        with _received() as body:
            # The parsed body is not kept, because the request may have to wait.
            name = known(_opened(body.parsed())[0]) if body.size <= _LARGE_BYTES else None
            with _turn(name, body.size):
                name, question = _opened(body.parsed())
                ticket = question.get("ticket") if isinstance(question, dict) else None
                answer = responders[known(name)](question) | {"ticket": ticket}
                return _response({"multi": True, "response": {f"{name}-answer": {"data": answer}}})

    app.server.add_url_rule(f"{PLAIN_PATH}<name>", "call", plain, methods=["POST"])
    app.server.view_functions[CALL_PATH] = in_an_envelope


def envelope(name: str, value: Any) -> dict[str, Any]:
    """A call as Dash's renderer posts it."""
    return {
        "output": f"{name}-answer.data",
        "outputs": {"id": f"{name}-answer", "property": "data"},
        "inputs": [{"id": f"{name}-request", "property": "data", "value": value}],
        "changedPropIds": [f"{name}-request.data"],
    }


def _opened(body: Any) -> tuple[str | None, Any]:
    match body:
        case {"output": str(output), "inputs": [dict(only)]} if output.endswith("-answer.data"):
            return output.removesuffix("-answer.data"), only.get("value")
    return None, None


class _Body(NamedTuple):
    file: IO[bytes]
    size: int

    def parsed(self) -> Any:
        self.file.seek(0)
        content = self.file.read()
        if sum(map(content.count, (b",", b"[", b"{"))) > MOST_VALUES:
            raise _too_large(f"{MOST_VALUES:,} values")
        try:
            return json.loads(content)
        except ValueError:
            raise BadRequest("This is not a call that dermviz knows. Reload the page.") from None


@contextmanager
def _received() -> Iterator[_Body]:
    """A large body waits on disk, and a slow sender holds no place."""
    if not request.is_json or request.content_encoding:
        raise UnsupportedMediaType("Send a call as application/json, uncompressed.")
    with SpooledTemporaryFile(_LARGE_BYTES) as file:
        size = 0
        while piece := request.stream.read(_SMALL_BYTES):
            size += file.write(piece)
            if max(size, request.content_length or 0) > MOST_BYTES:
                raise _too_large(f"{MOST_BYTES:,} bytes")
        try:
            yield _Body(file, size)
        except RecursionError:
            raise BadRequest("The request is nested far too deeply.") from None


def _response(answer: Answer) -> Response:
    return Response(as_json(answer), mimetype="application/json")


def _turn(name: str | None, size: int) -> AbstractContextManager[None]:
    if name in _QUICK_CALLS and size <= _SMALL_BYTES:
        return QUICK.turn()
    return HEAVY.turn(HEAVY.places if name in _UNPACKING_CALLS or size > _LARGE_BYTES else 1)


def _too_large(limit: str) -> RequestEntityTooLarge:
    return RequestEntityTooLarge(
        f"Too large: the limit for a request is {limit}. Send a smaller file, remove some pinned "
        "runs, or use the dermviz command."
    )
