"""Who the page lets in, and that no browser holds the bus up."""

import contextlib
import os
import socket

import pytest
from libmodbus import Master
from simulator import PATIENCE_S

pytest_plugins = ["web_client"]

RAMP, DEFAULT = 8470, 2000
CONNECTION_LIMIT = 32
GET_PAGE = b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"
PUT_RAMP = (b"PUT /api/parameters/8470 HTTP/1.1\r\nHost: localhost\r\n"
            b"Content-Type: application/json\r\n")


def connect(web):
    return socket.create_connection(("127.0.0.1", web.port), PATIENCE_S)


def status_of(link):
    with link.makefile("rb") as stream:
        return int(stream.readline().split()[1])


@pytest.mark.parametrize("given, outcomes", [
    ({}, {None: (200, 200), "observer:any": (200, 200)}),
    ({"observer": "look"},
     {None: (401, 401), "observer:look": (200, 403), "maintenance:look": (200, 200)}),
    ({"maintenance": "touch"},
     {"observer:": (401, 401), "observer:touch": (401, 401), "maintenance:touch": (200, 200)}),
    ({"observer": "look", "maintenance": "t:ö"},
     {"observer:look": (200, 403), "maintenance:t:ö": (200, 200), "maintenance:look": (401, 401),
      "observer:loo": (401, 401), "observer:looks": (401, 401), "observer:": (401, 401),
      "observer": (401, 401), "guest:look": (401, 401), "observer:" + "k" * 300: (401, 401)}),
], ids=["open", "observer", "maintenance", "both"])
def test_who_may_read_and_write(serve, passwords, given, outcomes):
    passwords(**given)
    web = serve("dfe11b")
    for value, (login, (reading, writing)) in enumerate(outcomes.items()):
        for path in "/", "/api/state":
            response = web.send("GET", path, login=login)
            assert response.status == reading, login
            assert ("WWW-Authenticate" in response.headers) == (reading == 401)
        assert web.put(RAMP, value, login=login)[0] == writing, login
        assert (web.simulator.get(RAMP) == value) == (writing == 200)
        assert web.ask("POST", "/api/commands", {"command": "reset"}, login=login)[0] == writing
        assert (web.send("GET", "/maintenance", login=login).status == 200) == (writing == 200)


def test_beyond_loopback_it_needs_a_password(run):
    for host in "0.0.0.0", "[::]":
        result = run("dfe11b", "--listen", 0, "--web", f"{host}:0")
        assert (result.returncode, result.stdout) == (2, "")
        assert "not a loopback address, so it needs a password" in result.stderr


def test_a_failed_start_names_its_cause(run, serve, passwords, monkeypatch):
    def outcome(place):
        result = run("dfe11b", "--listen", 0, "--web", place)
        assert result.stdout == ""
        return f"{result.returncode} {result.stderr}"

    taken = serve("dfe11b").port
    assert outcome(taken).startswith(f"1 movifb-sim: cannot listen on http://127.0.0.1:{taken}/")
    assert outcome("http").startswith("2 movifb-sim: --web 'http': expected [HOST:]PORT")
    passwords(observer="k" * 256)
    assert outcome(0).startswith("2 movifb-sim: MOVIFB_OBSERVER_PASSWORD is longer than 255")
    monkeypatch.setenv("MOVIFB_SIM", os.environ["MOVIFB_SIM_WITHOUT_WEB"])
    assert outcome(0).startswith("1 movifb-sim: --web: this program was built without")


def test_a_foreign_host_header_is_refused(serve):
    web = serve("dfe11b")
    for host in "localhost", f"LOCALHOST:{web.port}", "127.0.0.1:9000", "[::1]:9000":
        assert web.send("GET", "/api/state", headers={"Host": host}).status == 200, host
    for host in f"other.test:{web.port}", "localhost.other.test", "127.0.0.1:80@other.test", "":
        assert web.send("GET", "/api/state", headers={"Host": host}).status == 403, host
    with connect(web) as link:
        link.sendall(b"GET / HTTP/1.0\r\n\r\n")
        assert status_of(link) == 403


def test_a_write_from_another_origin_is_refused(serve):
    web = serve("dfe11b")
    own = f"http://127.0.0.1:{web.port}"
    for origin in "http://other.test", "null", "http://127.0.0.1", own + "0", "":
        assert web.put(RAMP, 1, headers={"Origin": origin})[0] == 403, origin
    assert web.put(RAMP, 1, headers={"Content-Type": "text/plain"})[0] == 415
    assert web.simulator.get(RAMP) == DEFAULT
    assert web.put(RAMP, 1, headers={"Origin": own})[0] == 200


def test_an_oversized_body_is_refused(serve):
    web = serve("dfe11b")
    with connect(web) as link:
        link.sendall(PUT_RAMP + b"Content-Length: 1025\r\n\r\n")
        assert status_of(link) == 413
    chunks = iter([b'{"value": 1}'.ljust(1024), b" "])
    assert web.send("PUT", f"/api/parameters/{RAMP}", chunks).status == 413
    assert web.simulator.get(RAMP) == DEFAULT
    assert web.send("PUT", f"/api/parameters/{RAMP}", '{"value": 1}'.ljust(1024)).status == 200


def test_stuck_browsers_hold_up_only_each_other(serve):
    web = serve("dfe11b")
    half_a_header, half_a_body = GET_PAGE[:20], PUT_RAMP + b'Content-Length: 20\r\n\r\n{"value":1}'
    never_read = GET_PAGE * 400
    with contextlib.ExitStack() as stuck, Master(web.simulator.port) as master:
        for sent in [half_a_header, half_a_body, never_read, b""] * (CONNECTION_LIMIT // 4):
            stuck.enter_context(connect(web)).sendall(sent)
        waiting = connect(web)
        waiting.sendall(GET_PAGE)
        for _ in range(200):
            assert master.read(4, 1) == [0x0206]
    with waiting:
        assert status_of(waiting) == 200
    assert web.simulator.get(RAMP) == DEFAULT


def test_silent_connections_make_room(serve):
    web = serve("dfe11b")
    with contextlib.ExitStack() as silent:
        links = [silent.enter_context(connect(web)) for _ in range(CONNECTION_LIMIT)]
        assert web.get("state")["device"] == "dfe11b"
        assert links[0].recv(1) == b""


def test_a_browser_may_leave_during_a_slow_call(serve):
    web = serve("ufo11a")
    web.command("offline", address=1)
    for _ in range(2 * CONNECTION_LIMIT):
        with connect(web) as link:
            link.sendall(b"GET /api/parameters/8470.1 HTTP/1.1\r\nHost: localhost\r\n\r\n")
    assert web.get("parameters/8470.2") == {"value": DEFAULT}
