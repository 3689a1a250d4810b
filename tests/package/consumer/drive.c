/* A drive with no platform: it exits with 0 if it runs on a request and stops on silence. */
#include <movifb/modbus/drive.h>
#include <movifb/version.h>
#include <string.h>

#if MOVIFB_VERSION < MOVIFB_VERSION_OF(1, 0, 0)
#error "this needs movifb 1.0.0"
#endif

static uint32_t clock_us;
static uint16_t speed;
static uint8_t reply[MOVIFB_MODBUS_MAX_FRAME_BYTES];

static uint32_t now_us(void *user)
{
    (void)user;
    return clock_us;
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    memcpy(reply, bytes, count);
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user, (void)connection;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    speed = words[0];
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    words[0] = speed;
}

int main(void)
{
    static const uint8_t request[] = {0, 1, 0, 0, 0, 13, 1, 23, 0, 0, 0, 1, 0, 0, 0, 1, 2, 5, 220};
    static const uint8_t expected[] = {0, 1, 0, 0, 0, 5, 1, 23, 2, 5, 220};
    static const movifb_port port = {
        .now_us = now_us, .send = send_reply, .close = close_connection};
    static const movifb_drive drive = {.set_outputs = set_outputs, .get_inputs = get_inputs};
    static movifb_modbus_connection connection;
    static const movifb_modbus_drive_config config = {.port = &port,
                                                      .drive = &drive,
                                                      .connections = &connection,
                                                      .connection_count = 1,
                                                      .output_words = 1,
                                                      .input_words = 1};
    static movifb_modbus_drive slave;
    if (movifb_modbus_drive_init(&slave, &config) != MOVIFB_OK) {
        return 1;
    }
    movifb_modbus_drive_receive(&slave, movifb_modbus_server_open(&slave.server), request,
                                sizeof request);
    if (speed != 1500 || memcmp(reply, expected, sizeof expected) != 0) {
        return 2;
    }
    clock_us += movifb_modbus_drive_poll(&slave);
    movifb_modbus_drive_poll(&slave);
    return speed == 0 ? 0 : 3;
}
