"""Each type of the generic drive on the page, with libmodbus as the master."""

import struct

from cia402_master import PP, Drive
from libmodbus import Master
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from simulator import wait_until


def registers(page, address, count):
    with Master(page.simulator.port) as master:
        return struct.pack(f">{count}H", *master.read(address, count))


def press(page, label, key):
    page.press(f'button[aria-label="{label}"]')
    return wait_until(lambda: page.text(f"note-{key}"), f"a note on {key}")


def test_the_master_reads_back_a_float_a_name_and_64_bits(open_page):
    page = open_page("drive")
    for key, typed, data in [(102, "0.1", struct.pack(">f", 0.1)),
                             (102, "1e-7", struct.pack(">f", 1e-7)),
                             (120, " Pump 2", b" Pump 2".ljust(16, b"\0")),
                             (210, "-9007199254740993", struct.pack(">q", -9007199254740993))]:
        assert page.edit(key, typed) == "Saved."
        assert registers(page, 1000 + key, len(data) // 2) == data
        assert page.find(f"value-{key}").get_property("value") == typed
    assert page.edit(102, "NaN") == "Expected a number, with a point before any decimals."
    assert page.edit(120, "Seventeen letters") == (
        "The text is too long: the limit is 16 characters.")


def test_an_enumeration_and_bits_are_edited_by_their_texts(open_page):
    page = open_page("drive")
    assert page.texts("#value-104 option") == ["Ramp", "Coast", "Brake"]
    Select(page.find("value-104")).select_by_visible_text("Brake")
    assert (press(page, "Set Stop mode", 104), registers(page, 1104, 1)) == ("Saved.", b"\0\4")
    page.press('#value-201 input[value="1"]', Keys.SPACE)
    assert page.texts("#value-201 label:has(:checked)") == ["No reverse"]
    assert (press(page, "Set Direction lock", 201), registers(page, 1201, 1)) == ("Saved.", b"\0\2")
    assert press(page, "Run Factory reset", 221) == "Done."
    wait_until(lambda: page.texts("#value-104 :checked") == ["Ramp"], "the default")


def test_a_name_from_the_bus_stays_text(open_page):
    page = open_page("drive")
    name = "<img src=x>&amp;"
    with Master(page.simulator.port) as master:
        master.write(1120, list(struct.unpack(">8H", name.encode())))
    page.wait_for("identity", name)
    wait_until(lambda: page.find("value-120").get_property("value") == name, "the name")
    assert page.texts("main img") == []


def test_a_cia_402_move_shows_its_state_and_position(open_page):
    page = open_page("drive", "--bus", "canopen")
    with Drive(page.simulator.endpoint, 8) as drive:
        drive.enable(PP)
        drive.start_move(-1234)
        page.wait_for("position", "-1234")
        page.wait_for("unit-state", "Operation enabled")
