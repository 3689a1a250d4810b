/* The POSIX port, against clients in this process: on loopback and on pseudo-terminals. */
#define _XOPEN_SOURCE 700

#include "rig.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <movifb/posix/can.h>
#include <movifb/posix/modbus.h>
#include <movifb/posix/profibus.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* Only a failure waits this long. */
#define PATIENCE_US 30000000U

static movifb_posix_loop loop;

/* The test's own end of a link, which the same loop serves. */
static struct client {
    movifb_posix_watch watch;
    uint8_t bytes[64];
    size_t count;
} client;

static short prepare(void *user, uint32_t *idle_us)
{
    (void)user;
    *idle_us = *idle_us < 10000 ? *idle_us : 10000;
    return POLLIN;
}

static void on_ready(void *user, short events)
{
    struct client *self = user;
    ssize_t count =
        read(self->watch.fd, self->bytes + self->count, sizeof self->bytes - self->count);
    CHECK((events & POLLIN) != 0 && count > 0);
    self->count += count > 0 ? (size_t)count : 0;
}

static void connect_to(const movifb_posix_stream *stream)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons(stream->tcp_port),
                                        .sin_addr = {.s_addr = htonl(INADDR_LOOPBACK)}};
    client.watch.fd = socket(AF_INET, SOCK_STREAM, 0);
    CHECK(connect(client.watch.fd, (const struct sockaddr *)&address, sizeof address) == 0);
}

static void hang_up(movifb_posix_stream *stream)
{
    CHECK(stream->error == 0 && stream->refusals == 0);
    movifb_posix_close(stream);
    close(client.watch.fd);
    client.watch.fd = -1;
}

static void exchange(uint32_t (*poll_stack)(void), const char *request, const char *reply)
{
    const uint32_t started_us = movifb_posix_now_us(NULL);
    client.count = 0;
    CHECK(write(client.watch.fd, BYTES(request)) == (ssize_t)hex_count(request));
    while (client.count < hex_count(reply) &&
           movifb_posix_now_us(NULL) - started_us < PATIENCE_US) {
        CHECK(movifb_posix_wait(&loop, poll_stack()) == 0);
    }
    CHECK_BYTES(client.bytes, client.count, reply);
}

static movifb_modbus_drive modbus;

static uint32_t poll_modbus(void)
{
    return movifb_modbus_drive_poll(&modbus);
}

static void count_outgoing(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes,
                           size_t count)
{
    (void)bytes;
    CHECK(peer < MOVIFB_POSIX_PEERS);
    *(size_t *)user += outgoing ? count : 0;
}

static void serves_modbus(void)
{
    static movifb_posix_modbus adapter;
    static movifb_modbus_connection connections[1];
    static const movifb_modbus_drive_config config = {.port = &adapter.port,
                                                      .drive = &rig_drive,
                                                      .connections = connections,
                                                      .connection_count = 1,
                                                      .output_words = 1,
                                                      .input_words = 1};
    static size_t tapped;
    movifb_posix_tap *tap = count_outgoing;
    movifb_posix_modbus_init(&adapter, &modbus.server);
    adapter.stream.tap = tap;
    adapter.stream.tap_user = &tapped;
    CHECK_OK(movifb_modbus_drive_init(&modbus, &config));
    CHECK(movifb_posix_listen(&adapter.stream, &loop, "127.0.0.1", 0) == 0);
    connect_to(&adapter.stream);
    exchange(poll_modbus, "0001 0000 0006 FF 03 0064 0001", "0001 0000 0005 FF 03 02 05DC");
    CHECK(tapped == 11);
    hang_up(&adapter.stream);
}

static movifb_dp_slave slave;
static const movifb_dp_module modules[] = {MOVIFB_DP_MODULE("1 word", 0xF0)};

static uint32_t poll_slave(void)
{
    return movifb_dp_slave_poll(&slave);
}

static void start_slave(movifb_posix_profibus *adapter, bool is_serial)
{
    static uint16_t memory[MOVIFB_DP_MEMORY_WORDS(2, 1, 0)];
    static movifb_dp_slave_config config = {.drive = &rig_drive,
                                            .ident = 0x1234,
                                            .address = 8,
                                            .modules = modules,
                                            .module_count = 1,
                                            .max_output_bytes = 2,
                                            .max_input_bytes = 2,
                                            .max_cfg_bytes = 1,
                                            .memory = memory,
                                            .memory_words = MOVIFB_COUNT(memory)};
    config.port = &adapter->port;
    config.bits_per_second = is_serial ? 19200 : 0;
    movifb_posix_profibus_init(adapter, &slave, is_serial);
    CHECK_OK(movifb_dp_slave_init(&slave, &config));
}

static void serves_profibus_on_a_pty(void)
{
    static movifb_posix_profibus adapter;
    char link[40];
    (void)snprintf(link, sizeof link, "compat-%ld.pty", (long)getpid());
    start_slave(&adapter, false);
    CHECK(movifb_posix_open_pty(&adapter.stream, &loop, link) == 0);
    client.watch.fd = open(link, O_RDWR | O_NOCTTY);
    unlink(link);
    exchange(poll_slave, "10 08 02 49 53 16", "10 02 08 00 0A 16");
    hang_up(&adapter.stream);
}

static void serves_profibus_on_a_serial_port(void)
{
    static movifb_posix_profibus adapter;
    client.watch.fd = posix_openpt(O_RDWR | O_NOCTTY);
    CHECK(grantpt(client.watch.fd) == 0 && unlockpt(client.watch.fd) == 0);
    start_slave(&adapter, true);
    CHECK(movifb_posix_profibus_open_serial(&adapter, &loop, ptsname(client.watch.fd)) == 0);
    CHECK(!adapter.has_rs485_mode);
    exchange(poll_slave, "10 08 02 49 53 16", "10 02 08 00 0A 16");
    hang_up(&adapter.stream);
}

static movifb_canopen_node node;
static bool has_opened;

static uint32_t poll_node(void)
{
    return has_opened ? movifb_canopen_node_poll(&node) : MOVIFB_MAX_IDLE_US;
}

static void receive(void *user, const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(user, frame);
}

static void report(void *user, movifb_can_state state)
{
    movifb_canopen_node_report(user, state);
}

static void on_first_open(void *user)
{
    has_opened = user == &node;
}

static const movifb_posix_can_sink sink = {
    .user = &node, .receive = receive, .report = report, .on_first_open = on_first_open};

static void serves_slcan(void)
{
    static movifb_posix_slcan adapter;
    static uint16_t words[2];
    static movifb_canopen_pdo pdos[1];
    static const movifb_canopen_node_config config = {.port = &adapter.port,
                                                      .drive = &rig_drive,
                                                      .node_id = 8,
                                                      .words = words,
                                                      .output_words = 1,
                                                      .input_words = 1,
                                                      .pdos = pdos,
                                                      .rpdo_count = 1,
                                                      .params_offset = 0x2000};
    movifb_posix_slcan_init(&adapter, &sink);
    CHECK_OK(movifb_canopen_node_init(&node, &config));
    CHECK(movifb_posix_listen(&adapter.stream, &loop, "127.0.0.1", 0) == 0);
    connect_to(&adapter.stream);
    exchange(poll_node, "4F 0D", "0D 74 373038 31 3030 0D");  /* O, and the boot-up t708100 */
    exchange(poll_node, "74 303030 32 30313038 0D", "7A 0D"); /* t00020108 */
    CHECK(node.state == MOVIFB_NMT_OPERATIONAL);
    hang_up(&adapter.stream);

    char line[MOVIFB_SLCAN_LINE_BYTES];
    movifb_can_frame frame;
    CHECK(movifb_slcan_encode(line, can(0x188, "0704")) == 10 &&
          memcmp(line, "t18820704\r", 10) == 0);
    CHECK_OK(movifb_slcan_decode(&frame, "R123456780", 10));
    CHECK(frame.id == 0x12345678 && frame.extended && frame.remote);
}

/* A machine need not have a CAN interface, so only the refusal can be checked. */
static void refuses_a_missing_can_interface(void)
{
    static movifb_posix_socketcan adapter;
    movifb_posix_socketcan_init(&adapter, &sink);
    CHECK(adapter.port.send_frame != NULL && adapter.error == 0);
    CHECK(movifb_posix_socketcan_open(&adapter, &loop, "no-such-can") != 0);
}

int main(void)
{
    rig_reset();
    client.watch =
        (movifb_posix_watch){.fd = -1, .user = &client, .prepare = prepare, .on_ready = on_ready};
    movifb_posix_add(&loop, &client.watch);
    serves_modbus();
    serves_profibus_on_a_pty();
    serves_profibus_on_a_serial_port();
    serves_slcan();
    refuses_a_missing_can_interface();
    return verdict();
}
