import gc
import logging
import socket
import threading

import pytest

from dermviz.model.errors import InputError
from dermviz.presets.lessons import FOLDER_VARIABLE
from dermviz.web import readiness
from dermviz.web.hosting import start_up
from dermviz.web.serve import serve
from tests.web.hosting.samples import PAIR


def test_the_page_and_the_health_check_answer_while_the_kernel_compiles(
    client, ask, monkeypatch, caplog, tmp_path
):
    compiled = threading.Event()
    monkeypatch.setattr(start_up, "warm_up", lambda: compiled.wait(60))
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "missing"))
    caplog.set_level(logging.INFO)
    thread = start_up.prepare_in_background()
    assert client.get("/healthz").text == "ok"
    assert client.get("/").status_code == 200
    plain, soft = (PAIR | {"limits": {"kind": kind}} for kind in ("hard", "penalty"))
    readiness.PLAIN_RUNS.wait(60)
    assert ask("run", scenario=plain, impatient=True)["status"] == "converged"
    assert "compiling" in ask("run", scenario=soft, impatient=True)["waiting"]
    assert thread.is_alive()
    compiled.set()
    thread.join()
    gc.unfreeze()
    assert ask("run", scenario=soft, impatient=True)["status"] == "converged"
    assert "which is not a folder" in caplog.text
    assert "are ready" in caplog.text


def test_a_busy_port_is_refused_with_the_remedy():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use. Choose another with --port"):
            serve(port, open_browser=False)
