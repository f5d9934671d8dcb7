"""A newcomer's first start. scripts/check-package runs this on the installed command too."""

import re
import subprocess
import sys

import pytest
import requests

from tests.deployment import ROOT, Deployment, wait_for

pytestmark = pytest.mark.processes


def test_the_first_start_gives_a_password_a_planned_demo_and_a_worker(tmp_path):
    with Deployment.fresh(tmp_path) as deployment, requests.Session() as browser:
        browser.trust_env = False
        web = deployment.web()
        assert web.url.startswith("http://127.0.0.1:")
        browser.get(web.url)
        form = {
            "username": "admin",
            "password": re.search(r"Password: (\S+)", web.output)[1],
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        page = browser.post(f"{web.url}/login/", form)
        assert (page.status_code, page.url) == (200, f"{web.url}/")
        assets = re.findall(r'"(/static/[^"]+)"', page.text)
        assert {browser.get(web.url + asset).status_code for asset in assets} == {200}
        assert browser.get(f"{web.url}/api/plans/published/").json()["task_count"] > 0

        browser.headers["X-CSRFToken"] = browser.cookies["csrftoken"]
        run = browser.post(f"{web.url}/api/runs/", json={"parameters": {"time_limit": 0.1}}).json()
        address = f"{web.url}/api/runs/{run['id']}/"
        wait_for(lambda: browser.get(address).json()["finished_at"])
        assert browser.get(address).json()["status"] == "finished"

        web.popen.terminate()
        assert web.popen.wait(30) == 0
        again = deployment.web("--no-worker")
        assert "Password" not in again.output
        assert browser.get(f"{again.url}/health/").json()["workers"] == 0


def test_the_web_process_loads_no_solver():
    script = (
        "import sys, planner.wsgi, planner.urls, scheduling.tasks;"
        "print({'ortools', 'numba'} & set(sys.modules))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert loaded == "set()\n"
