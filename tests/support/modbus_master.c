#include "modbus_master.h"

#include <stdio.h>

typedef struct frame_text {
    char text[1024];
} frame_text;

static frame_text frame_of(const modbus_master *master, uint8_t connection, const char *pdu)
{
    frame_text frame;
    int length =
        snprintf(frame.text, sizeof frame.text, "%04X 0000 %04X %02X %s",
                 master->transactions[connection], (unsigned)hex(pdu).count + 1, master->unit, pdu);
    assert_in_range(length, 1, sizeof frame.text - 1);
    return frame;
}

void modbus_master_init(modbus_master *master,
                        size_t (*receive)(uint8_t connection, const uint8_t *bytes, size_t count),
                        uint32_t (*poll)(void))
{
    *master = (modbus_master){.receive = receive, .poll = poll, .unit = 0xFF};
    fake_port_init(&master->port);
}

size_t modbus_offer(modbus_master *master, uint8_t connection, const char *stream)
{
    hex_bytes wire = hex(stream);
    return master->receive(connection, wire.bytes, wire.count);
}

uint32_t modbus_wait_us(modbus_master *master, uint32_t wait_us)
{
    master->port.now_us += wait_us;
    return master->poll();
}

void modbus_wait_s(modbus_master *master, unsigned seconds)
{
    uint32_t idle_us = master->poll();
    for (uint64_t left_us = UINT64_C(1000000) * seconds; left_us != 0;) {
        assert_in_range(idle_us, 1, MOVIFB_MAX_IDLE_US);
        uint32_t step_us = left_us < idle_us ? (uint32_t)left_us : idle_us;
        idle_us = modbus_wait_us(master, step_us);
        left_us -= step_us;
    }
}

void modbus_send(modbus_master *master, uint8_t connection, const char *pdu)
{
    master->transactions[connection] += 0x0101;
    frame_text frame = frame_of(master, connection, pdu);
    assert_int_equal(modbus_offer(master, connection, frame.text), hex(frame.text).count);
}

void modbus_expect_at(place where, modbus_master *master, uint8_t connection, const char *pdu)
{
    frame_text frame = frame_of(master, connection, pdu);
    expect_sent_at(where, &master->port, connection, frame.text);
}
