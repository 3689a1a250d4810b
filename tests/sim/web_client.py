"""A client for the simulator's JSON API."""

import base64
import http.client
import json

import pytest
from simulator import PATIENCE_S


class Web:
    def __init__(self, simulator):
        self.simulator = simulator
        self.line = simulator.read_line()
        self.port = int(self.line.rpartition(":")[2].rstrip("/"))

    def send(self, method, path, body=None, headers=(), login=None):
        """Returns the response, whose body is in `content`. A dict is sent as JSON."""
        headers = {"Content-Type": "application/json", **dict(headers)}
        if login is not None:
            headers["Authorization"] = "Basic " + base64.b64encode(login.encode()).decode()
        link = http.client.HTTPConnection("127.0.0.1", self.port, PATIENCE_S)
        link.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
        response = link.getresponse()
        response.content = response.read()
        link.close()
        return response

    def ask(self, *arguments, **options):
        """Returns the status and the decoded reply."""
        response = self.send(*arguments, **options)
        return response.status, json.loads(response.content)

    def get(self, path):
        status, reply = self.ask("GET", f"/api/{path}")
        assert status == 200, reply
        return reply

    def unit(self, address=0):
        return next(unit for unit in self.get("state")["units"] if unit["address"] == address)

    def parameters(self, address=0):
        return {item["key"]: item
                for item in self.get(f"parameters?address={address}")["parameters"]}

    def put(self, key, value, **options):
        return self.ask("PUT", f"/api/parameters/{key}", {"value": value}, **options)

    def command(self, name, **members):
        return self.ask("POST", "/api/commands", {"command": name, **members})


@pytest.fixture(name="passwords", autouse=True)
def passwords_fixture(monkeypatch):
    """Clears the passwords. passwords(observer=..., maintenance=...) sets them."""
    def set_passwords(**by_user):
        for user, password in by_user.items():
            monkeypatch.setenv(f"MOVIFB_{user.upper()}_PASSWORD", password)
    set_passwords(observer="", maintenance="")
    return set_passwords


@pytest.fixture(name="serve")
def serve_fixture(start):
    """serve(DEVICE, *options) starts a simulator with its page, and returns a Web."""
    return lambda *arguments: Web(start(*arguments, "--web", 0))
