"""A real JupyterLab on loopback, with Chromium looking at it. The benchmarks use this too."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import sync_playwright

BROWSERS = (os.environ.get("SUFP_BROWSER"), "chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def find_browser():
    return next(filter(None, (shutil.which(name) for name in BROWSERS if name)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        yield browser.new_page(viewport={"width": 1366, "height": 768})
        browser.close()


@contextmanager
def server(command):
    """Run a command that starts JupyterLab, and yield what the server says of itself."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        home = Path(home)
        for name, values in SETTINGS.items():
            path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(values))
        folders = {
            "JUPYTER_CONFIG_DIR": "config",
            "JUPYTER_DATA_DIR": "data",
            "JUPYTER_RUNTIME_DIR": "runtime",
            "JUPYTERLAB_SETTINGS_DIR": "settings",
            "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        }
        env = os.environ | {key: str(home / name) for key, name in folders.items()}
        flags = ["--no-browser", "--allow-root", "--LabApp.expose_app_in_browser=True"]
        with open(home / "log", "w") as log:
            process = subprocess.Popen([*command, *flags], env=env, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 300
            while "is running at" not in (home / "log").read_text():
                assert process.poll() is None, (home / "log").read_text()
                assert time.monotonic() < deadline, "JupyterLab did not start"
                time.sleep(0.1)
            yield json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(15)
            process.kill()  # Jupyter can hang if it is told to stop while a kernel is starting
            process.wait()


def serve(folder):
    return server([sys.executable, "-m", "sufp_lab.commands.launch", str(folder)])


def open_notebook(page, info, path):
    page.goto(f"{info['url']}lab/tree/{path}?reset&token={info['token']}")
    page.wait_for_function(
        """path => {
            const panel = window.jupyterapp?.shell.currentWidget
            return panel?.context?.path === path && panel.context.isReady
                && panel.sessionContext.session?.kernel?.status === 'idle'
        }""",
        arg=path,
        timeout=120_000,
    )


def command(page, name, **arguments):
    page.evaluate(
        "async ([n, a]) => { await jupyterapp.commands.execute(n, a) }", [name, arguments]
    )


def run_all(page):
    command(page, "notebook:run-all-cells")
