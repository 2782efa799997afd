"""The routes of the calls. Each is checked before it is read, and waits for its turn.

A call's lane follows from an estimate of its memory and time. Small runs have a lane of their own,
and so have small studies, so that neither waits for heavy work. Each lane has its share of the
memory, and a call that needs more than any lane has is refused.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from dash import Dash
from flask import Response, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.numbers import rounded
from dermviz.model.scenario import Scenario
from dermviz.web.calls import Answer, Call, as_json, responder
from dermviz.web.hosting.estimates import PANDAPOWER, Estimate, estimate, solved_scenarios
from dermviz.web.hosting.lanes import Lane
from dermviz.web.hosting.memory import release_memory

PLAIN_PATH = "/calls/"
# A released route, which takes the same calls in Dash's envelope.
CALL_PATH = "/_dash-update-component"

# Room for the largest upload in base64, beside the scenario that is open.
MOST_BYTES = 2 * PAGE.file_bytes
# Once parsed, a value takes up to a hundred bytes, however few it took to send.
MOST_VALUES = 1_000_000

# About what an idle process holds once it has served every kind of call.
RESERVED_MEGABYTES = 322

_QUICK_CALLS = {"run", "closeup", "open", "lesson", "outage"}
# A workbook or a .mat file may unpack to far more than was sent.
_UNPACKING_CALLS = {"import"}
# Scenarios of about 200 and 2,000 units, with two links to a unit.
_SMALL_BYTES, _LARGE_BYTES = 30_000, 300_000
_SMALL = Estimate(megabytes=12, seconds=0.3)
# A small day takes about this many times its set-up, and so can finish within its head start.
_RUN_PER_SET_UP = 5
_MEGABYTES_IN_A_QUICK_PLACE, _MEGABYTES_IN_A_HEAVY_PLACE = 4, 90

# Waiting and working together must end before Heroku's router gives up, at 30 s.
QUICK = Lane(places=6, most_waiting=160, patience_seconds=25, head_start_seconds=0.03)
STUDIES = Lane(places=2, most_waiting=30, patience_seconds=20)
HEAVY = Lane(places=2, most_waiting=20, patience_seconds=12)


def install(app: Dash, calls: Mapping[str, Call], megabytes: float) -> None:
    """Add the routes. `megabytes` is the memory that the whole process is to stay within."""
    responders = {name: responder(call) for name, call in calls.items()}
    room = megabytes - RESERVED_MEGABYTES

    def known(name: Any) -> str:
        if name not in responders:
            raise BadRequest("This is not a call that dermviz knows. Reload the page.")
        return name

    def answer(name: str, question: Any) -> Answer:
        nonlocal room
        if refusal := _beyond(room, known(name), question):
            return refusal
        loaded = "pandapower" in sys.modules
        found = responders[name](question)
        # An upload goes alone among the heavy calls, so this is counted once.
        if name in _UNPACKING_CALLS and not loaded and "pandapower" in sys.modules:
            room -= PANDAPOWER.megabytes
        return found

    def plain(name: str) -> Response:
        def opened(body: Any) -> tuple[str, Any]:
            return known(name), body

        with _received() as body, _turn(body, opened):
            return _response(answer(*opened(body.parsed())))

    def in_an_envelope() -> Response:
        def opened(body: Any) -> tuple[str, Any]:
            name, question = _out_of_envelope(body)
            return known(name), question

        with _received() as body, _turn(body, opened):
            name, question = opened(body.parsed())
            ticket = question.get("ticket") if isinstance(question, dict) else None
            data = answer(name, question) | {"ticket": ticket}
            return _response({"multi": True, "response": {f"{name}-answer": {"data": data}}})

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


def _out_of_envelope(body: Any) -> tuple[str | None, Any]:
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


def _turn(body: _Body, opened: Callable[[Any], tuple[str, Any]]) -> AbstractContextManager[None]:
    """The parsed body is not kept, because the request may have to wait."""
    if body.size > _LARGE_BYTES:
        return _heavy_turn(HEAVY.places)
    name, question = opened(body.parsed())
    need = estimate(name, question)
    if name in _UNPACKING_CALLS or need.megabytes > _MEGABYTES_IN_A_HEAVY_PLACE:
        return _heavy_turn(HEAVY.places)
    if need.megabytes > _SMALL.megabytes or need.seconds > _SMALL.seconds:
        return _heavy_turn(1)
    if name in _QUICK_CALLS and body.size <= _SMALL_BYTES:
        places = max(math.ceil(need.megabytes / _MEGABYTES_IN_A_QUICK_PLACE), 1)
        return QUICK.turn(places, min(_RUN_PER_SET_UP * need.seconds, _SMALL.seconds))
    return STUDIES.turn()


@contextmanager
def _heavy_turn(places: int) -> Iterator[None]:
    with HEAVY.turn(places):
        try:
            yield
        finally:
            release_memory()


def _beyond(room: float, name: str, question: Any) -> Answer | None:
    """The refusal of a call that would not fit in `room` MB even by itself."""
    if (need := estimate(name, question).megabytes) <= room:
        return None
    try:
        for scenario in solved_scenarios(name, question):
            Scenario.from_data(scenario, PAGE)
    except InputError as fault:
        return {"error": str(fault)}
    return {
        "error": f"Too large for this server: it would take about {rounded(need, 2):,.0f} MB of "
        f"memory, and the limit is {room:,.0f}. Use fewer periods, units, events or curve points, "
        "or export the scenario and run dermviz on your own computer."
    }


def _too_large(limit: str) -> RequestEntityTooLarge:
    return RequestEntityTooLarge(
        f"Too large: the limit for a request is {limit}. Send a smaller file, remove some pinned "
        "runs, or use the dermviz command."
    )
