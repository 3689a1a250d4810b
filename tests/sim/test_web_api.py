"""What the JSON API shows and changes, on every device."""

import re

import can_master
import dp_master
import libmodbus
import pytest
from simulator import wait_until

pytest_plugins = ["web_client"]

DONE = 200, {}


def values(words):
    return [word["value"] for word in words]


def set_bits(word):
    return [bit["name"] for bit in word["bits"] if bit["set"]]


def lit(state):
    return {led["name"]: led["state"] for led in state["leds"] if led["state"] != "off"}


def counters(state):
    return {counter["name"]: counter["value"] for counter in state["counters"]}


def test_the_page_is_one_file(serve):
    web = serve("dfe11b")
    assert web.line == f"web http://127.0.0.1:{web.port}/"
    page = web.send("GET", "/")
    assert (page.status, page.headers["Content-Type"]) == (200, "text/html; charset=utf-8")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert re.findall(rb'(?:src|href)="([^"]*)"', page.content) == [b"data:,", b"/maintenance"]


def test_state_of_a_dfe11b(serve):
    web = serve("dfe11b", "--set", "8606=0", "--set", "8470=0")
    with libmodbus.Master(web.simulator.port) as master:
        master.write(4, [0x0006, 0xFA24, 0, 0x1234])
        with pytest.raises(libmodbus.ModbusError):
            master.read(0x50, 1)
        wait_until(lambda: web.unit()["speed_rpm"] == -300)
        state = web.get("state")
    unit, = state["units"]
    assert (unit["state"], unit["setpoint_rpm"]) == ("Enabled", -300)
    assert values(unit["outputs"]) == [0x0006, 0xFA24, 0, 0x1234] + [0] * 6
    assert values(unit["inputs"])[:2] == [0x0407, 0xFA24]
    assert set_bits(unit["inputs"][0]) == ["Output stage enabled", "Ready", "Outputs enabled"]
    assert state["identity"]["IP address"] == "192.168.10.4"
    status, fast, link = state["leds"]
    assert status == {"name": "STATUS", "colour": "green", "state": "on"}
    assert fast == {"name": "100MBit", "colour": "green", "state": "on"}
    assert link["name"] == "Link/Activity" and link["state"] in ("on", "flashing")
    assert state["bus"]["health"] == "good"
    assert (counters(state)["Requests"], counters(state)["Exceptions"]) == (2, 1)
    assert [frame["direction"] for frame in state["frames"]] == ["rx", "tx"] * 2
    assert state["frames"][-1]["text"].endswith("FC3 exception 02 (illegal data address)")


def test_only_the_last_frames_are_kept(serve):
    web = serve("dfe11b")
    with libmodbus.Master(web.simulator.port) as master:
        for _ in range(50):
            master.read(4, 1)
    assert [frame["number"] for frame in web.get("state")["frames"]] == list(range(61, 101))


def test_a_refused_dp_master_is_explained(serve):
    web = serve("dfp21a")
    with dp_master.Master(web.simulator.endpoint, 4) as master:
        master.set_up(0x1234, b"\xF2")
        state = web.get("state")
    assert (state["bus"]["state"], counters(state)["Refusals"]) == ("Master refused", 1)
    assert lit(state) == {"RUN": "on", "BUS-FAULT": "flashing"}
    assert state["events"][-1]["text"].endswith("expected 0x6003")


@pytest.mark.parametrize("device, settings, set_up, outputs, rpm, bit", [
    ("dfp21a", ["8470=0"], (4, 0x6003, "F2", ""), [0x0006, 1500, 0], 300, "Ready"),
    ("xfp11a", [], (4, 0x6006, "00 00 C0DFDF", "800000 0681 0000 0101"),
     [0x8000, 300, 60000, *range(29)], 300, "Speed control active"),
    ("mw500", ["100=1", "922=3", "742=134", "750=695"], (1, 0xFFF0, "F2", ""),
     [0x0017, 0x1000, 5], 900, "Running"),
    ("mw500", ["100=1", "741=0"], (1, 0xFFF0, "F1", ""), [0x047F, 0x2000], 990,
     "Operation enabled"),
])
def test_it_shows_the_words_of_a_dp_master(serve, device, settings, set_up, outputs, rpm, bit):
    web = serve(device, *(f"--set={setting}" for setting in settings))
    station, ident, cfg, user_prm = set_up
    with dp_master.Master(web.simulator.endpoint, station) as master:
        master.set_up(ident, bytes.fromhex(cfg), bytes.fromhex(user_prm))
        master.exchange([outputs[0] & ~1, *outputs[1:]])
        wait_until(lambda: master.exchange(outputs) and round(web.unit()["speed_rpm"]) == rpm)
        wait_until(lambda: master.exchange(outputs) == values(web.unit()["inputs"]))
        state = web.get("state")
    assert (state["bus"]["state"], state["bus"]["details"]["Master"]) == ("Data exchange", "2")
    assert values(state["units"][0]["outputs"]) == outputs
    assert bit in set_bits(state["units"][0]["inputs"][0])


def test_state_of_a_gateway(serve):
    web = serve("ufo11a", "--drives", "1,5", "--set", "8470.5=0")
    with can_master.Master(web.simulator.endpoint) as master:
        master.receive(can_master.ERROR_CONTROL)
        master.nmt(can_master.START)
        wait_until(lambda: master.cycle(2, [0x0006, 1500, 0])[1] == 1500)
        state = web.get("state")
    assert (state["bus"]["state"], lit(state)["STATE"]) == ("Operational", "on")
    assert [(unit["address"], unit["speed_rpm"]) for unit in state["units"]] == [
        (0, None), (1, 0), (5, 300)]


@pytest.mark.parametrize("device", ["dfe11b", "dfp21a", "xfp11a", "mw500", "ufo11a"])
def test_the_list_agrees_with_the_console_and_faults_show(serve, device):
    web = serve(device)
    listed = web.get("parameters")["parameters"]
    keys = [[int(part) for part in item["key"].split(".")] for item in listed]
    assert len(keys) > 10 and all(first < second for first, second in zip(keys, keys[1:]))
    for item in listed:
        assert item["name"] and item["value"] == web.simulator.get(item["key"]), item
    assert web.command("fault", fault=11) == DONE
    assert (web.unit()["fault"], web.unit()["health"]) == (11, "fault")
    assert web.command("reset") == DONE
    assert web.unit()["fault"] == 0


@pytest.mark.parametrize("device, key, members", [
    ("dfe11b", "8470", dict(unit="s", exponent=-3, minimum=0, maximum=2000000, default=2000)),
    ("dfe11b", "8992", dict(format="ipv4", value=0xC0A80A04, maximum=0xDFFFFFFF)),
    ("dfe11b", "8993", dict(minimum=0, maximum=0xFFFFFFFF)),
    ("xfp11a", "9795.1", dict(unit="\N{DEGREE SIGN}C", value=33795786, writable=False)),
    ("mw500", "696", dict(minimum=-32768, maximum=32767)),
    ("mw500", "684", dict(format="hex", writable=False)),
])
def test_units_and_limits(serve, device, key, members):
    item = serve(device).parameters()[key]
    assert {name: item[name] for name in members} == members


def test_a_write_is_checked_and_stored(serve, tmp_path):
    web = serve("dfe11b", "--state", tmp_path / "state")
    assert web.put(8470, 2500) == DONE
    for key, value, status, reason in [
        (8470, 2000001, 422, "too large"), (8470, -1, 422, "too small"),
        (8470, 2**32 - 1, 422, "too large"), (8470, 2**32, 400, "32 bits"),
        (8470, 1.5, 400, "whole number"), (8470, "1", 400, "whole number"),
        (8470, None, 400, "whole number"), (8300, 1, 422, "read-only"),
        (1, 1, 404, "no such parameter"), ("8470.x", 1, 400, "subindex"), ("", 1, 400, "index"),
    ]:
        answer, reply = web.put(key, value)
        assert answer == status and reason in reply["error"], (key, value)
    assert web.get("parameters/8470") == {"value": 2500}
    assert "8470 = 2500" in (tmp_path / "state").read_text()


def test_bad_requests_name_their_cause(serve):
    web = serve("dfe11b")
    for method, path, body, status, reason in [
        ("GET", "/api/states", None, 404, "no such path"),
        ("GET", "/api/parameters?address=1", None, 404, "no unit"),
        ("GET", "/api/commands", None, 405, "method"),
        ("DELETE", "/api/parameters/8470", None, 405, "method"),
        ("PUT", "/api/parameters/8470", '{"value": 1} x', 400, "expected"),
        ("PUT", "/api/parameters/8470", '{"value": 1}\0', 400, "zero byte"),
        ("PUT", "/api/parameters/8470", "[" * 1024, 400, "expected"),
        ("POST", "/api/commands", "", 400, "expected"),
        ("POST", "/api/commands", {"command": "fault", "fault": 256}, 400, "1 to 255"),
        ("POST", "/api/commands", {"command": "offline"}, 400, "1 to 63"),
        ("POST", "/api/commands", {"command": "autosetup"}, 422, "only the gateway"),
    ]:
        answer, reply = web.ask(method, path, body)
        assert answer == status and reason in reply["error"], (method, path, body)
    assert (web.simulator.get(8470), web.unit()["fault"]) == (2000, 0)


def test_a_gateways_drive_is_reached_over_the_sbus(serve):
    web = serve("ufo11a")
    assert web.put("8470.2", 700) == DONE
    assert web.put("8470.2", 2000001) == (
        422, {"error": "the value is too large: the maximum is 2000000"})
    assert web.get("parameters/8470.2") == {"value": 700}
    assert [web.parameters(drive)[f"8470.{drive}"]["value"] for drive in (1, 2)] == [2000, 700]

    assert web.command("offline", address=2) == DONE
    wait_until(lambda: web.unit(2)["fault"] == 91)
    assert web.put("8470.2", 1) == (503, {"error": "no answer in time"})
    assert web.parameters(2)["8470.2"]["value"] is None
    assert web.command("autosetup") == DONE
    assert web.unit(2)["state"] == "Not in the map"
    assert web.command("online", address=2) == web.command("autosetup") == DONE
    assert web.unit(2)["state"] != "Not in the map"
    assert web.command("reset", address=9) == (422, {"error": "no virtual drive has this address"})
