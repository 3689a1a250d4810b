#include "dp_master.h"

#include <stdio.h>
#include <string.h>

enum {
    FIRST_REQUEST = 0x6D,
    LATER_REQUEST = 0x5D,
    FCB = 0x20,
    SDN_HIGH = 0x46,
    HAS_SAP = 0x80,
    BROADCAST = 127,
    MASTER_SAP = 62,
    MS2_MASTER_SAP = 50
};

static void append(hex_bytes *frame, unsigned byte)
{
    frame->bytes[frame->count++] = (uint8_t)byte;
}

static uint8_t sum_of(const uint8_t *bytes, size_t count)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += bytes[i];
    }
    return (uint8_t)sum;
}

hex_bytes dp_frame(unsigned destination, unsigned source, unsigned control, int dsap, int ssap,
                   const char *data)
{
    hex_bytes payload = hex(data);
    size_t length = payload.count + 3 + (dsap != DP_NO_SAP) + (ssap != DP_NO_SAP);
    hex_bytes frame = hex("10");
    if (length > 3) {
        frame = hex("68 00 00 68");
        frame.bytes[1] = frame.bytes[2] = (uint8_t)length;
    }
    append(&frame, dsap != DP_NO_SAP ? destination | HAS_SAP : destination);
    append(&frame, ssap != DP_NO_SAP ? source | HAS_SAP : source);
    append(&frame, control);
    if (dsap != DP_NO_SAP) {
        append(&frame, (unsigned)dsap);
    }
    if (ssap != DP_NO_SAP) {
        append(&frame, (unsigned)ssap);
    }
    for (size_t i = 0; i < payload.count; i++) {
        append(&frame, payload.bytes[i]);
    }
    append(&frame, sum_of(frame.bytes + frame.count - length, length));
    append(&frame, 0x16);
    return frame;
}

void dp_poll(dp_master *master)
{
    master->idle_us =
        master->poll != NULL ? master->poll(master->device) : movifb_dp_slave_poll(master->slave);
}

void dp_wait_us(dp_master *master, uint32_t time_us)
{
    dp_poll(master);
    while (master->idle_us <= time_us) {
        time_us -= master->idle_us;
        master->port->now_us += master->idle_us;
        dp_poll(master);
    }
    master->port->now_us += time_us;
}

void dp_put(dp_master *master, hex_bytes bytes)
{
    movifb_dp_slave_report(master->slave, MOVIFB_FDL_IDLE);
    movifb_dp_slave_receive(master->slave, bytes.bytes, bytes.count);
    if (!master->skips_poll) {
        dp_poll(master);
    }
}

static int ssap_for(const dp_master *master, int dsap)
{
    if (dsap == DP_NO_SAP) {
        return DP_NO_SAP;
    }
    if (master->ssap != 0) {
        return master->ssap;
    }
    if (dsap <= DP_RESOURCE_MANAGER) {
        return MS2_MASTER_SAP;
    }
    return dsap == DP_MS1 ? DP_MS1 : MASTER_SAP;
}

void dp_send(dp_master *master, int dsap, const char *data)
{
    master->control =
        (uint8_t)(master->control == 0 ? FIRST_REQUEST : LATER_REQUEST | (~master->control & FCB));
    master->last_dsap = dsap;
    master->last = dp_frame(master->station, master->address, master->control, dsap,
                            ssap_for(master, dsap), data);
    dp_put(master, master->last);
}

void dp_broadcast(dp_master *master, const char *data)
{
    dp_put(master,
           dp_frame(BROADCAST, master->address, SDN_HIGH, DP_GLOBAL_CONTROL, MASTER_SAP, data));
    expect_silence(master->port);
}

static hex_bytes frame_of_reply(const dp_master *master, const char *reply, bool announces)
{
    if (strcmp(reply, "SC") == 0) {
        return hex("E5");
    }
    if (strcmp(reply, "RS") == 0 || strcmp(reply, "RR") == 0) {
        return dp_frame(master->address, master->station, reply[1] == 'S' ? 0x03 : 0x02, DP_NO_SAP,
                        DP_NO_SAP, "");
    }
    return dp_frame(master->address, master->station, announces ? 0x0A : 0x08,
                    ssap_for(master, master->last_dsap), master->last_dsap, reply);
}

void dp_expect_at(place where, dp_master *master, const char *reply)
{
    if (*reply == '\0') {
        expect_silence_at(where, master->port);
        return;
    }
    bool announces = strncmp(reply, "DH", 2) == 0;
    const char *data = announces ? reply + 2 : reply;
    hex_bytes wanted = frame_of_reply(master, data, announces);
    fake_message got = fake_port_take(master->port, where);

    /* The data stay as they were written, since they may hold "xx". The sum is checked apart. */
    bool has_data = wanted.bytes[0] == 0x68;
    size_t fixed = has_data ? wanted.count - 2 - hex(data).count : wanted.count;
    char text[4 * sizeof got.bytes];
    for (size_t i = 0; i < fixed; i++) {
        (void)snprintf(text + 3 * i, 4, "%02X ", wanted.bytes[i]);
    }
    if (has_data) {
        (void)snprintf(text + 3 * fixed, sizeof text - 3 * fixed, "%s xx 16", data);
    }
    assert_hex_at(where, got.bytes, got.count, text);
    if (has_data) {
        _assert_int_equal(got.bytes[got.count - 2], sum_of(got.bytes + 4, got.count - 6),
                          where.file, where.line);
    }
    expect_silence_at(where, master->port);
}

void dp_raw_at(place where, dp_master *master, const char *frame, const char *reply)
{
    dp_put(master, hex(frame));
    if (*reply != '\0') {
        expect_sent_at(where, master->port, 0, reply);
    }
    expect_silence_at(where, master->port);
}
