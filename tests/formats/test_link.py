import base64
import json
import zlib

import pytest

from dermviz import InputError
from dermviz.formats.link import decode_link, encode_link
from dermviz.model.caps import PAGE
from tests.formats.samples import EVERYTHING

DATA = EVERYTHING.to_data()
LINK = encode_link(EVERYTHING)


def packed(state):
    content = state if isinstance(state, bytes) else json.dumps(state).encode()
    return "v1=" + base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


def test_the_fragment_is_deflated_json_in_base64url():
    assert json.loads(zlib.decompress(base64.urlsafe_b64decode(LINK[3:] + "=="))) == {
        "scenario": DATA
    }
    assert decode_link(packed({"scenario": DATA, "view": 1})).scenario == EVERYTHING


@pytest.mark.parametrize(
    "text",
    [
        LINK,
        f"#{LINK}",
        f"<http://127.0.0.1:8050/?a=b#{LINK}>",
        f"{LINK[:50]}\n {LINK[50:]}.",
        LINK.replace("=", "%3D"),
    ],
    ids=["fragment", "hash", "address", "wrapped", "escaped"],
)
def test_a_link_survives_being_passed_on(text):
    assert decode_link(text).scenario == EVERYTHING


def test_pins_come_back():
    pins = (("Slower", EVERYTHING.replace(momentum=0)),)
    assert decode_link(encode_link(EVERYTHING, pins)).pins == pins


@pytest.mark.parametrize(
    ("cause", "text"),
    [
        ("holds no scenario", "http://127.0.0.1:8050/"),
        ("Update dermviz", "v4=abc"),
        ("cut short", LINK[:103]),
        ("missing or changed", LINK[:60] + "é" + LINK[61:]),
        ("missing or changed", LINK[:-3] + "AAA"),
        ("valid JSON", packed(b"\xff")),
        ("holds no scenario", packed([1])),
        ("demand is missing", packed({"scenario": {"units": [], "links": []}})),
        ("at most 6 pins", packed({"scenario": DATA, "pins": [{}] * 7})),
        ('Pin "x"', packed({"scenario": DATA, "pins": [{"label": "x"}]})),
        ("unpacked size", packed(b" " * (PAGE.link_bytes + 1))),
    ],
    ids=range(11),
)
def test_a_bad_link_is_explained(cause, text):
    with pytest.raises(InputError, match=cause):
        decode_link(text, PAGE)
