"""The web server: the page, one `Tab` for each browser tab, and the way in for uploads."""

import contextlib
import os
import socket
import threading
import warnings
import webbrowser
from collections.abc import Callable
from pathlib import Path

import matplotlib
import shiny
import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

import hpeiam
import psrgm

from .guard import guarded
from .inputs import TOO_LARGE, Input
from .markup import picture
from .page import page
from .tab import Tab

_LOOPBACK = "127.0.0.1"
_MAX_MESSAGE = 2**20  # data comes by upload, so the websocket carries only the controls' values


def build(start: Input | None = None) -> ASGIApp:
    """The whole application. Every new tab opens on `start`."""
    tabs: dict[str, Tab] = {}

    def open_tab(inputs: shiny.Inputs, outputs: shiny.Outputs, session: shiny.Session) -> None:
        tabs[session.id] = Tab(session, start)
        session.on_ended(lambda: tabs.pop(session.id).close())

    async def upload(request: Request) -> Response:
        """Shiny's own upload has no limit, writes to disk, and lets the page say which path to read."""
        tab = tabs.get(request.path_params["tab"])
        if tab is None:
            return PlainTextResponse("This page has lost its connection. Reload it.", 404)
        if int(request.headers.get("content-length", 0)) > psrgm.MAX_BYTES:
            return PlainTextResponse(TOO_LARGE, 413)
        content = bytearray()
        try:
            async for block in request.stream():
                content += block
                if len(content) > psrgm.MAX_BYTES:
                    return PlainTextResponse(TOO_LARGE, 413)
        except ClientDisconnect:
            return Response(status_code=400)
        tab.upload = Input.uploaded(request.query_params.get("name"), bytes(content))
        return Response(status_code=204)

    app = shiny.App(page(), open_tab, static_assets={"/static": Path(__file__).with_name("static")})
    routes = [
        Route("/upload/{tab}", upload, methods=["POST"]),
        Route("/session/{tab}/upload/{rest:path}", Response(status_code=404)),
        Mount("/", app),
    ]
    return guarded(Starlette(routes=routes))


def serve(start: Input | None, port: int, browser: bool, announce: Callable[[str], object]) -> None:
    """Run until interrupted. `announce` gets the address, once it can be visited. Port 0 is any free one."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)  # the page shows them
    warnings.filterwarnings("ignore", "Glyph .* missing")
    matplotlib.rcParams["svg.fonttype"] = "none"  # the browser draws the text, with its own fonts
    config = uvicorn.Config(
        build(start), log_level="error", proxy_headers=False, ws_max_size=_MAX_MESSAGE, timeout_graceful_shutdown=2
    )
    with _listen(port) as listener, contextlib.suppress(KeyboardInterrupt):
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"
        announce(address)
        if browser:  # a text-mode browser would not return
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        _warm_up()
        uvicorn.Server(config).run([listener])


def _warm_up() -> None:
    """Load what a first forecast needs while the browser starts, and before two threads can race to import it."""
    picture(hpeiam.fit(psrgm.load_dataset("ds1")).plot)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise OSError(f"Cannot listen on port {port}: {reason}. Give another --port, or none for a free one.") from None
