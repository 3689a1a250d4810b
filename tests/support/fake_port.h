/* A port for any bus. The test moves its clock, and checks what was sent in the order it went. */
#ifndef MOVIFB_TEST_FAKE_PORT_H
#define MOVIFB_TEST_FAKE_PORT_H

#include <limits.h>

#include "hex.h"

#define FAKE_PORT_QUEUE     64
#define FAKE_PORT_UNLIMITED UINT_MAX
/* One second before the clock wraps, so that every test of a long timer crosses the wrap. */
#define FAKE_PORT_START_US (UINT32_MAX - UINT32_C(999999))

typedef struct fake_message {
    uint8_t connection;
    uint8_t bytes[300];
    size_t count;
    movifb_can_frame frame;
} fake_message;

typedef struct fake_port {
    movifb_port port; /* Has the clock, send, send_frame and close. A test may add other hooks. */
    uint32_t now_us;
    uint32_t input_age_us;
    unsigned room;    /* How many more sends it takes. Set 0 to refuse. */
    uint32_t blocked; /* A bit for each connection whose sends are refused. */
    unsigned refusals;
    uint32_t closed; /* A bit for each connection that the stack has closed. */
    fake_message queue[FAKE_PORT_QUEUE];
    size_t queued;
} fake_port;

void fake_port_init(fake_port *fake);

/* From now on the port says that all input has waited this long. */
void fake_port_age_input(fake_port *fake, uint32_t age_us);

/* Removes the oldest message, and fails if there is none. */
fake_message fake_port_take(fake_port *fake, place where);

/* These two check and remove the oldest message. */
#define expect_sent(fake, connection, text) expect_sent_at(HERE, fake, connection, text)
#define expect_frame(fake, text)            expect_frame_at(HERE, fake, text)
#define expect_silence(fake)                expect_silence_at(HERE, fake)

void expect_sent_at(place where, fake_port *fake, uint8_t connection, const char *text);
void expect_frame_at(place where, fake_port *fake, const char *text);
void expect_silence_at(place where, const fake_port *fake);

#endif
