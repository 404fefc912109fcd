"""Asking a running app as its own page does."""

import time
from urllib.parse import urlsplit

import requests

# Would run as a script, break out of an attribute or a Cypher string, or be read as a parameter.
MARKUP = '<img src=x onerror="window.ran=1">\'); $run //'
PATIENCE = 300  # seconds, for a busy machine


class Client:
    def __init__(self, url, app=None):
        self.app, self.origin = app, f"http://{urlsplit(url).netloc}"
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.get(url).raise_for_status()

    def page(self, path, **given):
        return self.session.get(self.origin + path, params=given)

    def get(self, path, **given):
        headers = {"Accept": "application/json"}
        return self.session.get(self.origin + path, params=given, headers=headers).json()

    def post(self, path, form=(), files=None):
        headers = {"Accept": "application/json", "Origin": self.origin}
        return self.session.post(self.origin + path, form, files=files, headers=headers).json()

    def finished_job(self):
        """The latest job, once it has ended."""
        job = self.app.workspace.jobs.listed()[-1]
        wait_for(lambda: not job.running)
        return job


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)
