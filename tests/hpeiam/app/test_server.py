"""The command and its guards, on a server that the tests start."""

import contextlib
import http.client
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import matplotlib
import pytest
import uvicorn
from typer.testing import CliRunner
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import psrgm
from hpeiam._cli import app

CELLS = b"week,failures\n" + b"".join(b"%d,%d\n" % (week, 30 // week) for week in range(1, 16))


@pytest.fixture
def port(server):
    return urlsplit(server[0]).port


def ask(port, method, path, body=None, **headers):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        answer = connection.getresponse()
        return answer.status, answer.read().decode(), answer.headers


@contextlib.contextmanager
def websocket(port, host="127.0.0.1", origin=None):
    """Always to our own server: `host` is only what the request claims."""
    with (
        socket.create_connection(("127.0.0.1", port)) as wire,
        connect(f"ws://{host}:{port}/websocket/", sock=wire, origin=origin, open_timeout=60) as opened,
    ):
        yield opened


class Client:
    """A tab without a browser."""

    def __init__(self, wire):
        self.wire, self.number, self.outputs, self.file = wire, 0, {}, None
        self.id = json.loads(wire.recv(60))["config"]["sessionId"]
        wire.send(json.dumps({"method": "init", "data": {}}))

    def request(self, action, **details):
        self.number += 1
        request = {"action": action, "number": self.number, "screen": "decide", **details}
        self.wire.send(json.dumps({"method": "update", "data": {"request": request}}))
        while True:
            message = json.loads(self.wire.recv(60))
            self.outputs |= {name: value["html"] for name, value in message.get("values", {}).items()}
            news = message.get("custom", {}).get("hpeiam", {})
            self.file = news.get("address", self.file)
            if news == {"event": "idle", "number": self.number}:
                return self.outputs


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_only_its_own_host_and_origin_are_served(port, headers, status):
    assert ask(port, "GET", "/", **headers)[0] == status
    assert ask(port, "GET", "/static/app.js", **headers)[0] == status


@pytest.mark.parametrize("claim", [{"host": "other.example"}, {"origin": "http://other.example"}])
def test_a_foreign_websocket_is_refused(port, claim):
    with pytest.raises(InvalidStatus, match="403"), websocket(port, **claim):
        pass


def test_the_page_may_load_nothing_from_elsewhere_and_cannot_be_framed(port):
    policy = ask(port, "GET", "/")[2]["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy


def test_it_listens_on_the_loopback_address_only(monkeypatch):
    bound, opened = [], []
    monkeypatch.setattr(uvicorn.Server, "run", lambda _, sockets: bound.extend(s.getsockname() for s in sockets))
    monkeypatch.setattr("webbrowser.open", opened.append)
    with matplotlib.rc_context():
        assert CliRunner().invoke(app, ["app", "--no-browser"]).exit_code == 0
        assert CliRunner().invoke(app, ["app"]).exit_code == 0
    assert [host for host, _ in bound] == ["127.0.0.1"] * 2
    wait_until(lambda: opened)
    assert opened == [f"http://127.0.0.1:{bound[1][1]}/"]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_size_limit_applies_while_uploading(port):
    with websocket(port) as wire:
        tab = Client(wire)
        tab.request("show")
        declared = ask(port, "POST", f"/upload/{tab.id}", Content_Length=str(psrgm.MAX_BYTES + 1))
        undeclared = ask(port, "POST", f"/upload/{tab.id}", (bytes(2**20) for _ in range(psrgm.MAX_BYTES // 2**20 + 1)))
        for status, text, _ in (declared, undeclared):
            assert status == 413 and "limit of 256 MB" in text
        assert ask(port, "POST", f"/session/{tab.id}/upload/1", b"1")[0] == 404  # Shiny's own way in has no limit


def test_an_upload_belongs_to_its_tab_and_goes_with_it(server, port):
    scratch = server[1]
    with websocket(port) as first, websocket(port) as second:
        mine, other = Client(first), Client(second)
        mine.request("show")
        assert ask(port, "POST", f"/upload/{mine.id}", CELLS)[0] == 204
        assert not any(other.request("upload").values())
        assert "96 failures in 15 periods" in mine.request("upload")["grounds"]
        mine.request("download", what="pasted", format="csv")
        assert ask(port, "GET", f"/{mine.file}")[1] == CELLS.decode()
        assert ask(port, "GET", f"/{mine.file}".replace(mine.id, other.id))[0] == 404
        mine.request("download", what="result", format="csv")
        assert [name for _, _, names in os.walk(scratch) for name in names] == []
    wait_until(lambda: ask(port, "GET", f"/{mine.file}")[0] == 404)
    assert ask(port, "POST", f"/upload/{mine.id}", CELLS)[0] == 404


def test_no_path_from_the_page_is_opened(port, export):
    with websocket(port) as wire:
        tab = Client(wire)
        assert "There is no dataset named" in tab.request("dataset", name=str(export))["problem"]
        ask(port, "POST", f"/upload/{tab.id}?name={export}", CELLS)
        assert "export: 96 failures" in tab.request("upload")["grounds"]


def test_a_busy_port_and_a_missing_file_are_errors(port):
    for arguments, cause in ((["--port", str(port)], "Give another --port"), (["nowhere.csv"], "There is no file")):
        with matplotlib.rc_context():
            outcome = CliRunner().invoke(app, ["app", "--no-browser", *arguments])
        assert outcome.exit_code == 2 and cause in outcome.output


def test_without_the_extra_it_says_what_to_install_and_the_rest_works():
    script = """
import sys
sys.modules.update(dict.fromkeys(["shiny", "starlette", "uvicorn"]))
from typer.testing import CliRunner
from hpeiam._cli import app
assert CliRunner().invoke(app, ["datasets"]).exit_code == 0
assert not [name for name in sys.modules if name.startswith("hpeiam._app")]
app(["app"])
"""
    outcome = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(__file__).parents[3]
    )
    assert outcome.returncode == 2 and 'pip install ".[app]"' in outcome.stderr, outcome.stderr
