# shellcheck shell=sh
# can-utils plays the CANopen master of node 3 on vcan0, and watches the SBus on vcan1.
set -eu
folder=$(mktemp -d)
log=$folder/log
started=""
: >"$log"

clean_up() {
    for process in $started; do
        kill "$process" 2>/dev/null || true
    done
    rm -r "$folder"
}
trap clean_up EXIT

fail() {
    tail -n 40 "$log"
    echo "FAILED: $*"
    exit 1
}

# start COMMAND...: runs it in the background, with its output in the log.
start() {
    "$@" >>"$log" 2>&1 &
    started="$started $!"
}

step() {
    echo "* $*"
    : >"$log"
}

# expect PATTERN [FRAME...]: waits for a line since the last step, and repeats the frames meanwhile.
expect() {
    pattern=$1
    shift
    deadline=$(($(date +%s) + 60))
    until grep -q "$pattern" "$log"; do
        [ "$(date +%s)" -lt "$deadline" ] || fail "expected $pattern"
        send "$@"
        sleep 0.1
    done
}

send() {
    for frame; do
        cansend vcan0 "$frame"
    done
}

hold_up() {
    kill -STOP "$1"
    until grep -q '^State:.*stopped' "/proc/$1/status"; do
        sleep 0.1
    done
}

run_motor() {
    expect "vcan0 183#0704DC050000" 203#0600DC050000 080#
}

for interface in vcan0 vcan1 vcan2; do
    ip link add dev $interface type vcan
done

step "The adapter alone: a link that goes down, and the age of a frame"
test_socketcan_link || fail "test_socketcan_link"

step "An interface that is down is refused"
movifb-sim ufo11a --can vcan0 >>"$log" 2>&1 && fail "it has started"
expect "vcan0: Network is down"

step "The gateway finds drive 5 on vcan1, and boots on vcan0"
ip link set vcan0 up
ip link set vcan1 up
start candump -L any
expect "vcan0 7FF#" 7FF#
start movifb-sbus-drive vcan1 5
drive=$!
expect "drive ready"
start movifb-sim ufo11a --can vcan0 --sbus vcan1 --address 3
gateway=$!
expect "ready can://vcan0"
expect "vcan0 703#00"
expect "vcan1 02C#020600000000"

step "An SDO crosses both buses"
send 603#406C200500000000
expect "vcan1 22B#[37]100206C00000000"
expect "vcan0 583#436C2005CF419131"

step "A remote frame is answered, and an extended one is not"
send 00000603#4000100000000000 703#R1
expect "vcan0 703#7F"
grep -q "583#" "$log" && fail "it has answered"

step "Process words cross both buses"
send 000#0103
run_motor
expect "vcan1 02B#000605DC0000"

step "Error frames: a receive overrun"
send 20000004#0001000000000000
expect "vcan0 083#1081110000000000"
send 080#
expect "vcan0 083#0000000000000000"

step "Error frames: error-passive, and active again"
send 20000004#0020000000000000
expect "vcan0 083#2081110000000000"
send 20000004#0040000000000000
expect "vcan0 083#0000000000000000"

step "Error frames: bus-off stops the drive, and a restart is reported"
send 20000040#0000000000000000
expect "vcan1 02B#000000000000"
send 20000100#0000000000000000
expect "vcan0 083#4081110000000000"
run_motor

step "The interface goes down, which stops the drive, and comes up again"
ip link set vcan0 down
expect "vcan1 02B#000000000000"
ip link set vcan0 up
run_motor
expect "vcan0 083#4081110000000000"

step "A command that waited while the process was stopped starts nothing"
expect "vcan1 02B#000000000000" 203#000000000000 080#
hold_up $gateway
send 203#060020030000 080#
sleep 3
kill -CONT $gateway
expect "vcan0 583#436C2005CF419131" 603#406C200500000000
run_motor
grep -q "vcan1 02B#00060320" "$log" && fail "the old command has reached the drive"

step "A command that is queued when the interface goes down starts nothing"
hold_up $gateway
send 203#060020030000 080#
ip link set vcan0 down
kill -CONT $gateway
expect "the CAN interface is bus-off or down"
ip link set vcan0 up
run_motor
grep -q "vcan1 02B#00060320" "$log" && fail "the old command has reached the drive"

step "A drive that ends is fault 91"
kill $drive
expect "vcan0 083#10FF8100205B0005"

step "An interface that is removed ends the simulator"
ip link delete vcan0
expect "vcan0 has failed"
status=0
wait $gateway || status=$?
[ $status = 1 ] || fail "its exit status is $status"
