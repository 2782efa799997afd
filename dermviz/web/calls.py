"""Questions and answers, which `assets/js/core/server.js` turns into promises.

A call is a function from a validated request to plain data. It keeps no state, so the browser
may repeat it, on any worker.
"""

import json
import logging
from collections.abc import Callable
from dataclasses import asdict, is_dataclass
from typing import Annotated, Any, get_type_hints

import orjson
from dash.development.base_component import Component
from pydantic import BaseModel, PlainValidator, ValidationError

from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.layout import placed
from dermviz.model.scenario import Scenario
from dermviz.run import strict_json

Answer = dict[str, Any]
Call = Callable[[Any], Answer]

# Long work is done in slices of about this length, so that other users get their turn.
SLICE_SECONDS = 0.4

PageScenario = Annotated[Scenario, PlainValidator(lambda data: Scenario.from_data(data, PAGE))]

_log = logging.getLogger(__name__)


class ScenarioRequest(BaseModel):
    scenario: PageScenario


def drawable(scenario: Scenario) -> dict[str, Any]:
    """A scenario as the browser holds it: with every setting, and a position for every unit."""
    return placed(scenario).to_data()


def responder(call: Call) -> Callable[[Any], Answer]:
    """The call, for a request as it was sent. A refusal or a failure is an answer too."""
    request_type: type[BaseModel] = get_type_hints(call)["request"]

    def respond(data: Any) -> Answer:
        try:
            return call(_validated(request_type, data))
        except InputError as error:
            return {"error": str(error)}
        except Exception:
            _log.exception("%s failed", call.__name__)
            return {"error": "dermviz failed on this input. Undo the last change to go on."}

    return respond


def as_json(answer: Any) -> bytes:
    """With null for every number that is infinite or undefined."""
    try:
        return orjson.dumps(answer, _plain, orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:
        # Only the slower way can write half of a surrogate pair, which a refusal may quote.
        return json.dumps(strict_json(answer), default=_plain).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, Component):
        return value.to_plotly_json()
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return list(value) if isinstance(value, tuple) else value.tolist()


def _validated(request_type: type[BaseModel], data: Any) -> BaseModel:
    try:
        return request_type.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
            raise cause from None
        place = " ".join(map(str, first["loc"])).capitalize() or "Request"
        raise InputError(f"{place}: {first['msg']}.") from None
