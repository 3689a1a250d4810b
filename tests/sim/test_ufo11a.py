"""python-can against the virtual gateway."""

import configparser
import contextlib
import re

import pytest
from can_master import EMCY, ERROR_CONTROL, RESET_NODE, START, STOP, TPDOS, Abort, Master
from simulator import wait_until

RUN, RUNNING, READY, MISSING = [0x0006, 1500, 0], [0x0407, 1500], [0x0206, 0, 0], [0x5B20, 0, 0]
NO_RAMPS = [f"--set={index}.{address}=0" for index in (8470, 8476) for address in (1, 2)]


@pytest.fixture
def connect(start):
    """connect(*options) returns a gateway, and a master that has seen its boot-up."""
    with contextlib.ExitStack() as masters:
        def start_both(*options, node_id=63):
            gateway = start("ufo11a", "--address", node_id, *options)
            master = masters.enter_context(Master(gateway.endpoint, node_id))
            assert master.receive(ERROR_CONTROL) == b"\0"
            return gateway, master
        yield start_both


def turn(master, pdo):
    master.nmt(START)
    wait_until(lambda: master.cycle(pdo, RUN)[:2] == RUNNING)


def expect_emergency(master, text):
    assert master.receive(EMCY) == bytes.fromhex(text)


def stored_lines(path):
    return [line for line in path.read_text().splitlines() if line[:1].isdigit()]


@pytest.mark.parametrize("transport", ["tcp", "pty"])
def test_one_motor_turns_until_the_node_is_stopped(connect, tmp_path, transport):
    gateway, master = connect(*NO_RAMPS, *(["--pty", tmp_path / "can"] * (transport == "pty")))
    assert master.upload(0x1008) == b"UFO11A"
    turn(master, 2)
    assert [gateway.get(f"8318.{address}") for address in (1, 2, 3)] == [0, 300000, 0]
    master.nmt(STOP)
    wait_until(lambda: gateway.get("8318.2") == 0)


def test_a_silent_master_stops_the_motor(connect):
    gateway, master = connect(*NO_RAMPS)
    turn(master, 1)
    master.write(0x1016, 1, 0x00050014)
    master.send(0x705, b"\x05")
    expect_emergency(master, "30 81 11 00 00 00 00 00")
    wait_until(lambda: master.cycle(1, RUN) == READY)
    assert gateway.get(8310) == 0x1C20
    gateway.wait_for_log("bus timeout")


def test_a_short_rpdo_is_explained(connect):
    gateway, master = connect()
    master.nmt(START)
    assert master.cycle(1, RUN[:2]) == READY
    gateway.wait_for_log("an RPDO was ignored")


def test_the_console_and_the_bus_share_parameters(connect):
    gateway, master = connect("--set", "8470.3=123", "--set", "8610=0")
    gateway.set("8470.1", 456)
    master.write(8470, 2, 789)
    assert [master.read(8470, address) for address in (1, 2, 3, 4)] == [456, 789, 123, 2000]
    assert (gateway.get("8470.2"), master.read(8610)) == (789, 0)
    for line in ["get 8470.9", "get 8470.64", "get 8470", "set 8610 5", "offline 9", "fault 1 9"]:
        assert gateway.ask(line).startswith("error: "), line
    for code, index, address in [("05020000", 8470, 9), ("08000010", 9999, 1)]:
        with pytest.raises(Abort, match=code):
            master.read(index, address)


def test_the_console_raises_and_resets_faults(connect):
    gateway, master = connect("--drives", "7")
    for line, emergencies in [
        ("fault 11 7", ["10 FF 81 00 24 0B 00 07"]),
        ("reset 7", ["00 00 00 00 00 00 00 07"]),
        ("offline 7", ["10 FF 81 00 20 5B 00 07"]),
        ("online 7", ["00 00 00 00 00 00 00 07"]),
        ("fault 25", ["00 FF 81 00 20 19 00 00", "10 FF 81 00 20 5B 00 07"]),
        ("reset", ["00 00 81 00 00 00 00 00", "00 00 00 00 00 00 00 07"]),
    ]:
        assert gateway.ask(line) == "ok"
        for emergency in emergencies:
            expect_emergency(master, emergency)
    assert "drive 7: fault 91" in gateway.log()


def test_pd_and_drives_shape_the_pdos(connect):
    gateway, master = connect("--pd", 7, "--drives", "40,5,63", node_id=3)
    assert [master.read(0x1A00 + pdo) for pdo in range(4)] == [3, 3, 1, 0]
    master.nmt(START)
    wait_until(lambda: master.cycle(2, RUN)[0] == RUNNING[0])
    assert [gateway.get(f"8310.{address}") for address in (5, 40, 63)] == [0x206, 0x407, 0x206]
    assert master.cycle(3) == READY[:1]


@pytest.mark.parametrize("options, cause", [
    (["--address", 0], "--address"),
    (["--address", 64], "--address"),
    (["--drives", "1,1"], "--drives"),
    (["--drives", "64"], "--drives"),
    (["--drives", "1,2,3,4,5,6,7,8,9"], "--drives"),
    (["--set", "8470.9=1"], "--set 8470.9"),
])
def test_bad_usage(run, options, cause):
    ended = run("ufo11a", *options)
    assert ended.returncode == 2 and cause in ended.stderr


@pytest.mark.parametrize("option", ["--can", "--sbus"])
def test_a_missing_interface_is_named(run, option):
    ended = run("ufo11a", option, "nosuchcan0")
    assert ended.returncode == 1 and "nosuchcan0" in ended.stderr


def test_the_state_file_keeps_parameters_and_the_map(start, connect, tmp_path):
    path = tmp_path / "state"
    gateway = start("ufo11a", "--state", path, "--drives", "2,5", "--set", "8471.2=1")
    gateway.set("8470.5", 77)
    gateway.set(8610, 0)
    assert gateway.stop() == 0
    assert set(stored_lines(path)) == {"65280 = 2", "65280.1 = 230000", "65280.2 = 530303",
                                       "8470.5 = 77", "8610 = 0"}

    gateway, master = connect("--state", path, "--drives", "1,5")
    expect_emergency(master, "10 FF 81 00 20 5B 00 02")
    master.nmt(RESET_NODE)
    assert (master.read(8470, 5), master.read(8610)) == (77, 0)
    master.nmt(START)
    assert (master.cycle(1), master.cycle(2)) == (MISSING, READY)
    assert gateway.ask("autosetup") == "ok"
    assert "65280.1 = 130000" in stored_lines(path)
    wait_until(lambda: master.cycle(1) == READY)


def write_map(start, path, lines):
    start("ufo11a", "--state", path).stop()
    head = [line for line in path.read_text().splitlines() if not line[:1].isdigit()]
    path.write_text("\n".join(head + lines) + "\n")


def test_an_expert_map_shares_output_words(start, connect, tmp_path):
    write_map(start, tmp_path / "state", ["65280 = 2", "65280.1 = 120000", "65280.2 = 220003"])
    _, master = connect("--state", tmp_path / "state", *NO_RAMPS)
    turn(master, 1)
    wait_until(lambda: master.cycle(2) == RUNNING + [0])


@pytest.mark.parametrize("lines", [
    ["65280 = 9"],
    ["65280 = 1"],
    ["65280 = 1", "65280.1 = 6430000"],
    ["65280 = 1", "65280.1 = 140000"],
    ["65280 = 2", "65280.1 = 130000", "65280.2 = 230302"],
], ids=["nine drives", "no line", "address 64", "four words", "a shared input"])
def test_a_bad_map_is_refused_and_left_alone(start, run, tmp_path, lines):
    path = tmp_path / "state"
    write_map(start, path, lines)
    ended = run("ufo11a", "--listen", 0, "--state", path)
    assert ended.returncode == 1 and re.search(r"line \d+: 65280", ended.stderr)
    assert stored_lines(path) == lines


def test_tshark_decodes_the_capture_and_the_trace_names_each_frame(start, tshark, tmp_path):
    capture = tmp_path / "can.pcap"
    gateway = start("ufo11a", "--pcap", capture, "--trace", "--pd", 3, *NO_RAMPS)
    with Master(gateway.endpoint) as master:
        master.receive(ERROR_CONTROL)
        master.upload(0x1009)
        with pytest.raises(Abort):
            master.read(0x1234)
        turn(master, 1)
        master.request(TPDOS[0])
        master.request(ERROR_CONTROL)
        gateway.ask("fault 11 2")
        master.receive(EMCY)
    assert gateway.stop() == 0

    def decode(*arguments):
        return tshark(capture, *arguments, options=["-d", "can.subdissector,canopen"])
    assert decode("_ws.malformed || _ws.expert.severity >= warning") == []
    fields = ["nmt_ctrl.cd", "sdo.abort_code", "em.err_code", "pdo.data.bytes"]
    seen = {value for row in decode("canopen", *(f"canopen.{name}" for name in fields))
            for value in row}
    assert seen >= {"0x01", "0x06020000", "0xff10", "0600dc050000"}
    for text in ["73F node 63 boot-up", "63F SDO upload 1009.0", "SDO abort 1234.0 code 06020000",
                 "000 NMT start, node 63", "080 SYNC", "23F PDO: 06 00 DC 05", "1BF PDO request",
                 "guard request", "0BF EMCY FF10"]:
        assert text in gateway.log()


def abort_of(action, *arguments):
    try:
        action(*arguments)
    except Abort as abort:
        return str(abort)
    return None


def check_entry(master, index, subindex, entry):
    data = master.upload(index, subindex)
    if entry["DataType"] == "0x0009":
        assert data.decode() == entry["DefaultValue"]
        return
    is_buffer_word = 0x3DB8 <= index <= 0x3E33
    assert len(data) == (4 if is_buffer_word else {5: 1, 6: 2, 7: 4}[int(entry["DataType"], 0)])
    assert (entry["PDOMapping"] == "1") == is_buffer_word
    value = int.from_bytes(data, "little")
    if "DefaultValue" in entry:
        terms = entry["DefaultValue"].replace("$NODEID", str(master.node_id)).split("+")
        assert value == sum(int(term, 0) for term in terms)
    if entry["AccessType"] == "rw":
        master.write(index, subindex, value, len(data))
    else:
        refusal = abort_of(master.write, index, subindex, value ^ 1, len(data))
        assert refusal == ("06010002" if index < 0x2000 or is_buffer_word else "08000012")
    if "HighLimit" in entry:
        assert abort_of(master.write, index, subindex, int(entry["HighLimit"]) + 1) == "08000015"


@pytest.mark.parametrize("words", [0, 1, 12, 24])
def test_the_eds_file_keeps_the_rules_of_lelys_dcfchk_for_records(run, words):
    eds = configparser.ConfigParser()
    eds.read_string(run("eds", "ufo11a", "--pd", words).stdout)
    assert {eds[name]["DataType"] for name in eds if name.endswith("sub0")} == {"0x0005"}
    for name, head in eds.items():
        assert head.getint("SubNumber", 0) == sum(other.startswith(f"{name}sub") for other in eds)


@pytest.mark.parametrize("options", [[], ["--pd", 23]])
def test_the_eds_file_describes_the_live_node(run, connect, options):
    eds = configparser.ConfigParser()
    eds.read_string(run("eds", "ufo11a", *options).stdout)
    _, master = connect(*options, node_id=5)
    listed = [int(index, 0) for name in ("Mandatory", "Optional", "Manufacturer")
              for key, index in eds[f"{name}Objects"].items() if key.isdigit()]
    assert len(listed) > 100
    assert sorted(name for name in eds if re.fullmatch("[0-9A-F]{4}", name)) == [
        f"{index:04X}" for index in sorted(listed)]
    for index in listed:
        head = eds[f"{index:04X}"]
        count = head.getint("SubNumber", 0)
        first = 1 if index == 0x1004 else 0
        entries = [eds[f"{index:04X}sub{first + i:X}"] for i in range(count)] or [head]
        for subindex, entry in enumerate(entries, first):
            print(entry.name)
            check_entry(master, index, subindex, entry)
        if not 0x2000 <= index < 0x3000:  # There a subindex is a drive.
            assert abort_of(master.read, index, first + len(entries)) == "06090011"
    for index in {*range(0x1000, 0x1030), 0x1201, 0x1408, 0x1608, 0x1808, 0x1A08} - {*listed}:
        assert abort_of(master.read, index) == "06020000"
