/* Trivial callbacks, on stand-ins for hardware registers that the compiler cannot optimise away. */
#ifndef MOVIFB_BENCH_SIZE_PLATFORM_H
#define MOVIFB_BENCH_SIZE_PLATFORM_H

#include <movifb/core/drive.h>
#include <movifb/core/port.h>

#define REGISTER       (*(volatile uint32_t *)0x40000000)
#define RECEIVED_BYTES ((const uint8_t *)0x40001000)
#define RECEIVED_FRAME ((const movifb_can_frame *)0x40001000)

static inline uint32_t now_us(void *user)
{
    (void)user;
    return REGISTER;
}

static inline bool send_bytes(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    REGISTER = bytes[count - 1];
    return true;
}

static inline bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REGISTER = frame->id;
    return true;
}

static inline void close_connection(void *user, uint8_t connection)
{
    (void)user;
    REGISTER = connection;
}

static inline void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    REGISTER = bits_per_second;
}

static inline void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    REGISTER = words[0];
}

static inline void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = (uint16_t)REGISTER;
}

static const movifb_port tcp_port = {
    .now_us = now_us, .send = send_bytes, .close = close_connection};
static const movifb_port uart_port = {.now_us = now_us, .send = send_bytes, .set_rate = set_rate};
static const movifb_port can_port = {.now_us = now_us, .send_frame = send_frame};

/* It has no table of its own, but the code that serves one is linked wherever a bus has parameters.
 */
static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};

#endif
