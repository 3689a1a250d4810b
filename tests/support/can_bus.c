#include "can_bus.h"

#include <stdio.h>
#include <string.h>

typedef struct frame_text {
    char chars[64];
} frame_text;

static bool take_next(const char **frames, frame_text *text)
{
    size_t length = strcspn(*frames, ",");
    assert_true(length < sizeof text->chars);
    memcpy(text->chars, *frames, length);
    text->chars[length] = '\0';
    *frames += length + strspn(*frames + length, ", ");
    return length != 0;
}

void can_send(can_bus *bus, const char *frames)
{
    for (frame_text text; take_next(&frames, &text);) {
        movifb_can_frame frame = hex_frame(text.chars);
        bus->receive(bus->device, &frame);
        bus->poll(bus->device);
    }
}

const char *can_padded(unsigned id, const char *frames)
{
    static char padded[512];
    size_t used = 0;
    padded[0] = '\0';
    for (frame_text text; take_next(&frames, &text);) {
        int zero_digits = 2 * (8 - (int)hex(text.chars).count);
        used += (size_t)snprintf(padded + used, sizeof padded - used, "%03X: %s %.*s, ", id,
                                 text.chars, zero_digits, "0000000000000000");
        assert_true(used < sizeof padded);
    }
    return padded;
}

static void expect_queue(place where, can_bus *bus, const char *frames)
{
    for (frame_text text; take_next(&frames, &text);) {
        expect_frame_at(where, &bus->fake, text.chars);
    }
    expect_silence_at(where, &bus->fake);
}

void can_expect_at(place where, can_bus *bus, const char *frames)
{
    bus->poll(bus->device);
    expect_queue(where, bus, frames);
}

void can_wait(can_bus *bus, uint64_t time_us)
{
    for (uint32_t idle_us = bus->poll(bus->device); idle_us <= time_us;
         idle_us = bus->poll(bus->device)) {
        assert_in_range(idle_us, 1, MOVIFB_MAX_IDLE_US);
        bus->fake.now_us += idle_us;
        time_us -= idle_us;
    }
    bus->fake.now_us += (uint32_t)time_us;
}

void can_expect_after_at(place where, can_bus *bus, uint64_t time_us, const char *frames)
{
    can_wait(bus, time_us - 1);
    expect_queue(where, bus, "");
    can_wait(bus, 1);
    expect_queue(where, bus, frames);
}

static frame_text sdo_text(unsigned id, unsigned first, unsigned index, unsigned subindex,
                           uint32_t value)
{
    frame_text text;
    (void)snprintf(text.chars, sizeof text.chars, "%03X: %02X %02X %02X %02X %02X %02X %02X %02X",
                   id, first, index & 0xFF, index >> 8, subindex, (uint8_t)value,
                   (uint8_t)(value >> 8), (uint8_t)(value >> 16), (uint8_t)(value >> 24));
    return text;
}

uint32_t sdo_read_at(place where, can_bus *bus, unsigned index, unsigned subindex)
{
    can_send(bus, sdo_text(0x600U + bus->node_id, 0x40, index, subindex, 0).chars);
    movifb_can_frame reply = fake_port_take(&bus->fake, where).frame;
    uint32_t value = 0;
    for (unsigned i = 7; i >= 4; i--) {
        value = value << 8 | reply.data[i];
    }
    unsigned first = 0x43U | (reply.data[0] & 0x0CU);
    assert_frame_at(where, &reply,
                    sdo_text(0x580U + bus->node_id, first, index, subindex, value).chars);
    return value;
}

void sdo_write_at(place where, can_bus *bus, unsigned index, unsigned subindex, unsigned bytes,
                  uint32_t value, uint32_t abort_code)
{
    can_send(
        bus,
        sdo_text(0x600U + bus->node_id, 0x23 | (4 - bytes) << 2, index, subindex, value).chars);
    expect_frame_at(
        where, &bus->fake,
        sdo_text(0x580U + bus->node_id, abort_code != 0 ? 0x80 : 0x60, index, subindex, abort_code)
            .chars);
}

void pdo_remap(can_bus *bus, unsigned record, uint32_t id, const uint32_t *entries)
{
    unsigned count = 0;
    sdo_write(bus, record, 1, 4, UINT32_C(0x80000000) | id);
    sdo_write(bus, record + 0x200, 0, 1, 0);
    for (; entries[count] != 0; count++) {
        sdo_write(bus, record + 0x200, count + 1, 4, entries[count]);
    }
    sdo_write(bus, record + 0x200, 0, 1, count);
    sdo_write(bus, record, 1, 4, id);
}
