import resource

import pytest
from libmodbus import Master

WRITE, WRITE_VOLATILE = 0x3200, 0x3300


@pytest.fixture
def state(tmp_path):
    return tmp_path / "drive.state"


def test_only_non_volatile_writes_are_stored_and_before_they_are_confirmed(start, state):
    drive = start("dfe11b", "--state", state, "--set", "8476=3")
    with Master(drive.port) as master:
        master.write(0x200, [WRITE_VOLATILE, 8471, 0, 2])
        master.write(0x200, [WRITE, 8470, 0, 1])
        assert state.read_text() == "format = 1\n8470 = 1\n"
    drive.set(8606, 4)
    assert drive.stop() == 0
    again = start("dfe11b", "--state", state)
    assert [again.get(index) for index in (8470, 8471, 8476, 8606)] == [1, 2000, 2000, 4]
    assert list(state.parent.iterdir()) == [state]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_edited_file_keeps_its_comments_and_unknown_parameters(start, state, encoding):
    text = "# line 3\r\n\r\n FORMAT=1\r\n\t8470 =  7 # gentle\r\n9999.2 = -5\r\n8471=8"
    state.write_bytes(text.encode(encoding))
    drive = start("dfe11b", "--state", state)
    assert (drive.get(8470), drive.get(8471)) == (7, 8)
    drive.set(8470, 9)
    assert state.read_text() == "# line 3\n\n FORMAT=1\n8470 = 9 # gentle\n9999.2 = -5\n8471=8\n"


@pytest.mark.parametrize("content, line, cause", [
    (b"8470 = 1\n", 1, "format = 1"),
    (b"\nformat = 3\n", 2, "newer"),
    (b'format = "1"\n', 1, "without quotes"),
    (b'format = 1\n8470 = "5"\n', 2, "quotes"),
    (b"format = 1\n8470 = 5 ms\n", 2, "a unit"),
    (b"format = 1\n8470\n", 2, "expected INDEX"),
    (b"format = 1\n8470 = \n", 2, "whole number"),
    (b"format = 1\n8470 = 1\n8470.0 = 2\n", 3, "twice"),
    (b"format = 1\n\n8470 = 2000001\n", 3, "too large"),
    (b"format = 1\n8304 = 5\n", 2, "not allowed"),
    (b"format = 1\n\0\0\0", 2, "not UTF-8"),
])
def test_a_damaged_file_is_refused_and_left_alone(run, state, content, line, cause):
    state.write_bytes(content)
    done = run("dfe11b", "--listen", 0, "--state", state)
    assert (done.returncode, done.stdout) == (1, "")
    assert f"{state}: line {line}: " in done.stderr and cause in done.stderr
    assert state.read_bytes() == content


@pytest.mark.parametrize("exists", [False, True])
def test_an_empty_file_is_pointed_out_and_a_new_one_is_not(start, state, exists):
    if exists:
        state.touch()
    drive = start("dfe11b", "--state", state)
    assert ("it is empty" in drive.log(), state.read_text()) == (exists, "format = 1\n")


@pytest.mark.parametrize("name, cause", [("missing/a", "No such file"), (".", "Is a directory")])
def test_a_file_that_cannot_be_written_is_named(run, tmp_path, name, cause):
    done = run("dfe11b", "--listen", 0, "--state", tmp_path / name)
    assert done.returncode == 1
    assert f"{tmp_path / name}: {cause}" in done.stderr


def test_two_simulators_cannot_share_a_file(start, run, state):
    start("dfe11b", "--state", state).set(8470, 1)
    done = run("dfe11b", "--listen", 0, "--state", state)
    assert done.returncode == 1 and "another simulator" in done.stderr


def test_a_write_that_cannot_be_stored_is_refused_and_the_file_stays_whole(start, state):
    content = "format = 1\n8470 = 5\n" + "# more than will fit\n" * 100
    state.write_text(content)
    drive = start("dfe11b", "--state", state)
    resource.prlimit(drive.process.pid, resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))
    with Master(drive.port) as master:
        assert master.exchange(0x200, [WRITE, 8470, 0, 1]) == [0xB200, 8470, 0x0800, 0x001F]
    resource.prlimit(drive.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    drive.wait_for_log(f"cannot write the state file {state}")
    assert (drive.get(8470), state.read_text()) == (5, content)
    assert list(state.parent.iterdir()) == [state]


def test_the_factory_setting_forgets_only_the_drives_own_parameters(start, state):
    state.write_text("format = 1\n8470 = 5\n9999 = 1\n")
    drive = start("dfe11b", "--state", state)
    drive.set(8594, 1)
    assert (drive.get(8470), drive.get(8594)) == (2000, 0)
    assert state.read_text() == "format = 1\n9999 = 1\n"
