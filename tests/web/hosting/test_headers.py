import base64
import gzip
import hashlib
import re

import pytest

from dermviz.web.app import ASSETS
from dermviz.web.fingerprint import fingerprint
from dermviz.web.hosting.admission import CALL_PATH, envelope
from dermviz.web.hosting.static_files import plotly_address
from tests.web.hosting.samples import PAIR, linked_files

GZIP = {"Accept-Encoding": "gzip"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def test_the_policy_allows_the_pages_inline_scripts_and_no_others(client):
    page = client.get("/")
    policy = dict(
        each.split(" ", 1) for each in page.headers["Content-Security-Policy"].split("; ")
    )
    scripts = re.findall(r'<script(?![^>]*(?:src=|/json"))[^>]*>(.*?)</script>', page.text, re.S)
    hashes = {base64.b64encode(hashlib.sha256(each.encode()).digest()).decode() for each in scripts}
    assert set(policy["script-src"].split()) == {"'self'", *(f"'sha256-{h}'" for h in hashes)}
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")


@pytest.mark.parametrize("path", ["/", "/healthz", "/_dash-layout", "/missing"])
def test_answers_are_not_sniffed_framed_or_kept(client, path):
    headers = client.get(path).headers
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert headers["X-Frame-Options"] == "DENY"
    assert headers["Cache-Control"] == "no-cache"
    assert "Set-Cookie" not in headers


def test_every_file_of_the_page_is_compressed_and_kept_for_a_year(client):
    paths = linked_files(client.get("/").text)
    assert len(paths) > 10
    for path in paths:
        with client.get(path) as plain, client.get(path, headers=GZIP) as packed:
            assert (plain.status_code, packed.status_code) == (200, 200)
            assert packed.cache_control.max_age == 365 * 24 * 3600
            assert "Accept-Encoding" in packed.vary
            assert len(plain.data) < 500 or gzip.decompress(packed.data) == plain.data


def test_a_library_is_compressed_once_and_checked_by_its_tag(client, monkeypatch):
    first = client.get(PLOTLY, headers=GZIP)
    assert first.headers["Cache-Control"] == "no-cache"
    monkeypatch.delattr(gzip, "compress")
    assert client.get(PLOTLY + "?again", headers=GZIP).data == first.data
    known = client.get(PLOTLY, headers=GZIP | {"If-None-Match": first.headers["ETag"]})
    assert (known.status_code, known.data) == (304, b"")


def test_results_are_compressed(client):
    response = client.post(CALL_PATH, json=envelope("run", {"scenario": PAIR}), headers=GZIP)
    assert b'"converged"' in gzip.decompress(response.data)


@pytest.mark.parametrize(
    "path",
    [
        "/assets/an-older-version/js/main.js",
        f"/assets/{fingerprint(ASSETS)}/missing.js",
        "/_dash-component-suites/dash/missing.js",
        "/_dash-component-suites/missing/missing.js",
    ],
)
def test_a_missing_file_is_not_answered_with_the_page(client, path):
    response = client.get(path)
    assert (response.status_code, response.headers["Cache-Control"]) == (404, "no-cache")


def test_a_fingerprint_follows_contents_and_names(tmp_path):
    seen = {fingerprint(tmp_path)}
    for text in ("one", "two"):
        (tmp_path / "a.js").write_text(text)
        seen.add(fingerprint(tmp_path))
    (tmp_path / "a.js").rename(tmp_path / "b.js")
    assert len(seen | {fingerprint(tmp_path)}) == 4


def test_the_plain_route_and_dashs_envelope_give_one_answer(client, ask):
    plain = client.post("/calls/run", json={"scenario": PAIR}).json
    assert plain | {"ticket": None} == ask("run", scenario=PAIR)
    assert client.post("/calls/missing", json={}).status_code == 400


def test_the_pinned_plotly_is_served_slim(client):
    """If this fails after an upgrade, check `slim_plotly` against the new bundle."""
    assert len(client.get(plotly_address()).data) < len(client.get(PLOTLY).data) / 3
