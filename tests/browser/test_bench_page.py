"""The page as a test bench: local control, the cable, several stations, and a phone."""

import socket
import struct
import subprocess

import pytest
from libmodbus import Master
from selenium.webdriver.common.keys import Keys
from simulator import PATIENCE_S, wait_until

NO_RAMPS = "--set", "P130=0", "--set", "P131=0", "--set", "P136=0"
RUN_AT_300 = struct.pack(">HHHBBHHBHH", 1, 0, 11, 255, 16, 4, 2, 4, 0x0006, 1500)


def shows(page, name, text):
    wait_until(lambda: page.text(name) == text, f"{text!r} in #{name}")


def test_the_motor_turns_from_the_page(open_page):
    page = open_page("dfe11b", *NO_RAMPS)
    page.type("rpm", "-720")
    shows(page, "speed", "-720")
    assert page.text("control") == "Local control"
    with Master(page.simulator.port) as master:
        assert master.read(4, 2) == [0x0403, 0x10000 - 720 * 5]
    for typed, reason in ("1501", "the limit is 1500 rpm"), ("1.000", "Expected a whole number"):
        page.type("rpm", typed)
        page.wait_for("command-error", reason)
    assert page.simulator.get("P000") == -720000
    page.press("#stop")
    shows(page, "speed", "0")
    page.press("#remote")
    shows(page, "control", "")


def test_a_cable_that_is_cut_under_a_running_master_gives_the_timeout(open_page):
    page = open_page("dfe11b", *NO_RAMPS, "--set", "P819=0")
    with socket.create_connection(("127.0.0.1", page.simulator.port)) as master:
        def cycle_until(name, text):
            wait_until(lambda: master.sendall(RUN_AT_300) or text in page.text(name), text)

        cycle_until("speed", "300")
        page.press("#cable")
        cycle_until("mishaps", "The cable is cut.")
        assert "bus timeout" not in page.text("events")
        page.simulator.set("P819", 500)  # only now, so that a slow browser cannot cause it
        cycle_until("unit-state", "Fault 28: Fieldbus timeout")
        shows(page, "speed", "0")
        assert "the cable is cut" in page.text("events") and "bus timeout" in page.text("events")
        page.press("#cable")
        cycle_until("speed", "300")


def test_power_delay_and_loss_show_as_events(open_page):
    page = open_page("dfp21a")
    page.type("delay-ms", "250")
    page.type("lose-count", "3")
    page.press("#power")
    shows(page, "mishaps",
          "The power is off. Replies are 250 ms late. The next 3 replies are lost.")
    assert page.text("unit-state") == "No power"
    page.press("#cycle")
    page.wait_for("unit-state", "Ready")
    page.wait_for("events", "the power went off and on")


def test_a_fault_and_a_value_are_picked_by_name(open_page):
    page = open_page("mw500")
    page.press("#fault-name", "Motor overload")
    page.press("#raise")
    shows(page, "unit-state", "Fault 72: Motor overload")
    page.press("#value-313", "General")
    page.press("[aria-label='Set P0313 Action on a bus error']")
    shows(page, "note-313", "Saved.")
    assert page.simulator.get(313) == 2


def test_each_station_has_its_view_and_takes_its_own_commands(open_page):
    page = open_page("dfp21a", "--address", "4-6", *NO_RAMPS)
    page.press("#station-5")
    wait_until(lambda: "5" in page.texts("#bus dd"), "station 5")
    page.type("rpm", "400")
    assert page.edit(8476, "7") == "Saved."
    page.wait_for("station-5", "400 rpm")
    assert [[page.simulator.ask(f"@{station} get {name}") for name in ("P000", "P136")]
            for station in (4, 5)] == [["0", "0"], ["400000", "7000"]]
    page.press("#whole-line", Keys.SPACE)
    page.press("#cable")
    wait_until(lambda: page.texts("#stations span") == ["Cable cut"] * 3, "three cuts")


def test_it_asks_what_a_point_before_three_digits_means(open_page):
    page = open_page("dfe11b")
    assert page.edit(8517, "1.200").startswith("Which do you mean?")
    assert page.texts("#note-8517 button") == ["1.2 rpm", "1200 rpm"]
    assert page.simulator.get("P302") == 1500000
    page.press("#note-8517 button + button")
    shows(page, "note-8517", "Saved.")
    assert page.simulator.get("P302") == 1200000


def test_the_idle_page_gives_a_command_that_connects(open_page):
    page = open_page("dfe11b")
    page.wait_for("idle", "No master yet")
    page.press("#advice button")
    page.wait_for("advice", "Copied")
    command = page.browser.execute_script("return getSelection().toString()")
    assert "0x0206" in subprocess.check_output(command, shell=True, text=True, timeout=PATIENCE_S)
    shows(page, "idle", "")


@pytest.mark.parametrize("arguments", ["mw500", "drive", "ufo11a --address 1-32"])
def test_every_part_fits_a_phone(open_page, browser, phone, arguments):
    page = open_page(*arguments.split())
    for tab, part in [("drive", "unit-name"), ("words", "outputs"), ("bus", "counters"),
                      ("log", "monitor"), ("parameters", "parameters")]:
        page.press(f"#tab-{tab}")
        assert page.text(part)
        width, height = browser.execute_script(
            "return [document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
        assert width <= 340 and height <= 1400, tab
    first_page = page.text("parameters")
    page.press("#next")
    assert page.text("page-number").startswith("Page 2 of")
    assert page.text("parameters") != first_page


def test_a_list_offers_only_the_values_that_the_drive_takes(open_page):
    page = open_page("dfe11b")
    assert page.texts("#value-8304 option") == ["None", "Speed", "Ramp", "Control word"]
