"""The API's commands for the test bench, and the commands that the idle page offers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from simulator import PATIENCE_S, wait_until
from web_client import passwords_fixture, serve_fixture  # noqa: F401

COMMANDS = [{"command": "run", "rpm": 300}, {"command": "stop"}, {"command": "remote"},
            {"command": "fault", "fault": "Overcurrent"}, {"command": "cut"}, {"command": "mend"},
            {"command": "delay", "ms": 5}, {"command": "lose", "count": 2},
            {"command": "power", "power": "cycle"}]


def test_each_command_needs_the_login_of_a_write_and_is_an_event(serve, passwords):
    passwords(observer="look", maintenance="touch")
    web = serve("dfp21a", "--address", "4,5")
    for count, body in enumerate(COMMANDS, 1):
        assert [web.ask("POST", "/api/commands?station=5", body, login=login)[0]
                for login in (None, "observer:look", "maintenance:touch")] == [401, 403, 200]
        state = web.ask("GET", "/api/state", login="observer:look")[1]
        assert [event["text"][:11] for event in state["events"]] == ["station 5: "] * count
    assert [(station["delay_ms"], station["replies_to_lose"])
            for station in state["stations"]] == [(0, 0), (5, 2)]


@pytest.mark.parametrize("body, status, cause", [
    ({"command": "run"}, 400, "whole number of rpm"),
    ({"command": "run", "rpm": 1.5}, 400, "whole number of rpm"),
    ({"command": "run", "rpm": 1501}, 422, "the limit is 1500 rpm"),
    ({"command": "run", "rpm": 1, "address": 9}, 422, "no virtual drive has this address"),
    ({"command": "fault", "fault": "Overcurrent"}, 400, "one of: IPOS ILLOP"),
    ({"command": "power", "power": 1}, 400, "off, on or cycle"),
    ({"command": "cut", "address": 1}, 422, "for a whole station"),
])
def test_a_bad_command_gets_its_cause_and_is_no_event(serve, body, status, cause):
    web = serve("ufo11a")
    answer = web.ask("POST", "/api/commands", body)
    assert answer[0] == status and cause in answer[1]["error"]
    assert web.get("state")["events"] == []


@pytest.mark.parametrize("arguments, output", [
    ("dfe11b", "0x0206"), ("drive", "0x0240"), ("drive --bus rtu --address 5,6", "[576, 0]"),
    ("drive --bus rtu --pty", "0x0240"), ("mw500", "ff ff f0"), ("xfp11a --pty", "ff 60 06"),
    ("ufo11a", None), ("ufo11a --pty", None),
])
def test_the_advised_commands_work_as_they_stand(serve, tmp_path, arguments, output):
    link = [tmp_path / "the bus's link"] if arguments.endswith("--pty") else []
    web = serve(*arguments.split(), *link)
    folders = Path(sys.executable).parent, Path(os.environ["MOVIFB_SIM"]).parent, os.environ["PATH"]
    shell = {"shell": True, "text": True, "env": {"PATH": ":".join(map(str, folders)),
                                                  "PYTHONDONTWRITEBYTECODE": "1"}}
    first, *others = [step["command"] for step in web.get("state")["advice"]]
    if output:
        assert output in subprocess.check_output(first, cwd=Path(__file__).parents[2],
                                                 timeout=PATIENCE_S, **shell)
    else:
        with subprocess.Popen(f"exec {first}", **shell) as logger:
            try:
                wait_until(lambda: web.get("state")["frames"], "the node to boot")
            finally:
                logger.kill()
    for command in others:
        subprocess.check_call(command, cwd=tmp_path, timeout=PATIENCE_S, **shell)
        assert "Vendor" in (tmp_path / command.split()[-1]).read_text()


def test_naming_its_values_leaves_a_parameters_format_as_released(serve):
    listed = {item["key"]: item for item in serve("dfe11b").get("parameters")["parameters"]}
    assert [(listed[key]["format"], listed[key].get("only_texts")) for key in ("8304", "8461")] == [
        ("decimal", True), ("decimal", None)]
    assert [text["value"] for text in listed["8304"]["texts"]] == [0, 1, 8, 9]
