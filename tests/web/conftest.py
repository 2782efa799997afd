import json

import pytest

from dermviz import Scenario
from dermviz.web.app import create_app
from dermviz.web.hosting.admission import CALL_PATH, envelope


@pytest.fixture
def make_client(monkeypatch):
    """A new app in this process, with empty caches, under the given environment variables."""

    def make(**settings):
        for name in ("REDIS_URL", "SECRET_KEY", "DERMVIZ_MEMORY_MB"):
            monkeypatch.delenv(name, raising=False)
        for name, value in settings.items():
            monkeypatch.setenv(name, value)
        return create_app().server.test_client()

    return make


@pytest.fixture
def client(make_client):
    return make_client()


@pytest.fixture
def ask(client):
    def ask(name, /, **question):
        if isinstance(question.get("scenario"), Scenario):
            question["scenario"] = question["scenario"].to_data()
        response = client.post(CALL_PATH, json=envelope(name, question))
        return json.loads(response.text, parse_constant=pytest.fail)["response"][f"{name}-answer"][
            "data"
        ]

    return ask
