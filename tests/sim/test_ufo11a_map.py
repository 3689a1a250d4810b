"""The virtual gateway's map: status words in other places, and the state file's drive lines."""

import pytest
from can_master import EMCY, START, Master
from simulator import wait_until

pytest_plugins = ["web_client"]

RUN = [0x0006, 1500, 0]
NO_RAMPS = [f"--set={index}.{address}=0" for index in (8470, 8476) for address in (1, 2, 3)]
SPEED_FIRST = ["8307.2 = 1", "8308.2 = 6"]
CHAPTER_8 = [f"drive {n} = outputs 1-3, inputs {n}, status {n}" for n in (1, 2, 3)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state"


def write(path, *lines, version=1):
    path.write_text("\n".join([f"format = {version}", *lines, ""]), encoding="utf-8")
    return path


def test_autosetup_finds_the_status_word_and_the_file_keeps_its_place(start, path):
    start("ufo11a", "--state", write(path, *SPEED_FIRST), "--drives", "1,2").stop()
    assert path.read_text().splitlines() == ["format = 2", *SPEED_FIRST,
                                             "drive 1 = outputs 1-3, inputs 1-3, status 1",
                                             "drive 2 = outputs 4-6, inputs 4-6, status 5"]
    gateway = start("ufo11a", "--state", path, "--drives", "1,2",
                    "--set=8470.2=0", "--set=8517.2=6000000")
    with Master(gateway.endpoint) as master:
        master.nmt(START)
        wait_until(lambda: master.cycle(2, [6, 0x5B20, 0])[:2] == [0x5B20, 0x0407])
        assert gateway.ask("fault 11 2") == "ok"
        assert master.receive(EMCY) == bytes.fromhex("10 FF 81 00 24 0B 00 02")  # the first one
        assert "fault 91" not in gateway.log()
        assert gateway.ask("offline 2") == "ok"
        wait_until(lambda: master.cycle(2) == [0, 0x5B20, 0])
    gateway.wait_for_log("drive 2: fault 91")


def test_three_drives_share_three_outputs_and_return_one_word_each(start, path):
    gateway = start("ufo11a", "--state", write(path, *CHAPTER_8), "--pd", 3, *NO_RAMPS)
    with Master(gateway.endpoint) as master:
        master.nmt(START)
        wait_until(lambda: master.cycle(1, RUN) == [0x0407] * 3)
        assert [gateway.get(f"8318.{n}") for n in (1, 2, 3, 4)] == [300000] * 3 + [0]


def test_the_page_shows_each_drives_own_lengths(serve, path):
    web = serve("ufo11a", "--drives", "1,2", "--state",
                write(path, "drive 1 = outputs 1-3, inputs 1, status 1",
                      "drive 2 = outputs 1, inputs 2-3, status 3",
                      "drive 9 = outputs 1, inputs 4, status none"))
    web.simulator.wait_for_log("drive 9: fault 91")
    drives = web.get("state")["units"][1:]
    assert [(len(unit["outputs"]), len(unit["inputs"])) for unit in drives] == [(3, 1), (1, 2),
                                                                                (0, 1)]
    assert drives[2]["state"] == "No answer on the SBus"


@pytest.mark.parametrize("line", [
    "DRIVE 2=Outputs 2-3,Inputs 5-6,Status 5",
    "drive2 = status 5 input 5 - 6 output 2 – 3  # a word processor's dash",
    "\tdrive\u00a002 = outputs\u00a02-3,\tinputs 05-06, status 5,",
])
def test_spelling_makes_no_difference(start, path, line):
    gateway = start("ufo11a", "--state", write(path, line), *NO_RAMPS)
    with Master(gateway.endpoint) as master:
        master.nmt(START)
        master.cycle(1, [0, 6, 1500])
        wait_until(lambda: master.cycle(2) == [0, 0x0407, 1500])


@pytest.mark.parametrize("line, cause", [
    ("drive 2", "expected a line such as"),
    ("drive 64 = outputs 1, inputs 9, status 9", "from 1 to 63"),
    ("drive 1 = outputs 1, inputs 9, status 9", "given twice"),
    ("drive 2 =", "expected three parts"),
    ("drive 2 = outputs 1, inputs 9", "expected three parts"),
    ("drive 2 = outputs 1, inputs 8-9; status 9", "expected three parts"),
    ("drive 2 = outputs 1, outputs 2, status none", "expected three parts"),
    ("drive 2 = outputs 1,2, inputs 9, status 9", "expected three parts"),
    ("drive 2 = outputs 1, inputs 9, status 9.5", "expected three parts"),
    ("drive 2 = outputs 0-2, inputs 9, status 9", "from 1 to 24"),
    ("drive 2 = outputs 1, inputs 23-25, status 23", "from 1 to 24"),
    ("drive 2 = outputs 257, inputs 9, status 9", "from 1 to 24"),
    ("drive 2 = outputs 1-4, inputs 9, status 9", "1 to 3 words"),
    ("drive 2 = outputs 2-1, inputs 9, status 9", "1 to 3 words"),
    ("drive 2 = outputs 1, inputs 7-9, status 1", "one of the drive's input words"),
    ("drive 2 = outputs 1, inputs 7-9, status 7-8", "one of the drive's input words"),
    ("drive 2 = outputs 1, inputs 3-4, status 4", "shares an input word with drive 1"),
])
def test_a_bad_line_is_named_and_left_alone(run, path, line, cause):
    before = write(path, "drive 1 = outputs 1-3, inputs 1-3, status 1", line).read_bytes()
    ended = run("ufo11a", "--listen", 0, "--state", path)
    assert ended.returncode == 1 and "line 3: " in ended.stderr and cause in ended.stderr
    assert path.read_bytes() == before


def test_a_ninth_drive_is_refused(run, path):
    write(path, *(f"drive {n} = outputs 1, inputs {n}, status {n}" for n in range(1, 10)))
    ended = run("ufo11a", "--listen", 0, "--state", path)
    assert ended.returncode == 1 and "line 10: drive 9" in ended.stderr
    assert "at most 8 drives" in ended.stderr


def test_drive_lines_come_before_numbers_and_then_replace_them(start, path):
    write(path, "65280 = 1", "65280.1 = 430000", "drive 2 = outputs 1, inputs 1, status 1 # pump",
          "drive 9 = outputs 1, inputs 2, status 2", "8470.2 = 5")
    gateway = start("ufo11a", "--state", path, "--drives", "1,2")
    gateway.wait_for_log("line 2: 65280 = 1: this map has no effect")
    assert gateway.ask("autosetup") == "ok"
    assert path.read_text().splitlines() == [
        "format = 2", "drive 2 = outputs 4-6, inputs 4-6, status 4 # pump", "8470.2 = 5",
        "drive 1 = outputs 1-3, inputs 1-3, status 1"]


def test_a_file_of_format_1_moves_on_only_when_its_numbers_cannot_hold_the_map(start, path):
    write(path, "65280 = 1", "65280.1 = 120000", "8470.1 = 111")
    gateway = start("ufo11a", "--state", path, "--drives", "1")
    assert gateway.ask("autosetup") == "ok"
    assert path.read_text().splitlines() == ["format = 1", "65280 = 1", "65280.1 = 130000",
                                             "8470.1 = 111"]
    gateway.set("8307.1", 1)
    assert gateway.ask("autosetup") == "ok"
    assert path.read_text().splitlines() == ["format = 2", "8470.1 = 111", "8307.1 = 1",
                                             "drive 1 = outputs 1-3, inputs 1-3, status none"]
