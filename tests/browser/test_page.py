"""The page in a real browser, with libmodbus as the master."""

import pytest
from libmodbus import Master
from selenium.webdriver.common.keys import Keys
from simulator import wait_until

NO_TIMEOUT = "--set", "8606=0"
PROCESS_DATA, CHANNEL = 4, 0x200
RAMP_UP, IP_ADDRESS = 8470, 8992


def read_over_the_bus(page, index):
    with Master(page.simulator.port) as master:
        high, low = master.exchange(CHANNEL, [0x3100, index, 0, 0])[2:]
    return high << 16 | low


def test_the_speed_rises_while_a_master_drives_the_motor(open_page):
    page = open_page("dfe11b", *NO_TIMEOUT, "--set", f"{RAMP_UP}=300000")
    assert (page.text("speed"), page.text("unit-state")) == ("0", "Ready, not enabled")
    with Master(page.simulator.port) as master:
        master.write(PROCESS_DATA, [0x0006, 1500 * 5])
        page.wait_for("setpoint", "1500")
        early = wait_until(lambda: int(page.text("speed")), "the motor to start")
        wait_until(lambda: early < int(page.text("speed")) < 1500, "the speed to rise")
        page.simulator.set(RAMP_UP, 0)
        page.wait_for("speed", "1500")
    assert page.texts("#outputs .set") == ["1Enable, no rapid stop", "2Enable, no stop"]
    assert page.texts("#inputs .set") == ["0Output stage enabled", "1Ready", "2Outputs enabled"]
    assert "FC16 write 2 at 0x0004: 0006 1D4C" in page.text("frames")


def test_the_master_reads_back_an_edit(open_page):
    page = open_page("dfe11b")
    for index, typed, number in (RAMP_UP, "1.005", 1005), (IP_ADDRESS, "192.168.1.20", 0xC0A80114):
        assert page.edit(index, typed) == "Saved."
        assert read_over_the_bus(page, index) == number


def test_a_refused_value_shows_its_reason_beside_the_field(open_page):
    page = open_page("dfe11b")
    for index, typed, reason in [
        (RAMP_UP, "2000.001", "The value is too large: the maximum is 2000 s."),
        (RAMP_UP, "0.0005", "Expected a multiple of 0.001."),
        (RAMP_UP, "<b>1</b>", "Expected a number, with a point before any decimals."),
        (RAMP_UP, "-1", "The value is too small: the minimum is 0 s."),
        (IP_ADDRESS, "224.0.0.1", "The value is too large: the maximum is 223.255.255.255."),
        (IP_ADDRESS, "10.0.0.256", "Expected four numbers from 0 to 255, as in 192.168.10.4."),
    ]:
        before = page.simulator.get(index)
        assert page.edit(index, typed) == reason
        assert page.simulator.get(index) == before
    page.find(f"value-{IP_ADDRESS}").send_keys(Keys.ESCAPE)
    assert page.find(f"value-{IP_ADDRESS}").get_property("value") == "192.168.10.4"


def test_observer_is_refused_until_logging_in_as_maintenance(open_page, browser, monkeypatch):
    monkeypatch.setenv("MOVIFB_OBSERVER_PASSWORD", "look")
    monkeypatch.setenv("MOVIFB_MAINTENANCE_PASSWORD", "touch")
    page = open_page("dfe11b", login="observer:look")
    assert page.edit(RAMP_UP, "3") == "Observer may only read; log in as maintenance."
    assert read_over_the_bus(page, RAMP_UP) == 2000
    assert page.find("log-in").is_displayed()

    browser.get(page.url.replace("//", "//maintenance:touch@") + "maintenance")
    assert page.edit(RAMP_UP, "3") == "Saved."
    assert read_over_the_bus(page, RAMP_UP) == 3000


@pytest.mark.parametrize("device", ["dfe11b", "dfp21a", "xfp11a", "mw500", "ufo11a"])
def test_the_keyboard_raises_and_resets_a_fault(open_page, device):
    page = open_page(device)
    page.find("fault-number").send_keys("1", Keys.ENTER)
    page.wait_for("unit-state", "Fault 11")
    page.find("fault-number").send_keys(Keys.TAB, Keys.TAB, Keys.ENTER)
    page.wait_for("unit-state", "Ready")


def test_a_drive_leaves_the_gateways_bus_and_returns(open_page):
    page = open_page("ufo11a")
    page.press("#unit-3")
    page.press("#plug")
    page.wait_for("unit-state", "Fault 91")
    assert page.edit("8470.3", "4") == "No answer in time."
    page.press("[aria-label='Read P131 Ramp down']")
    page.wait_for("note-8471.3", "No answer in time.")
    page.press("#plug")
    page.wait_for("unit-state", "Ready")
    assert page.edit("8470.3", "4") == "Saved."
    assert [page.simulator.get(f"8470.{address}") for address in (2, 3)] == [2000, 4000]


def test_the_search_narrows_the_list(open_page):
    page = open_page("dfe11b")
    page.find("search").send_keys("RAMP p13")
    assert page.texts("#parameters tr:not([hidden]) code") == ["8470", "8471", "8476"]


def test_markup_in_a_name_stays_text(open_page, tmp_path):
    page = open_page("dfp21a", "--pty", tmp_path / "<i>bus")
    assert page.text("endpoint").endswith("<i>bus")
    assert page.texts("i") == []


def test_it_loads_nothing_else(open_page, browser):
    page = open_page("ufo11a")
    loaded = browser.execute_script(
        "return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert {url.partition("/api/")[0] + "/" for url in loaded} == {page.url}


def test_it_says_when_the_simulator_has_gone(open_page):
    page = open_page("dfe11b")
    assert not page.find("gone").is_displayed()
    page.simulator.stop()
    page.wait_for("gone", "The simulator does not answer.")
