"""A server on loopback, and a client for it."""

import contextlib
import http.client
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import urlencode

from support import RWNE, wait_for

# scripts/sanitize_server sets it. Runs are still trained by the usual program, which is much quicker.
SERVER = os.environ.get("RWNE_SERVER", RWNE)


class Server:
    """On leaving `with`, it must stop cleanly. A sanitizer's finding changes the exit status."""

    def __init__(self, run, *arguments, token=None, **options):
        self.token = token
        self.folder = tempfile.TemporaryDirectory()
        self.log_file = Path(self.folder.name) / "log"
        environment = os.environ | {"RWNE_TOKEN": token or ""}
        with self.log_file.open("w") as log:
            command = [SERVER, "serve", run, "--port", "0", *map(str, arguments)]
            self.process = subprocess.Popen(command, stderr=log, env=environment, **options)
        wait_for(lambda: "serving " in self.log or self.process.poll() is not None)
        assert self.process.poll() is None, self.log
        self.port = int(re.search(r"at http://\S+:(\d+)", self.log)[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        return self

    def __exit__(self, *problem):
        try:
            self.process.terminate()
            assert self.process.wait(60) == 0, self.log
        finally:
            self.process.kill()
            self.folder.cleanup()

    @property
    def log(self):
        return self.log_file.read_text()

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=60)

    def send(self, path, body=None, method=None, headers=None):
        """The response, with its `body` read."""
        if headers is None:
            headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as client:
            client.request(method or ("GET" if body is None else "POST"), path, body, headers)
            response = client.getresponse()
            response.body = response.read()
        return response

    def get(self, route, status=200, **arguments):
        return json_of(self.send(f"{route}?{urlencode(arguments, doseq=True)}"), status)

    def post(self, route, status=200, **arguments):
        return json_of(self.send(route, json.dumps(arguments)), status)

    def reload(self):
        """The line that the log gets about it."""

        def outcomes():
            return re.findall(r" ((?:reloaded|cannot reload).*)\n", self.log)

        before = len(outcomes())
        self.process.send_signal(signal.SIGHUP)
        return wait_for(lambda: outcomes()[before:], self.process)[0]


def printed_by(*arguments):
    """What a command of the server's own program prints with --json. Another build may round otherwise."""
    return subprocess.run([SERVER, *map(str, arguments), "--json"], capture_output=True, check=True).stdout


def json_of(response, status):
    assert response.status == status, response.body
    assert response.headers["Content-Type"] == "application/json"
    return json.loads(response.body)


def response_on(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    response.body = response.read()
    return response


def point(link, target):
    """Turns a symbolic link in one step."""
    link.with_suffix(".new").symlink_to(target)
    link.with_suffix(".new").replace(link)
