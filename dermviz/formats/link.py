"""A scenario, and any pinned for comparison, in the fragment of an address."""

import base64
import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import unquote

from dermviz.formats.scenario_json import parse_json
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import FORMAT_VERSION, Scenario

MOST_PINS = 6
_FRAGMENT = re.compile(r"v([0-9]{1,9})=(.*)")
_ASK_AGAIN = "Copy the whole link again, or ask for the scenario file."


class Pin(NamedTuple):
    label: str
    scenario: Scenario


@dataclass(frozen=True)
class SharedState:
    scenario: Scenario
    pins: tuple[Pin, ...] = ()


def encode_link(scenario: Scenario, pins: Iterable[tuple[str, Scenario]] = ()) -> str:
    """The fragment, without its #. Each pin is a label and a scenario."""
    state: dict[str, Any] = {"scenario": scenario.to_data()}
    if pinned := [{"label": label, "scenario": each.to_data()} for label, each in pins]:
        _check_count(len(pinned))
        state["pins"] = pinned
    packed = zlib.compress(json.dumps(state, separators=(",", ":")).encode(), 9)
    version = max(each["scenario"]["version"] for each in (state, *pinned))
    return f"v{version}={base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def is_link(text: str) -> bool:
    return bool(re.match(r"\s*<?(?:https?://|(?:[^\s#]*#)?v[0-9]+(?:=|%3D))", text))


def decode_link(text: str, caps: Caps = LOCAL) -> SharedState:
    """Read a whole address or its fragment."""
    state = _unpack(text, caps)
    pins = state.get("pins") or []
    if not isinstance(pins, list):
        raise _damaged("its pins are not a list")
    _check_count(len(pins))
    scenario = Scenario.from_data(state["scenario"], caps)
    return SharedState(scenario, tuple(_pin(pin, caps) for pin in pins))


def _unpack(text: str, caps: Caps) -> dict[str, Any]:
    caps.require("the length of the link", len(text), caps.link_bytes, "Use the scenario file.")
    # Mail programs wrap long lines, add brackets and escape the equals sign.
    fragment = "".join(unquote(text.rpartition("#")[2]).split()).strip("<>.,)\"'")
    found = _FRAGMENT.fullmatch(fragment)
    if not found:
        raise InputError(f"The link holds no scenario: it has no part such as #v1=. {_ASK_AGAIN}")
    if int(found[1]) > FORMAT_VERSION:
        raise InputError(
            f"The link has format version {found[1]}, and this dermviz reads up to version "
            f"{FORMAT_VERSION}. Update dermviz, or ask for the scenario file."
        )
    stream = zlib.decompressobj()
    try:
        payload = found[2].rstrip("=")
        packed = base64.b64decode(payload + "=" * (-len(payload) % 4), b"-_", validate=True)
        content = stream.decompress(packed, caps.link_bytes + 1)
    except (ValueError, zlib.error):
        raise _damaged("some of its characters are missing or changed") from None
    caps.require("the link's unpacked size, so far,", len(content), caps.link_bytes)
    if not stream.eof:
        raise _damaged("it is cut short")
    try:
        state = parse_json(content.decode(), caps)
    except (InputError, UnicodeError):
        raise _damaged("it does not hold valid JSON") from None
    if not isinstance(state, dict) or "scenario" not in state:
        raise _damaged("it holds no scenario")
    return state


def _pin(pin: Any, caps: Caps) -> Pin:
    if not isinstance(pin, dict) or not isinstance(pin.get("label"), str):
        raise _damaged("a pin has no label")
    try:
        return Pin(pin["label"], Scenario.from_data(pin.get("scenario"), caps))
    except InputError as error:
        raise InputError(f"Pin {quoted(pin['label'])}: {error}") from None


def _check_count(pins: int) -> None:
    if pins > MOST_PINS:
        raise InputError(f"A link holds at most {MOST_PINS} pins, not {pins}. Remove some.")


def _damaged(cause: str) -> InputError:
    return InputError(f"The link is damaged: {cause}. {_ASK_AGAIN}")
