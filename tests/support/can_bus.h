/* A CAN master for one device. Frames are written as in hex.h, with ", " between them. */
#ifndef MOVIFB_TEST_CAN_BUS_H
#define MOVIFB_TEST_CAN_BUS_H

#include "fake_port.h"

typedef struct can_bus {
    fake_port fake;  /* Give the device `fake.port`. `fake.room` = 0 fills its transmit queue. */
    uint8_t node_id; /* For the SDO calls. */
    void *device;
    void (*receive)(void *device, const movifb_can_frame *frame);
    uint32_t (*poll)(void *device);
} can_bus;

/* Delivers each frame and polls. What the device sends stays in the port's queue. */
void can_send(can_bus *bus, const char *frames);

/* Polls, and checks that exactly these frames have been sent. "" is silence. */
#define can_expect(bus, frames)            can_expect_at(HERE, bus, frames)
#define can_exchange(bus, frames, replies) (can_send(bus, frames), can_expect(bus, replies))

/* Gives each frame this identifier, and zeros up to eight bytes. The text lasts until the next
 * call. */
const char *can_padded(unsigned id, const char *frames);

/* Moves the clock, and polls only when the device has asked for it. */
void can_wait(can_bus *bus, uint64_t time_us);

/* Checks that these frames come after exactly this time, and none a microsecond sooner. */
#define can_expect_after(bus, time_us, frames) can_expect_after_at(HERE, bus, time_us, frames)

/* Expedited SDO transfers. They check the first frame that comes back, and leave later ones. */
#define sdo_read(bus, index, subindex) sdo_read_at(HERE, bus, index, subindex)
#define sdo_write(bus, index, subindex, bytes, value)                                              \
    sdo_write_at(HERE, bus, index, subindex, bytes, value, 0)
#define sdo_refuse(bus, index, subindex, bytes, value, abort_code)                                 \
    sdo_write_at(HERE, bus, index, subindex, bytes, value, abort_code)

/* Remaps the PDO of this communication record as a master does. The entries end with 0. */
void pdo_remap(can_bus *bus, unsigned record, uint32_t id, const uint32_t *entries);

void can_expect_at(place where, can_bus *bus, const char *frames);
void can_expect_after_at(place where, can_bus *bus, uint64_t time_us, const char *frames);
uint32_t sdo_read_at(place where, can_bus *bus, unsigned index, unsigned subindex);
void sdo_write_at(place where, can_bus *bus, unsigned index, unsigned subindex, unsigned bytes,
                  uint32_t value, uint32_t abort_code);

#endif
