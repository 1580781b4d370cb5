"""One browser tab: what it has open, what it has asked for, and the loop that brings the page up to date."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import quote

import shiny
from shiny import reactive, render, ui
from starlette.requests import Request
from starlette.responses import Response

from .analysis import Analysis, analyse
from .choices import READING, Fields, first_fields, with_gate
from .controls import CONTROLS, Form, hints
from .downloads import prepare
from .gates import GateList
from .inputs import Input
from .panels import PANELS, Panel
from .problems import problem, unavailable, withheld
from .work import Overtaken, Progress, Worker

_WITH_VERDICTS = ("conclusion", "take_away")


@dataclass(frozen=True, eq=False)
class _Attempt:
    """Data and choices that have yet to give a result."""

    opened: Input
    fields: Fields
    redraw: bool = True
    """False if the controls show these fields already."""
    gates: GateList | None = None
    """If they are not those of the page as it stands."""

    @classmethod
    def first(cls, opened: Input) -> "_Attempt":
        return cls(opened, first_fields(opened, GateList.of(opened.options, opened.gates)))


def _on_gates(analysis: Analysis, what: str, number: int) -> _Attempt:
    """Show another gate in the controls, add one, or remove the one shown."""
    gates = analysis.gates
    if what == "add":
        gates = gates.with_another()
    else:
        gates = gates.without_shown() if what == "remove" else gates.showing(number)
    return _Attempt(analysis.opened, with_gate(analysis.fields, gates), gates=gates)


class Tab:
    """The page sends one input, `request`, so that the data and the choices about it never arrive apart."""

    def __init__(self, session: shiny.Session, start: Input | None) -> None:
        self.upload: Input | None = None
        self._session, self._start = session, start
        self._screen, self._number, self._closed = "data", 0, False
        self._attempt = None if start is None else _Attempt.first(start)
        self._refused: _Attempt | None = None
        self._waiting: list[tuple[str, int]] = []
        self._analysis: Analysis | None = None
        self._form: Form | None = None
        self._drawn: dict[str, object] = {}
        self._downloads: list[tuple[str, str]] = []
        self._files: dict[str, bytes] = {}
        self._worker = Worker(lambda done, total: self._tell("progress", done=done, total=total))
        self._loop: asyncio.Task[None] | None = None
        self._html = {name: self._output(name) for name in ("problem", *CONTROLS, *PANELS)}
        self._file_address = session.dynamic_route("file", self._serve_file)

        @reactive.effect
        @reactive.event(session.input.request)
        def _() -> None:
            self._receive(session.input.request())

    def close(self) -> None:
        """Let go of the user's data now, whatever still refers to this tab."""
        self._closed = True
        self.upload = self._attempt = self._refused = self._analysis = self._form = None
        self._drawn, self._files = {}, {}
        self._worker.reconsider()

    def _output(self, name: str) -> reactive.Value[str]:
        html = reactive.Value("")

        @self._session.output(id=name, suspend_when_hidden=False)
        @render.ui
        def _() -> ui.HTML:
            return ui.HTML(html())

        return html

    def _serve_file(self, request: Request) -> Response:
        name = request.query_params.get("name", "")
        if name not in self._files:
            return Response(status_code=404)
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}"}
        return Response(self._files[name], headers=headers, media_type="application/octet-stream")

    def _receive(self, request: dict[str, Any]) -> None:
        self._number, self._screen = request["number"], request["screen"]
        action, analysis = request["action"], self._analysis
        if action == "upload" and self.upload is not None:
            self._attempt, self.upload = _Attempt.first(self.upload.in_project_of(self._start)), None
        elif action == "dataset":
            self._attempt = _Attempt(Input(str(request["name"]), "dataset"), {})
        elif action == "offer" and self._refused is not None and request["option"] in READING:
            fields = self._refused.fields | {request["option"]: [str(request["value"])] if request["value"] else []}
            self._attempt = _Attempt(self._refused.opened, fields, gates=self._refused.gates)
        elif action == "download":
            self._downloads.append((str(request["what"]), str(request["format"])))
        elif action == "gate":
            self._waiting.append((str(request["what"]), int(request["gate"])))
        elif action == "change" and analysis is not None and not (self._attempt and self._attempt.redraw):
            fields = {name: [str(value) for value in values] for name, values in request["fields"].items()}
            if self._form is not None and fields.pop("form", None) == [self._form.token]:  # else of data since replaced
                self._attempt = _Attempt(analysis.opened, fields, redraw=False)
        self._worker.reconsider()
        if self._loop is None or self._loop.done():
            self._loop = asyncio.create_task(self._catch_up())

    async def _catch_up(self) -> None:
        answered = None
        while not self._closed:
            if step := self._next_step():
                with contextlib.suppress(Overtaken):
                    await step()
            elif answered == self._number:
                return
            else:
                answered = self._number
                await self._tell("idle", number=answered)

    def _next_step(self) -> Callable[[], Awaitable[None]] | None:
        if self._attempt is not None:
            return partial(self._settle, self._attempt)
        if self._analysis is None:
            return None
        if self._refused is not None:  # nothing that is drawn or saved now would answer what was asked
            self._waiting, self._downloads = [], []
        if self._waiting:
            self._attempt = _on_gates(self._analysis, *self._waiting.pop(0))
            return partial(self._settle, self._attempt)
        if self._downloads:
            return partial(self._prepare, self._analysis, *self._downloads.pop(0))
        due = (name for name in self._stale() if PANELS[name].screen == self._screen)
        name = next((name for name in due if self._refused is None or name not in _WITH_VERDICTS), None)
        return None if name is None else partial(self._draw, self._analysis, name, PANELS[name])

    def _stale(self) -> list[str]:
        analysis = self._analysis
        return [name for name, panel in PANELS.items() if analysis and self._drawn.get(name) != panel.key(analysis)]

    async def _settle(self, attempt: _Attempt) -> None:
        previous = self._analysis

        def job(_: Progress) -> tuple[Analysis, Form, dict[str, Any]]:
            analysis = analyse(attempt.opened, attempt.fields, previous, attempt.gates)
            return analysis, Form.of(analysis), hints(analysis)

        await self._tell("busy", label="Reading and forecasting", forecasting=True)
        try:
            analysis, form, words = await self._worker.run(job, lambda: self._attempt is attempt)
        except Exception as error:
            self._attempt = None
            await self._refuse(error, attempt)
            return
        self._attempt, self._refused, self._analysis = None, None, analysis
        is_new = previous is None or previous.opened is not analysis.opened
        html = {"problem": ""}
        if is_new:
            self._screen, self._drawn, self._files = "decide", {}, {}
            html |= dict.fromkeys(PANELS, "")
        if attempt.redraw or form != self._form:
            self._form = form
            html |= form.render(analysis)
        await self._show(html)
        await self._tell("result", opened=is_new, stale=self._stale(), **words)

    async def _draw(self, analysis: Analysis, name: str, panel: Panel) -> None:
        await self._tell("busy", label=panel.label)
        try:
            html = await self._worker.run(
                partial(panel.draw, name, analysis),
                lambda: not (self._closed or self._attempt or self._downloads) and self._screen == panel.screen,
            )
        except Exception as error:
            html = unavailable(error)
        self._drawn[name] = panel.key(analysis)
        await self._show({name: html})
        await self._tell("drawn", name=name)

    async def _prepare(self, analysis: Analysis, what: str, table_format: str) -> None:
        await self._tell("busy", label="Preparing the file")
        try:
            file = await self._worker.run(partial(prepare, analysis, what, table_format), lambda: not self._closed)
        except Exception as error:
            await self._show({"problem": problem(error, analysis.fields, kept=True, in_controls=False)})
            return
        self._files[file.name] = file.content
        await self._tell("file", address=f"{self._file_address}&name={quote(file.name)}")

    async def _refuse(self, error: Exception, attempt: _Attempt) -> None:
        self._refused, kept = attempt, self._analysis is not None
        html = {"problem": problem(error, attempt.fields, kept=kept, in_controls=not attempt.redraw)}
        if kept:
            html |= dict.fromkeys(_WITH_VERDICTS, withheld())
            self._drawn = {name: key for name, key in self._drawn.items() if name not in _WITH_VERDICTS}
        await self._show(html)
        await self._tell("refused")

    async def _show(self, html: dict[str, str]) -> None:
        async with reactive.lock():
            if not self._closed:
                for name, text in html.items():
                    self._html[name].set(text)
                await reactive.flush()

    async def _tell(self, event: str, **details: Any) -> None:
        if not self._closed:
            await self._session.send_custom_message("hpeiam", {"event": event, **details})
