"""Runs pages without a browser."""

from pathlib import Path

from streamlit.testing.v1 import AppTest

from pages.components.shell import UNEXPECTED
from pages.components.work import Work

PATIENCE = 180


def new_app():
    return AppTest.from_file(str(Path(__file__).parents[2] / "app.py"), default_timeout=PATIENCE)


def open_page(name, case=None, work=None):
    """The page pages/NAME.py. Its work is `app.session_state["work"]`."""
    app = new_app()
    app.session_state["work"] = work = work or Work()
    if case is not None:
        work.open_case(case)
    app.run()
    return checked(app if name == "data" else app.switch_page(f"pages/{name}.py").run())


def finish_jobs(app):
    """Wait for the running jobs, and run the page again."""
    for job in list(app.session_state["work"].jobs.values()):
        assert job.wait(PATIENCE)
    return checked(app.run())


def checked(app):
    """The shell turns an exception into a message, so `app.exception` alone would miss it."""
    assert not app.exception
    assert UNEXPECTED not in [error.value for error in app.error]
    return app
