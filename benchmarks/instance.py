"""The Procfile's server on loopback, and a client that calls it as the page does."""

import os
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import requests

from dermviz.web.hosting.admission import CALL_PATH, PLAIN_PATH, envelope

ROOT = Path(__file__).resolve().parents[1]
READY = "presets and lessons are ready"
_PATIENCE_SECONDS = 180
_MOST_SLICES = 1_000


class Client:
    def __init__(self, port: int, *, as_released: bool = False) -> None:
        """`as_released` sends calls in Dash's envelope, which the first release needs."""
        self.port, self.as_released = port, as_released
        self.session = requests.Session()
        self.session.trust_env = False  # No proxy stands between two programs on one computer.

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        address = f"http://127.0.0.1:{self.port}{path}"
        return self.session.request(method, address, timeout=_PATIENCE_SECONDS, **options)

    def get(self, path: str) -> requests.Response:
        return self.request("GET", path)

    def ask(self, name: str, **question: Any) -> dict[str, Any]:
        path, body = (
            (CALL_PATH, envelope(name, question))
            if self.as_released
            else (PLAIN_PATH + name, question)
        )
        response = self.request("POST", path, json=body)
        response.raise_for_status()
        answer = response.json()
        return answer["response"][f"{name}-answer"]["data"] if self.as_released else answer

    def finish(self, name: str, **question: Any) -> dict[str, Any]:
        """Repeat a call, slice by slice, until its work is done."""
        for _ in range(_MOST_SLICES):
            answer = self.ask(name, **question)
            if "error" in answer or answer["finished"]:
                return answer
        raise TimeoutError(f"{name} did not finish")


@dataclass
class Instance:
    port: int
    process: psutil.Popen
    output: Path
    """What the server has written to standard output."""

    def wait_for(self, text: str, times: int = 1) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self.output.read_text().count(text) < times:
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f'The server never said "{text}":\n{self.output.read_text()}')
            time.sleep(0.05)

    def kill_worker(self) -> None:
        (worker,) = self.process.children()
        worker.kill()

    def processor_seconds(self) -> float:
        return sum(sum(each.cpu_times()[:2]) for each in self.process.children())

    def megabytes(self) -> float:
        """The resident memory of all its processes, with shared pages counted in each."""
        total = 0
        for process in (self.process, *self.process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
        return total / 1e6


@contextmanager
def running(command: list[str], port: int, output: Path, **options: Any) -> Iterator[Instance]:
    with output.open("w") as file:
        process = psutil.Popen(command, stdout=file, start_new_session=True, **options)
    try:
        yield Instance(port, process, output)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def environment(**settings: str) -> dict[str, str]:
    """This process's, less what would point a server at other code or at somebody's Redis."""
    dropped = {"REDIS_URL", "SECRET_KEY", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE"}
    return {key: value for key, value in os.environ.items() if key not in dropped} | settings


@contextmanager
def procfile_server(
    output: Path, scripts: Path = Path(sys.executable).parent, root: Path = ROOT, **settings: str
) -> Iterator[Instance]:
    """Run the Procfile's command with the gunicorn in `scripts`, on a free port of loopback."""
    command = (ROOT / "Procfile").read_text().removeprefix("web:").strip()
    with socket.create_server(("127.0.0.1", 0), backlog=256) as listener:
        variables = environment(
            PATH=f"{scripts}{os.pathsep}{os.defpath}",
            GUNICORN_CMD_ARGS=f"--bind fd://{listener.fileno()}",
            **settings,
        )
        with running(
            ["sh", "-c", f"exec {command}"],
            listener.getsockname()[1],
            output,
            cwd=root,
            env=variables,
            pass_fds=[listener.fileno()],
        ) as instance:
            listener.close()
            yield instance
