/* The typed table of the unit tests, behind four buses at once.
 *
 * A request's first byte chooses the bus. PARAMS takes the bits of `condition`, and FINISH ends the
 * last slow store. */
#include <movifb/movifb.h>
#include <string.h>

#include "harness.h"
#include "typed_table.h"

typedef enum route {
    MODBUS,   /* a PDU */
    SDO,      /* 8 bytes */
    CAN,      /* an id of two bytes, and data */
    DS47,     /* a request */
    MOVILINK, /* 8 bytes */
    ROUTE_COUNT
} route;

enum condition {
    MOTOR_RUNS = 0x01,
    IS_LOCKED = 0x02,
    STORES_SLOWLY = 0x04,
    STORES_FAIL = 0x08,
    WRITES_ARE_VOLATILE = 0x10
};

enum {
    NODE_ID = 8,
    MBAP_BYTES = 7,
    MOST_PDU_BYTES = 253,
    STEP_US = 1000
};

static struct bench {
    typed_table table;
    movifb_drive drive;
    uint32_t now_us;
    bool is_refused; /* by the last reply */
    unsigned finished_stores;
    movifb_modbus_connection connection;
    movifb_modbus_drive slave;
    movifb_canopen_node node;
    movifb_canopen_pdo pdos[2];
    uint16_t words[2];
    movifb_ds47 executor;
    movifb_movilink_channel channel;
} bench;

static uint8_t download_buffer[11];

/* --- The port and the drive */

static uint32_t now_us(void *user)
{
    (void)user;
    return bench.now_us;
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(connection == 0 && count > MBAP_BYTES);
    bench.is_refused = (bytes[MBAP_BYTES] & 0x80) != 0;
    return true;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    REQUIRE(frame->length <= 8);
    bench.is_refused |= frame->id == 0x580 + NODE_ID && frame->data[0] == 0x80;
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user;
    REQUIRE(connection == 0);
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user;
    REQUIRE(words != NULL && count == 1);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    memset(words, 1, count * sizeof *words);
}

static const movifb_port port = {
    .now_us = now_us, .send = send_reply, .send_frame = send_frame, .close = close_connection};
static const movifb_modbus_drive_config modbus_config = {.port = &port,
                                                         .drive = &bench.drive,
                                                         .connections = &bench.connection,
                                                         .connection_count = 1,
                                                         .output_words = 1,
                                                         .input_words = 1};
static const movifb_canopen_node_config node_config = {.node_id = NODE_ID,
                                                       .output_words = 1,
                                                       .input_words = 1,
                                                       .rpdo_count = 1,
                                                       .tpdo_count = 1,
                                                       .download_bytes = sizeof download_buffer,
                                                       .params_offset = 0x2000,
                                                       .port = &port,
                                                       .drive = &bench.drive,
                                                       .words = bench.words,
                                                       .pdos = bench.pdos,
                                                       .download_buffer = download_buffer};
static const movifb_ds47_config ds47_config = {.drive = &bench.drive};

static void power_up(void)
{
    memset(&bench, 0, sizeof bench);
    bench.drive = (movifb_drive){
        .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &bench.table.params};
    REQUIRE(typed_table_init(&bench.table) == MOVIFB_OK);
    REQUIRE(movifb_modbus_drive_init(&bench.slave, &modbus_config) == MOVIFB_OK);
    REQUIRE(movifb_modbus_server_open(&bench.slave.server) == 0);
    REQUIRE(movifb_canopen_node_init(&bench.node, &node_config) == MOVIFB_OK);
    REQUIRE(movifb_ds47_init(&bench.executor, 1, &ds47_config) == MOVIFB_OK);
    movifb_movilink_channel_init(&bench.channel, &bench.drive, true);
}

/* --- What must always hold, written without the library's own checks */

static bool is_padded_text(const char *chars, size_t size)
{
    size_t at = 0;
    while (at < size - 1 && chars[at] >= ' ' && chars[at] <= '~') {
        at++;
    }
    while (at < size && chars[at] == '\0') {
        at++;
    }
    return at == size;
}

static void require_typed_limits(const typed_values *values)
{
    REQUIRE(values->gain >= -10.0F && values->gain <= 2000.0F);
    REQUIRE(values->offset >= -3.4028235e38F && values->offset <= 3.4028235e38F);
    REQUIRE(values->position >= -5000000000000 && values->position <= 5000000000000);
    REQUIRE(*(const uint8_t *)&values->reverse <= 1 && *(const uint8_t *)&values->unlock <= 1);
    REQUIRE(values->stop <= 1 || values->stop == 3);
    REQUIRE((values->options & ~0x201) == 0 && (values->side == -1 || values->side == 1));
    REQUIRE(values->address >= 1 && values->address <= 127 && values->ramp <= 1000);
    REQUIRE(is_padded_text(values->tag, sizeof values->tag));
    REQUIRE(is_padded_text(values->code, sizeof values->code));
    REQUIRE(values->faults[0] == 9 && values->faults[1] == 7 && values->faults[2] == 0);
    for (size_t i = 0; i < 3; i++) {
        REQUIRE(values->presets[i] >= -1000 && values->presets[i] <= 1000);
        REQUIRE(values->presets[i] != 13 && values->trims[i] >= -100 && values->trims[i] <= 100);
        REQUIRE(values->curve[i % 2] >= 0.0F && values->curve[i % 2] <= 100.0F);
    }
}

static void require_guards(const uint8_t *bytes_before, bool must_be_same)
{
    const typed_values *values = &bench.table.values;
    typed_values before;
    memcpy(&before, bytes_before, sizeof before);
    if (must_be_same || bench.table.is_locked) {
        REQUIRE(memcmp(bytes_before, (const uint8_t *)values, sizeof before) == 0);
    }
    if (!bench.table.is_inhibited) {
        REQUIRE(values->position == before.position && values->reverse == before.reverse);
        REQUIRE(strcmp(values->tag, before.tag) == 0);
        REQUIRE(memcmp(values->presets, before.presets, sizeof before.presets) == 0);
    }
}

/* --- Steps */

static void send_pdu(span data)
{
    span pdu = take(&data, MOST_PDU_BYTES);
    uint8_t frame[MBAP_BYTES + MOST_PDU_BYTES] = {[5] = (uint8_t)(pdu.count + 1)};
    memcpy(frame + MBAP_BYTES, pdu.bytes, pdu.count);
    if (pdu.count != 0) {
        movifb_modbus_drive_receive(&bench.slave, 0, frame, MBAP_BYTES + pdu.count);
    }
}

static void send_can(uint32_t id, span data)
{
    span part = take(&data, 8);
    movifb_can_frame frame = {.id = id & 0x7FF, .length = (uint8_t)part.count};
    memcpy(frame.data, part.bytes, part.count);
    movifb_canopen_node_receive(&bench.node, &frame);
}

static void send_movilink(span data)
{
    uint8_t request[MOVIFB_MOVILINK_BYTES] = {0};
    uint32_t idle_us = UINT32_MAX;
    span part = take(&data, sizeof request);
    memcpy(request, part.bytes, part.count);
    movifb_movilink_channel_receive(&bench.channel, request, bench.now_us);
    bench.is_refused = movifb_movilink_channel_poll(&bench.channel, bench.now_us, &idle_us) &&
                       (bench.channel.reply[0] & 0x80);
}

static void send_ds47(span data)
{
    uint8_t response[MOVIFB_DS47_MAX_BYTES];
    size_t length = sizeof response;
    uint32_t idle_us = UINT32_MAX;
    if (movifb_ds47_receive(&bench.executor, data.bytes, data.count) == MOVIFB_OK) {
        movifb_ds47_poll(&bench.executor, bench.now_us, &idle_us);
        bench.is_refused = movifb_ds47_collect(&bench.executor, response, &length) == MOVIFB_OK &&
                           (response[1] & MOVIFB_DS47_FAILED) && response[3] == 1;
    }
}

static void send_request(span data)
{
    route bus = (route)(take_number(&data, 1) % ROUTE_COUNT);
    if (bus == MODBUS) {
        send_pdu(data);
    } else if (bus == DS47) {
        send_ds47(data);
    } else if (bus == MOVILINK) {
        send_movilink(data);
    } else {
        uint32_t id = bus == SDO ? 0x600 + NODE_ID : take_number(&data, 2);
        send_can(id, data);
    }
}

static void set_conditions(uint32_t bits)
{
    if (bench.table.store_result != MOVIFB_PENDING) {
        bench.finished_stores = bench.table.stores;
    }
    bench.table.is_inhibited = !(bits & MOTOR_RUNS);
    bench.table.is_locked = (bits & IS_LOCKED) != 0;
    bench.table.store_result = bits & STORES_FAIL     ? MOVIFB_ERR_NOT_STORED
                               : bits & STORES_SLOWLY ? MOVIFB_PENDING
                                                      : MOVIFB_OK;
    bench.drive.volatile_writes = (bits & WRITES_ARE_VOLATILE) != 0;
}

static void finish_store(void)
{
    if (bench.table.store_result == MOVIFB_PENDING && bench.finished_stores != bench.table.stores) {
        bench.finished_stores = bench.table.stores;
        reached |= movifb_access_complete(&bench.table.held, MOVIFB_OK) ? GOAL_SLOW : 0U;
    }
}

static void poll_all(void)
{
    uint32_t idle_us = UINT32_MAX;
    bench.now_us += STEP_US;
    movifb_modbus_drive_poll(&bench.slave);
    movifb_canopen_node_poll(&bench.node);
    movifb_ds47_poll(&bench.executor, bench.now_us, &idle_us);
}

static void run_step(verb kind, span data)
{
    uint8_t before[sizeof(typed_values)];
    memcpy(before, &bench.table.values, sizeof before);
    bench.is_refused = false;
    if (kind == PARAMS) {
        set_conditions(take_number(&data, 1));
    } else if (kind == FINISH) {
        finish_store();
    } else if (kind == WAIT) {
        bench.now_us += take_number(&data, 2) * STEP_US;
    } else {
        send_request(data);
    }
    require_guards(before, !accepts(!bench.is_refused));
    poll_all();
    require_guards(before, false);
    require_typed_limits(&bench.table.values);
    reached |= bench.table.changes != 0 ? GOAL_WRITTEN : 0U;
}

void fuzz_typed_params(span input)
{
    power_up();
    while (input.count != 0) {
        verb kind = SEND;
        span data = take_step(&input, &kind);
        run_step(kind, data);
    }
}
