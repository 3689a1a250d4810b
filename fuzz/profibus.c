#include "profibus.h"

#include <stdlib.h>
#include <string.h>

#include "fdl_scan.h"

enum {
    FIRST_MASTER = 2,
    MASTER_SAP = 62,
    EXTENSION = 0x80,
    RECORD_READ = 0x5E,
    RECORD_WRITE = 0x5F,
    RECORD_WRITE_FAILED = 0xDF
};

static const station *subject;
static test_drive *const drive = &bench.drives[0];

static struct {
    movifb_port port;
    bool fcb[128];
    bool is_locked, was_refused;
    bool is_garbled; /* by a UART error, until the line is idle */
    uint8_t reply[MOVIFB_FDL_MAX_FRAME_BYTES];
    size_t reply_count;
    struct record_write {
        uint8_t sap;
        unsigned step;
        drive_state before;
    } write;
} bus;

judge_profibus dp_judge;

static void require_sound_data(uint8_t sap, const uint8_t *data, size_t length)
{
    if (sap == MOVIFB_DP_SAP_SLAVE_DIAG) {
        REQUIRE(length >= 6 && (data[1] & 0x04) && (data[4] << 8 | data[5]) == subject->ident);
    } else if (sap <= MOVIFB_DP_SAP_MS1 && length != 0 && data[0] == RECORD_READ) {
        REQUIRE(length >= 4 && length == 4U + data[3]);
        reached |= sap == MOVIFB_DP_SAP_MS1 ? GOAL_MS1 : GOAL_MS2;
    } else if (sap <= MOVIFB_DP_SAP_MS1 && length != 0 && data[0] >= RECORD_WRITE) {
        REQUIRE(length == 4);
    }
}

static void require_sound_reply(const uint8_t *bytes, size_t count)
{
    if (count == 1) {
        REQUIRE(bytes[0] == MOVIFB_FDL_SC);
        return;
    }
    REQUIRE(count >= 6 && count <= MOVIFB_FDL_MAX_FRAME_BYTES);
    bool has_data = bytes[0] == MOVIFB_FDL_SD2;
    const uint8_t *body = bytes + (has_data ? 4 : 1);
    size_t length = count - (has_data ? 6 : 3);
    REQUIRE(has_data
                ? length > 3 && bytes[1] == length && bytes[2] == length && bytes[3] == bytes[0]
                : bytes[0] == MOVIFB_FDL_SD1 && length == 3);
    REQUIRE(body[length] == fdl_sum((span){body, length}) && body[length + 1] == 0x16);
    REQUIRE((body[0] & ~EXTENSION) != MOVIFB_FDL_BROADCAST);
    REQUIRE(has_data ? body[2] == MOVIFB_FDL_DL || body[2] == MOVIFB_FDL_DH
                     : body[2] == MOVIFB_FDL_OK || body[2] == MOVIFB_FDL_RR ||
                           body[2] == MOVIFB_FDL_RS || body[2] == MOVIFB_FDL_DH);
    if (body[0] & body[1] & EXTENSION) {
        REQUIRE(length >= 5);
        require_sound_data(body[4], body + 5, length - 5);
    }
    bus.was_refused = body[2] == MOVIFB_FDL_RR || body[2] == MOVIFB_FDL_RS;
}

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    REQUIRE(connection == 0);
    require_sound_reply(bytes, count);
    judge_profibus_reply(&dp_judge, bytes, count);
    memcpy(bus.reply, bytes, count);
    bus.reply_count = count;
    return bench_takes_send();
}

static void toggle_lock(bool is_locked)
{
    REQUIRE(bus.is_locked != is_locked);
    bus.is_locked = is_locked;
}

static void lock(void *user)
{
    (void)user;
    toggle_lock(true);
}

static void unlock(void *user)
{
    (void)user;
    toggle_lock(false);
}

static void set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    REQUIRE(bits_per_second >= 9600 && bits_per_second <= 12000000);
    bus.is_garbled = false;
}

static void set_reply_delay(void *user, uint8_t bits)
{
    (void)user;
    REQUIRE(bits != 0);
}

static void receive(span data)
{
    uint8_t *bytes = exact_copy(data);
    subject->receive(bytes, data.count);
    free(bytes);
}

static void report(movifb_fdl_line line)
{
    bus.is_garbled = line == MOVIFB_FDL_ERROR;
    movifb_dp_slave_report(subject->slave, line);
}

static bool is_for_slave(span body)
{
    uint32_t destination = take_number(&body, 1) & ~(uint32_t)EXTENSION;
    return body.count != 0 && (destination == subject->slave->station.status.address ||
                               destination == MOVIFB_FDL_BROADCAST);
}

static void receive_in_pieces(span bytes, size_t piece)
{
    while (bytes.count != 0) {
        receive(take(&bytes, piece));
    }
}

/* Bytes between two idle lines. They are cut before each further request, since the judge takes a
 * reply for that of the last request that it has heard of. */
static void send_block(span bytes, size_t piece)
{
    span unscanned = bytes;
    span body = {0};
    bool has_request = false;
    for (size_t left = bytes.count; !bus.is_garbled && fdl_take_frame(&unscanned, &body);
         left = unscanned.count) {
        if (is_for_slave(body)) {
            receive_in_pieces(take(&bytes, has_request ? bytes.count - left : 0), piece);
            judge_profibus_request(&dp_judge, body.bytes, body.count);
            has_request = true;
        }
    }
    receive_in_pieces(bytes, piece);
    report(MOVIFB_FDL_IDLE);
}

/* Wraps a body in the delimiters, lengths and checksum. */
static void send_body(span body, bool byte_by_byte)
{
    uint8_t frame[UINT8_MAX + 6] = {MOVIFB_FDL_SD2, (uint8_t)body.count, (uint8_t)body.count,
                                    body.count == 3 ? MOVIFB_FDL_SD1 : MOVIFB_FDL_SD2};
    memcpy(frame + 4, body.bytes, body.count);
    frame[4 + body.count] = fdl_sum(body);
    frame[5 + body.count] = 0x16;
    span bytes = {frame, body.count + 6};
    take(&bytes, body.count == 3 ? 3 : 0);
    bus.reply_count = 0;
    bus.was_refused = false;
    send_block(bytes, byte_by_byte ? 1 : SIZE_MAX);
}

static void send_as(uint8_t master, uint32_t flags, uint8_t sap, span data)
{
    const movifb_dp_status *status = &subject->slave->status;
    bus.fcb[master] ^= !(flags & (RETRY | BROADCAST));
    uint8_t body[UINT8_MAX] = {status->address, master,
                               MOVIFB_FDL_REQUEST | MOVIFB_FDL_FCV | MOVIFB_FDL_SRD_HIGH, sap,
                               MASTER_SAP};
    body[2] |= bus.fcb[master] ? MOVIFB_FDL_FCB : 0;
    if (flags & BROADCAST) {
        body[0] = MOVIFB_FDL_BROADCAST;
        body[2] = MOVIFB_FDL_REQUEST | MOVIFB_FDL_SDN_HIGH;
    }
    size_t header = 3;
    if (sap < 64) {
        body[0] |= EXTENSION;
        body[1] |= EXTENSION;
        header = 5;
    }
    data = take(&data, MOVIFB_FDL_MAX_DATA_BYTES);
    memcpy(body + header, data.bytes, data.count);
    if ((flags & REPAIR_RECORD_LENGTH) && data.count >= 4) {
        body[header + 3] = (uint8_t)(data.count - 4);
    }
    send_body((span){body, header + data.count}, flags & BYTE_BY_BYTE);
}

/* A record's write is refused only in the reply to the next request. */
static void follow_record(uint32_t flags, uint8_t sap, span data, const drive_state *before)
{
    if (bus.write.step + 1 == bench.step && bus.write.sap == sap && bus.reply_count > 11 &&
        bus.reply[9] == RECORD_WRITE_FAILED) {
        REQUIRE(drive_has_params(drive, &bus.write.before));
    }
    if (bench.is_at_rest && !(flags & RETRY) && bus.reply_count == 1 &&
        take_number(&data, 1) == RECORD_WRITE) {
        bus.write = (struct record_write){sap, bench.step, *before};
    }
}

static void send_request(span request)
{
    drive_state before = drive->state;
    uint8_t owner = subject->slave->status.owner;
    bool is_open_to_all = !drive->is_online || subject->slave->station.is_owner_dead;
    uint32_t flags = take_number(&request, 1);
    uint8_t master = FIRST_MASTER + (flags & MASTER_NUMBER);
    if (flags & OWN_HEADER) {
        send_body(request, flags & BYTE_BY_BYTE);
        return;
    }
    uint8_t sap = (uint8_t)take_number(&request, 1);
    send_as(master, flags, sap, request);
    follow_record(flags, sap, request, &before);
    /* Another master, and a refusal, may stop the drive at most. Only records reach further. */
    bool is_stranger = master != owner && sap > MOVIFB_DP_SAP_MS1;
    if (bench.is_at_rest && (bus.was_refused || is_stranger)) {
        bench_settle();
        reached |= bus.was_refused ? GOAL_REFUSED : 0;
        REQUIRE(drive_has_params(drive, &before));
        REQUIRE(drive_has_state(drive, &before) ||
                (!drive->is_online && (master == owner || is_open_to_all)) ||
                subject->translates_outputs);
    }
}

static void send_raw(span bytes)
{
    send_block(bytes, SIZE_MAX);
}

static void on_event(span data)
{
    uint8_t number = (uint8_t)take_number(&data, 1);
    if (number <= MOVIFB_FDL_ERROR) {
        report((movifb_fdl_line)number);
    } else if (subject->event != NULL) {
        subject->event(number, data);
    }
}

static void on_loss(test_drive *lost)
{
    (void)lost;
    judge_profibus_loss(&dp_judge);
}

static void power_up(uint8_t variant)
{
    memset(&bus, 0, sizeof bus);
    bus.port = (movifb_port){.now_us = bench_now_us,
                             .send = on_reply,
                             .lock = lock,
                             .unlock = unlock,
                             .set_rate = variant & 1 ? set_rate : NULL,
                             .set_reply_delay = variant & 2 ? set_reply_delay : NULL};
    judge_profibus_start(&dp_judge, bench.now_us, &subject->judged);
    courts_add(&dp_judge.court);
    drive->court = &dp_judge.court;
    drive->on_loss = on_loss;
    subject->power_up(&bus.port, variant & 4 ? 1500000 : 0, variant >> 3);
}

static void check(void)
{
    judge_profibus_rest(&dp_judge);
    REQUIRE(!bus.is_locked);
    REQUIRE(subject->slave->status.state == MOVIFB_DP_DATA_EXCH || !drive->is_online ||
            subject->translates_outputs);
    if (subject->parameters != NULL) {
        require_limits(subject->parameters->params);
    }
}

static void exchange(uint8_t master, uint8_t sap, span data)
{
    send_as(master, 0, sap, data);
    bench_wait(30 * MS);
    REQUIRE(bus.reply_count != 0 && !bus.was_refused);
}

static void configure(span prm_bytes)
{
    exchange(FIRST_MASTER, MOVIFB_DP_SAP_SET_PRM, prm_bytes);
    exchange(FIRST_MASTER, MOVIFB_DP_SAP_GET_CFG, BYTES(""));
    REQUIRE(bus.reply_count > 11);
    exchange(FIRST_MASTER, MOVIFB_DP_SAP_CHK_CFG, (span){bus.reply + 9, bus.reply_count - 11});
}

static void start_up(void)
{
    const movifb_dp_status *status = &subject->slave->status;
    uint8_t prm[16] = {MOVIFB_DP_PRM_UNLOCK,   10, 2, 11, (uint8_t)(subject->ident >> 8),
                       (uint8_t)subject->ident};
    memcpy(prm + MOVIFB_DP_PRM_BYTES, subject->user_prm.bytes, subject->user_prm.count);
    span prm_bytes = {prm, MOVIFB_DP_PRM_BYTES + subject->user_prm.count};
    report(MOVIFB_FDL_IDLE);
    /* The first request of each master may be taken for a retry. */
    uint8_t owner = status->owner;
    for (unsigned i = 0; owner != MOVIFB_DP_NO_MASTER && i < 2; i++) {
        send_as(owner, 0, MOVIFB_DP_SAP_SET_PRM, prm_bytes);
        bench_settle();
    }
    send_as(FIRST_MASTER, 0, MOVIFB_DP_SAP_SLAVE_DIAG, BYTES(""));
    bench_wait(3000 * MS);

    prm[0] = MOVIFB_DP_PRM_LOCK | MOVIFB_DP_PRM_WD_ON;
    configure(prm_bytes);
    /* The MW500 restarts once for a changed setting, when a class 2 connection has timed out. */
    if (status->state == MOVIFB_DP_WAIT_PRM && subject->translates_outputs) {
        configure(prm_bytes);
    }
    REQUIRE(status->state == MOVIFB_DP_DATA_EXCH && status->watchdog_ms == 200);

    uint8_t outputs[MOVIFB_FDL_MAX_DATA_BYTES];
    for (size_t i = 0; i < sizeof outputs; i++) {
        outputs[i] = i % 2 != 0 ? 0x17 : 0x00;
    }
    exchange(FIRST_MASTER, MOVIFB_FDL_NO_SAP, (span){outputs, status->output_bytes});
    REQUIRE(status->output_bytes < 2 || subject->translates_outputs ||
            (drive->is_online && drive->state.outputs[0] == 0x17));
    bench_wait(201 * MS);
}

void profibus_run(const station *chosen, span input)
{
    const machine slave = {power_up,     send_request, send_raw, on_event,
                           chosen->poll, check,        start_up};
    subject = chosen;
    bench_run(&slave, input);
}
