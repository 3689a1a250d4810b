"""Each type in the JSON API."""

import pytest
from generic_drive import changed
from libmodbus import RtuMaster
from simulator import wait_until
from web_client import passwords_fixture, serve_fixture  # noqa: F401


@pytest.mark.parametrize("bus", ["modbus", "rtu", "profibus", "canopen"])
def test_the_state_shows_the_words_and_a_fault(serve, bus):
    web = serve("drive", "--bus", bus)
    words = ["Statusword", "Mode"] if bus == "canopen" else ["ZSW1", "Speed"]
    assert [word["name"] for word in web.unit()["inputs"]] == words
    assert web.command("fault", fault=7) == (200, {})
    assert (web.unit()["state"], web.unit()["fault"]) == ("Fault", 7)


def test_the_state_shows_an_rtu_line(serve, tmp_path):
    web = serve("drive", "--bus", "rtu", "--pty", tmp_path / "rtu")
    assert web.get("state")["bus"]["details"]["Address"] == "8"
    with RtuMaster(web.simulator.endpoint, 8) as master:
        master.write_one(0, 0x047E)
        state = web.get("state")
        assert {item["name"]: item["value"] for item in state["counters"]}["Requests"] == 1
        assert state["frames"][0]["text"] == "address 8 FC6 write 1 at 0x0000: 047E"
        wait_until(lambda: web.get("state")["bus"]["state"] == "Timed out", "the timeout")
        wait_until(lambda: master.exchange(0, [0x047E, 0])
                   and web.get("state")["bus"]["state"] == "The master commands", "a command")


def test_the_list_describes_each_type(serve):
    listed = serve("drive").parameters()
    for key, members in {
        "102": dict(format="float", value=1.5, minimum=0, maximum=100, default=1.5),
        "104": dict(format="enumeration", texts=[
            dict(value=0, text="Ramp"), dict(value=1, text="Coast"), dict(value=4, text="Brake")]),
        "110.7": dict(name="Preset speeds [7]", value=100, minimum=-3000, unit="rpm"),
        "120": dict(format="string", value="Drive", max_length=16, default="Drive"),
        "130": dict(format="wide", value="5000000000", writable=False),
        "200": dict(format="bool", value=0, maximum=1),
        "201": dict(format="bits", texts=[
            dict(bit=0, text="No forward"), dict(bit=1, text="No reverse")]),
        "210": dict(format="wide", minimum=str(-2**63), maximum=str(2**63 - 1)),
        "220": dict(format="command", writable=True),
    }.items():
        assert {name: listed[key][name] for name in members} == members


def test_each_type_is_written_and_stored_in_spite_of_volatile_writes(serve, tmp_path):
    web = serve("drive", "--state", tmp_path / "state", "--set", "222=1")
    for key, sent, read in [
        (102, 0.1, 0.1), (104, 4, 4), ("110.0", -1, -1), (120, '"\\u0000 <b> ', '"\\u0000 <b> '),
        (200, True, 1), (210, 5, "5"), (210, "-9007199254740993", "-9007199254740993"),
    ]:
        assert web.put(key, sent) == (200, {})
        assert web.get(f"parameters/{key}") == {"value": read}
    assert "210 = -9007199254740993" in (tmp_path / "state").read_text()


def test_a_bad_value_changes_nothing(serve):
    web = serve("drive")
    for key, value, status, reason in [
        (102, 1e39, 400, "finite"), (102, float("nan"), 400, "finite"), (102, "1", 400, "finite"),
        (102, 101, 422, "too large"), (120, 5, 400, "TEXT"), (120, "a\0b", 400, "ASCII"),
        (120, "\xe4", 400, "ASCII"), (120, "x" * 17, 422, "too long"), (100, True, 400, "whole"),
        (210, 2**53 + 1, 400, "in a string"), (210, str(2**63), 400, "64 bits"),
        ("110.8", 1, 404, "subindex"),
    ]:
        answer, reply = web.put(key, value)
        assert answer == status and reason in reply["error"], (key, value)
    assert changed(web.simulator) == {}
