"""What the tests of the generic drive share, whichever bus it is on."""

from simulator import wait_until

DEFAULTS = {"100": "1000", "101": "1000", "102": "1.5", "104": "0",
            **{f"110.{element}": "100" for element in range(8)},
            "120": "Drive", "200": "0", "201": "0", "210": "0", "222": "0", "230": "1500"}
SAVE_ALL, FACTORY_RESET, VOLATILE_WRITES = 220, 221, 222
ENERGY, SPEED = 130, 140
SHORT_RAMPS = "--set", "100=10", "--set", "101=10"

OFF, ON, HALF_SPEED = 0x047E, 0x047F, 0x2000
INHIBITED, FAULT, AT_SPEED = 0x0040, 0x0008, 0x0737


def changed(drive):
    """Returns the settings that differ from their defaults, as the console shows them."""
    values = {key: drive.ask(f"get {key}") for key in DEFAULTS}
    return {key: value for key, value in values.items() if value != DEFAULTS[key]}


def turn(exchange, setpoint=HALF_SPEED, speed=HALF_SPEED, control=ON, status=AT_SPEED):
    """Switches on as a PLC does, until that speed. exchange(outputs) returns the inputs."""
    def is_at_speed():
        inputs = exchange([control, setpoint])
        if inputs[0] & INHIBITED:
            exchange([OFF, setpoint])
        return inputs == [status, speed]
    wait_until(is_at_speed, f"the speed {speed:04X}")
