// The npm package canopen, an independent master, against the virtual gateway.
'use strict';

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { on, once } = require('node:events');
const net = require('node:net');
const readline = require('node:readline');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { DataType, Device, NmtState } = require('canopen');

const NODE = 3;
const MASTER = 100;
const PATIENCE_MS = 30000; // Only a failure waits this long.
const { UNSIGNED8, UNSIGNED16, UNSIGNED32, INTEGER32, VISIBLE_STRING } = DataType;

function connectBySlcan(master, socket) {
    master.on('message', ({ id, data }) => {
        const bytes = data ?? Buffer.alloc(0);
        socket.write(`t${id.toString(16).padStart(3, '0')}${bytes.length}${bytes.toString('hex')}\r`);
    });
    readline.createInterface(socket).on('line', (line) => {
        if (line.startsWith('t')) {
            const data = Buffer.from(line.slice(5), 'hex');
            master.receive({ id: parseInt(line.slice(1, 4), 16), data });
        }
    });
    socket.write('O\r');
}

async function start(context) {
    const simulator = spawn(process.env.MOVIFB_SIM,
        ['ufo11a', '--listen', '0', '--address', NODE, '--set', '8470.2=0', '--set', '8476.2=0'],
        { stdio: ['pipe', 'pipe', 'ignore'] });
    const master = new Device({ id: MASTER });
    const socket = new net.Socket().setNoDelay();
    context.after(async () => {
        master.stop();
        socket.destroy();
        simulator.kill();
        assert.deepEqual(await once(simulator, 'exit'), [0, null]);
    });
    const [ready] = await once(readline.createInterface(simulator.stdout), 'line');
    socket.connect(Number(ready.split(':').pop()), '127.0.0.1');
    master.eds.addSdoClientParameter(NODE, 0x600 + NODE, 0x580 + NODE);
    master.eds.addEmcyConsumer(0x80 + NODE);
    master.eds.addHeartbeatConsumer(NODE, PATIENCE_MS);
    master.start();
    master.nmt.setState(NmtState.OPERATIONAL);
    connectBySlcan(master, socket);

    const server = { deviceId: NODE, timeout: PATIENCE_MS };
    return {
        master,
        type: (line) => simulator.stdin.write(`${line}\n`),
        read: (index, subIndex, dataType) =>
            master.sdo.upload({ ...server, index, subIndex, dataType }),
        write: (index, subIndex, dataType, data) =>
            master.sdo.download({ ...server, index, subIndex, dataType, data }),
    };
}

function check(name, body) {
    test(name, { timeout: PATIENCE_MS }, async (context) => body(await start(context)));
}

async function until(condition) {
    while (!await condition()) {
        await sleep(10, null, { ref: false });
    }
}

check('expedited and segmented uploads', async ({ read }) => {
    assert.equal(await read(0x1000, 0, UNSIGNED32), 0x12D);
    assert.equal(await read(0x1008, 0, VISIBLE_STRING), 'UFO11A');
    assert.match(await read(0x100A, 0, VISIBLE_STRING), /^8243727\.\d\d$/);
});

check('the subindex selects the drive', async ({ read, write }) => {
    await write(8471, 3, UNSIGNED32, 1234);
    assert.equal(await read(8471, 3, UNSIGNED32), 1234);
    assert.equal(await read(8471, 4, UNSIGNED32), 2000);
});

check('aborts leave the server usable', async ({ read, write }) => {
    await assert.rejects(read(0x1234, 0, UNSIGNED32), { code: 0x06020000 });
    await assert.rejects(write(0x1000, 0, UNSIGNED32, 1), { code: 0x06010002 });
    await assert.rejects(write(8476, 1, UNSIGNED32, 20001), { code: 0x08000015 });
    await assert.rejects(read(8300, 9, UNSIGNED32), { code: 0x05020000 });
    assert.equal(await read(8300, 1, UNSIGNED32), 831603151);
});

check('the heartbeat follows NMT commands', async ({ master, write }) => {
    await write(0x1017, 0, UNSIGNED16, 20);
    for (const [command, wanted] of [
        ['startNode', NmtState.OPERATIONAL],
        ['stopNode', NmtState.STOPPED],
        ['enterPreOperational', NmtState.PRE_OPERATIONAL],
        ['resetNode', NmtState.INITIALIZING],
    ]) {
        master.nmt[command](NODE);
        for await (const [{ state }] of on(master.nmt, 'heartbeat')) {
            if (state === wanted) {
                break;
            }
        }
    }
});

check('a drive fault is an emergency', async ({ master, type }) => {
    type('fault 11 2');
    const [{ em }] = await once(master.emcy, 'emergency');
    assert.deepEqual([em.code, em.register, em.info.toString('hex')], [0xFF10, 0x81, '00240b0002']);
});

check('an RPDO turns a motor, and leaving operational stops it', async ({ master, read, write }) => {
    const dataObjects = [0x0006, 1500, 0].map((defaultValue, position) => master.eds.addEntry(
        0x2000 + position, { parameterName: `PO${position + 1}`, dataType: UNSIGNED16, defaultValue }));
    master.eds.addTransmitPdo({ cobId: 0x300 + NODE, transmissionType: 254, dataObjects });
    await write(0x1401, 2, UNSIGNED8, 255);
    master.nmt.startNode(NODE);
    master.pdo.write(0x300 + NODE);
    await until(async () => await read(8318, 2, INTEGER32) === 300000);
    master.nmt.enterPreOperational(NODE);
    await until(async () => await read(8318, 2, INTEGER32) === 0);
});
