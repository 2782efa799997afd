import signal
import subprocess
import sys

import pytest

from dermviz.cli import interrupts
from tests import builders


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_a_long_job_quietly(ctrl_c, saved):
    path = saved(builders.scenario(demand=400))
    command = [sys.executable, "-m", "dermviz", "sweep", path, "--rates", "100", "--delays", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"shifted" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"", b"")
    assert process.returncode == 130


def test_the_server_gets_to_clean_up(ctrl_c, dermviz, monkeypatch):
    handlers = []

    def serve(*_):
        handlers.append(signal.getsignal(signal.SIGINT))
        raise KeyboardInterrupt

    monkeypatch.setattr("dermviz.web.serve.serve", serve)
    assert dermviz("serve").code == 130
    assert handlers == [ctrl_c] == [signal.getsignal(signal.SIGINT)]


def test_a_background_job_goes_on_ignoring_it(ctrl_c):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with interrupts.exiting():
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN
