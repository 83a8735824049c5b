"""Pages in a browser, and PDFs in a renderer. OLL names the binary, and CHROMIUM a browser that is not on the PATH."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

OLL = Path(os.environ.get("OLL", Path(__file__).parents[2] / "target/debug/oll")).absolute()


@pytest.fixture
def oll(tmp_path):
    def run(line):
        return subprocess.run(
            [OLL, *shlex.split(line)], cwd=tmp_path, check=True, capture_output=True, text=True
        ).stdout

    return run


@pytest.fixture(scope="session")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a file offline. The test fails if the page has an error, or asks for anything else."""
    contexts, faults = [browser.new_context(offline=True, has_touch=touch) for touch in (False, True)], []

    def open_page(name, width=1300, height=800, touch=False):
        page = contexts[touch].new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
        page.goto(f"{tmp_path.as_uri()}/{name}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
