import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
# Without these Chromium calls home at every start.
OFFLINE = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
OFFLINE += ["--disable-sync", "--disable-gpu"]
PATIENCE_MS = 60_000


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and "browser" in item.fixturenames and os.environ.get("HPEIAM_REQUIRE_BROWSER"):
        report.outcome = "failed"
        report.longrepr = f"HPEIAM_REQUIRE_BROWSER is set, but this browser test was skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def export():
    return ROOT / "docs" / "examples" / "export.csv"


@pytest.fixture(scope="session")
def serving(tmp_path_factory):
    """Runs the real command, and gives its address and its folder for temporary files."""

    @contextlib.contextmanager
    def run(*arguments, says=None):
        scratch, log = tmp_path_factory.mktemp("scratch"), tmp_path_factory.mktemp("log") / "errors"
        command = [sys.executable, "-m", "hpeiam", "app", "--no-browser", *arguments]
        environment = os.environ | {"TMPDIR": str(scratch)}
        with (
            log.open("w") as errors,
            subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=errors) as process,
        ):
            try:
                address = re.search(r"http://\S+", process.stdout.readline().decode())
                assert address, log.read_text()
                yield address[0], scratch
                process.send_signal(signal.SIGINT)
                assert process.wait(60) == 0
            finally:
                process.kill()
        assert [says in line for line in log.read_text().splitlines()] == [True] if says else log.read_text() == ""

    return run


@pytest.fixture(scope="session")
def server(serving):
    with serving() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("The app's browser tests need chromium on PATH.")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and fails the test if one has a script error or asks for anything that is not ours."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 900}, locale="en-GB"), []
    context.set_default_timeout(PATIENCE_MS)

    def open_tab(address=server[0]):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-state=idle]")
        return page

    yield open_tab
    context.close()
    assert faults == []
