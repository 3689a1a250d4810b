"""mbpoll, libmodbus and pymodbus use each function that they have, on each transport.

Outputs expire after 500 ms, so a check of them is repeated with its write until both are in time.
"""

import re
import struct
import subprocess

import pytest
from generic_drive import HALF_SPEED, INHIBITED, OFF, SHORT_RAMPS, SPEED, changed, turn
from libmodbus import Master, ModbusError, RtuMaster
from pymodbus import diag_message, file_message, other_message
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.mei_message import ReadDeviceInformationRequest
from rtu_line import ADDRESS, start_on_fixture  # noqa: F401
from simulator import PATIENCE_S, wait_until

TRANSPORTS = ["modbus_tcp", "rtu_tcp", "pty"]
OUTPUTS = 0x100
# 1100 to 1117: two ramps, the float 1.5, the stop mode, five holes and the presets.
NEIGHBOURS = [1000, 1000, *struct.unpack(">2H", struct.pack(">f", 1.5)), 0, *[0] * 5, *[100] * 8]
PRODUCT = b"Generic drive"
SERVER_ID = b"\x01\xFFmovifb " + PRODUCT
ILLEGAL_FUNCTION, ILLEGAL_VALUE = 1, 3


def bits_of(word):
    return [word >> bit & 1 for bit in range(16)]


def functions_served(drive):
    """Those that the trace shows with a good reply. It must have decoded every request."""
    log = drive.log()
    assert not re.search(r" FC(1|2|3|4|5|6|8|15|16|17|22|23|43) not served", log)
    return {int(code) for code in re.findall(r" tx .* FC(\d+) (?!exception)", log)}


class Mbpoll:
    """One process for each call, as on a command line."""

    def __init__(self, drive):
        scheme, _, path = drive.endpoint.partition("://")
        self.place = ["-m", "rtu", path] if scheme == "pty" else ["-p", drive.port, "127.0.0.1"]

    def run(self, *options, values=()):
        command = ["mbpoll", "-1", "-0", "-o", 10, "-a", ADDRESS, *options, *self.place, *values]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
        if done.returncode != 0:
            raise ModbusError(done.stderr)
        return done.stdout

    def read(self, table, address, count):
        text = self.run("-t", table, "-r", address, "-c", count)
        return [int(value) for value in re.findall(r"^\[\d+\]:\s+(\d+)", text, re.M)]

    def write(self, table, address, *values):
        """Returns False for outputs that were refused, since they met the bus timeout."""
        try:
            return "Written" in self.run("-t", table, "-r", address, values=values)
        except ModbusError as error:
            if "busy" not in str(error):
                raise
            return False

    def exchange(self, outputs):
        self.write(4, 0, *outputs)
        return self.read(4, 0, 2)


@pytest.mark.parametrize("transport", ["modbus_tcp", "pty"])
def test_mbpoll(start_on, transport):
    drive = start_on(transport)
    master = Mbpoll(drive)
    assert master.read(4, 1100, 18) == master.read(3, 1100, 18) == NEIGHBOURS
    assert master.read(1, 0, 16) == bits_of(master.read(4, 0, 1)[0])
    with pytest.raises(ModbusError, match="Illegal data value"):
        master.write(4, 1100, 20, 9)
    assert changed(drive) == {}
    master.write(4, 1100, 20, 30)
    master.write(4, 1104, 4)
    master.run("-B", "-t", "4:float", "-r", 1102, values=[2.25])
    assert changed(drive) == {"100": "20", "101": "30", "102": "2.25", "104": "4"}
    wait_until(lambda: master.write(0, 0, *bits_of(OFF)) and master.write(0, 29, 1)
               and master.read(0, 0, 32) == bits_of(OFF) + bits_of(HALF_SPEED), "the coils")
    if transport == "pty":
        assert re.search(r"Status *: On\nData *: movifb Generic drive", master.run("-u"))
    assert functions_served(drive) == {1, 2, 3, 4, 5, 6, 15, 16, *[17] * (transport == "pty")}


@pytest.mark.parametrize("transport", ["modbus_tcp", "pty"])
def test_mbpoll_stops_the_motor_with_function_6(start_on, transport):
    drive = start_on(transport, *SHORT_RAMPS)
    master = Mbpoll(drive)

    def is_stopped_before_the_timeout():
        """A timeout would have cleared the setpoint too."""
        turn(master.exchange)
        return master.write(4, 0, 0) and master.read(4, OUTPUTS, 2) == [0, HALF_SPEED]
    wait_until(is_stopped_before_the_timeout, "a stop")
    assert "FC6 write 1 at 0x0000: 0000" in drive.log()
    wait_until(lambda: drive.get(SPEED) == 0, "standstill")


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_libmodbus(start_on, transport):
    drive = start_on(transport)
    is_rtu = transport != "modbus_tcp"
    with RtuMaster(drive.endpoint, ADDRESS) if is_rtu else Master(drive.port) as master:
        assert master.read(1100, 18) == master.read_input_registers(1100, 18) == NEIGHBOURS
        assert master.read_discrete_inputs(0, 16) == bits_of(master.read(0, 1)[0])
        assert master.report_id() == SERVER_ID
        with pytest.raises(ModbusError, match="Illegal data value"):
            master.write(1100, [20, 9])
        assert changed(drive) == {}
        master.write(1100, [20, 30])
        master.write_one(1110, 0x12)
        master.mask_write(1110, 0x00F2, 0x0025)
        assert changed(drive) == {"100": "20", "101": "30", "110.0": str(0x17)}

        def has_set_coils():
            master.write_coils(0, bits_of(OFF))
            master.write_coil(29, True)
            return master.read_coils(0, 32) == bits_of(OFF) + bits_of(HALF_SPEED)
        wait_until(has_set_coils, "the coils")
        turn(lambda outputs: master.exchange(0, outputs))
    assert functions_served(drive) == {1, 2, 3, 4, 5, 6, 15, 16, 17, 22, 23}


@pytest.fixture(params=TRANSPORTS)
def pymodbus(request, start_on):
    drive = start_on(request.param)
    if request.param == "pty":
        # With `strict` it sets the port up twice, and a pty refuses the second try at parity.
        client = ModbusSerialClient(drive.endpoint.removeprefix("pty://"), parity="E",
                                    strict=False, timeout=PATIENCE_S)
    else:
        framer = {"framer": ModbusRtuFramer} if request.param == "rtu_tcp" else {}
        client = ModbusTcpClient("127.0.0.1", drive.port, timeout=PATIENCE_S, **framer)
    with client:
        yield drive, client


def ask(client, request):
    request.unit_id = ADDRESS
    return client.execute(request)


class ProductRequest(ReadDeviceInformationRequest):
    """Unless it is told this reply's length, pymodbus waits out its timeout on RTU over TCP."""

    def __init__(self):
        super().__init__(read_code=4, object_id=1)

    def get_response_pdu_size(self):
        return 7 + 2 + len(PRODUCT)


def test_pymodbus(pymodbus):
    drive, client = pymodbus
    assert client.read_holding_registers(1100, 18, ADDRESS).registers == NEIGHBOURS
    assert client.read_input_registers(1100, 18, ADDRESS).registers == NEIGHBOURS
    status = client.read_holding_registers(0, 1, ADDRESS).registers[0]
    assert status & INHIBITED
    assert client.read_discrete_inputs(0, 16, ADDRESS).bits == bits_of(status)
    assert ask(client, other_message.ReportSlaveIdRequest()).identifier == SERVER_ID
    assert ask(client, ProductRequest()).information == {1: PRODUCT}
    assert ask(client, diag_message.ReturnQueryDataRequest(0xA537)).message == (0xA537,)

    assert client.write_registers(1100, [20, 9], ADDRESS).exception_code == ILLEGAL_VALUE
    assert changed(drive) == {}
    assert client.write_registers(1100, [20, 30], ADDRESS).count == 2
    assert client.write_register(1110, 0x12, ADDRESS).value == 0x12
    assert client.mask_write_register(1110, 0x00F2, 0x0025, unit=ADDRESS).or_mask == 0x0025
    assert changed(drive) == {"100": "20", "101": "30", "110.0": str(0x17)}

    wait_until(lambda: client.write_coils(0, bits_of(OFF), ADDRESS).count == 16
               and client.write_coil(29, True, ADDRESS).value
               and client.read_coils(0, 32, ADDRESS).bits == bits_of(OFF) + bits_of(HALF_SPEED),
               "the coils")
    turn(lambda outputs: client.readwrite_registers(
        read_address=0, read_count=2, write_address=0, write_registers=outputs,
        unit=ADDRESS).registers)
    assert functions_served(drive) == {1, 2, 3, 4, 5, 6, 8, 15, 16, 17, 22, 23, 43}


def test_pymodbus_reads_and_clears_the_counters(pymodbus):
    _, client = pymodbus
    assert not ask(client, diag_message.RestartCommunicationsOptionRequest()).isError()
    assert not ask(client, diag_message.ClearOverrunCountRequest()).isError()
    assert not ask(client, diag_message.ClearCountersRequest()).isError()
    assert client.read_holding_registers(0xFFFF, 1, ADDRESS).isError()
    for request, count in [
        (diag_message.ReturnBusMessageCountRequest, 2),
        (diag_message.ReturnSlaveMessageCountRequest, 3),
        (diag_message.ReturnBusExceptionErrorCountRequest, 1),
        (diag_message.ReturnBusCommunicationErrorCountRequest, 0),
        (diag_message.ReturnSlaveNoResponseCountRequest, 0),
        (diag_message.ReturnSlaveNAKCountRequest, 0),
        (diag_message.ReturnSlaveBusyCountRequest, 0),
        (diag_message.ReturnSlaveBusCharacterOverrunCountRequest, 0),
        (diag_message.ReturnDiagnosticRegisterRequest, 0),
    ]:
        assert ask(client, request()).message == (count,), request


def test_pymodbus_is_refused_the_functions_that_the_library_lacks(pymodbus):
    _, client = pymodbus
    record = file_message.FileRecord(file_number=1, record_number=1, record_data=b"ab")
    for request in [
        other_message.ReadExceptionStatusRequest(), other_message.GetCommEventCounterRequest(),
        other_message.GetCommEventLogRequest(), file_message.ReadFileRecordRequest([record]),
        file_message.WriteFileRecordRequest([record]), file_message.ReadFifoQueueRequest(0),
        diag_message.ChangeAsciiInputDelimiterRequest(),
        diag_message.ReturnIopOverrunCountRequest(),
    ]:
        assert ask(client, request).exception_code == ILLEGAL_FUNCTION, request


def test_the_dfe11b_refuses_single_writes_and_the_optional_functions(start):
    with Master(start("dfe11b").port) as master:
        for call, *arguments in [
            (master.read_coils, 0, 1), (master.read_discrete_inputs, 0, 1),
            (master.read_input_registers, 4, 1), (master.write_coil, 0, True),
            (master.write_one, 4, 0), (master.write_coils, 0, [1]), (master.report_id,),
            (master.mask_write, 4, 0, 0),
        ]:
            with pytest.raises(ModbusError, match="Illegal function"):
                call(*arguments)
