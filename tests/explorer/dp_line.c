#include "dp_line.h"

#include <string.h>

enum {
    HAS_SAP = 0x80,
    NO_SAP = 0xFF,
    MASTER_SAP = 62,
    FIRST_REQUEST = 0x6D,
    LATER_REQUEST = 0x5D,
    BROADCAST_REQUEST = 0x46,
    BODY_AT = 4,
    MOST_BYTES = 64
};

dp_line line;

static bool on_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    judge_profibus_reply(&line.judge, bytes, count);
    return !rig.is_jammed;
}

const movifb_port dp_port = {.now_us = rig_now_us, .send = on_reply};

typedef struct telegram {
    uint8_t bytes[MOST_BYTES];
    size_t length;
} telegram;

static void append(telegram *to, const char *text)
{
    to->length += rig_hex(to->bytes + to->length, &text);
}

static telegram begin(uint8_t master, uint8_t sap)
{
    uint8_t *control = &line.controls[master - JUDGE_FIRST_MASTER];
    telegram frame = {.bytes = {[BODY_AT] = MOVIFB_FDL_BROADCAST, master, BROADCAST_REQUEST},
                      .length = BODY_AT + 3};
    if (sap != MOVIFB_DP_SAP_GLOBAL_CONTROL) {
        *control =
            *control == 0 ? FIRST_REQUEST : (uint8_t)(LATER_REQUEST | (~*control & MOVIFB_FDL_FCB));
        frame.bytes[BODY_AT] = ADDRESS;
        frame.bytes[BODY_AT + 2] = *control;
    }
    if (sap != NO_SAP) {
        frame.bytes[BODY_AT] |= HAS_SAP;
        frame.bytes[BODY_AT + 1] |= HAS_SAP;
        frame.bytes[frame.length++] = sap;
        frame.bytes[frame.length++] = sap == MOVIFB_DP_SAP_MS1 ? sap : MASTER_SAP;
    }
    return frame;
}

/* Adds the delimiters and the checksum, and returns where the frame begins. */
static const uint8_t *seal(telegram *frame)
{
    uint8_t body_length = (uint8_t)(frame->length - BODY_AT);
    uint8_t sum = 0;
    for (size_t i = BODY_AT; i < frame->length; i++) {
        sum = (uint8_t)(sum + frame->bytes[i]);
    }
    frame->bytes[frame->length] = sum;
    frame->bytes[frame->length + 1] = 0x16;
    frame->bytes[0] = MOVIFB_FDL_SD2;
    frame->bytes[1] = frame->bytes[2] = body_length;
    frame->bytes[3] = body_length == 3 ? MOVIFB_FDL_SD1 : MOVIFB_FDL_SD2;
    return frame->bytes + (body_length == 3 ? 3 : 0);
}

static bool put(telegram frame)
{
    const uint8_t *start = seal(&frame);
    line.cut_off_us = 0;
    movifb_dp_slave_report(line.slave, MOVIFB_FDL_IDLE);
    judge_profibus_request(&line.judge, frame.bytes + BODY_AT, frame.length - BODY_AT);
    movifb_dp_slave_receive(line.slave, start, (size_t)(frame.bytes + frame.length + 2 - start));
    return true;
}

bool dp_send(const char *requests)
{
    while (*requests != '\0') {
        uint8_t bytes[MOST_BYTES];
        size_t count = rig_hex(bytes, &requests);
        telegram frame = begin(bytes[0], bytes[1]);
        memcpy(frame.bytes + frame.length, bytes + 2, count - 2);
        frame.length += count - 2;
        put(frame);
        rig_settle();
    }
    return true;
}

static uint8_t master_of(const char *argument)
{
    return (uint8_t)(argument[0] - '0');
}

/* The master, and then Set_Prm's flags and its two watchdog factors. */
static bool set_prm(const char *argument)
{
    telegram frame = begin(master_of(argument), MOVIFB_DP_SAP_SET_PRM);
    append(&frame, argument + 1);
    append(&frame, "00 1234 01");
    append(&frame, line.device->user_prm);
    return put(frame);
}

static bool check_cfg(const char *argument)
{
    telegram frame = begin(master_of(argument), MOVIFB_DP_SAP_CHK_CFG);
    line.has_other_cfg = argument[1] == '*';
    append(&frame, line.has_other_cfg ? line.device->other_cfg : line.device->cfg);
    return put(frame);
}

static bool start_up(const char *argument)
{
    line.controls[master_of(argument) - JUDGE_FIRST_MASTER] = 0;
    put(begin(master_of(argument), MOVIFB_DP_SAP_SLAVE_DIAG));
    rig_settle();
    set_prm(argument);
    rig_settle();
    return check_cfg(argument);
}

static telegram outputs(uint8_t master, const char *control_word)
{
    telegram frame = begin(master, NO_SAP);
    append(&frame, line.has_other_cfg ? line.device->channel : "");
    append(&frame, control_word);
    append(&frame, "05DC");
    return frame;
}

static bool run(const char *master)
{
    return put(outputs(master_of(master), line.device->run));
}

static bool stop(const char *master)
{
    return put(outputs(master_of(master), line.device->stop));
}

static bool flood(const char *master)
{
    if (!rig.is_stalled || line.judge.unpolled != 0) {
        return false;
    }
    for (unsigned i = 0; i < 1000; i++) {
        stop(master);
    }
    return true;
}

/* With no idle line between them, as from a port that cannot see one. */
static bool send_half(const char *is_rest)
{
    if ((line.cut_off_us != 0) != (is_rest != NULL)) {
        return false;
    }
    uint8_t control = line.controls[0];
    telegram frame = outputs(JUDGE_FIRST_MASTER, line.device->run);
    seal(&frame);
    if (is_rest == NULL) {
        line.controls[0] = control;
        line.cut_off_us = rig.now_us;
        movifb_dp_slave_report(line.slave, MOVIFB_FDL_IDLE);
        movifb_dp_slave_receive(line.slave, frame.bytes, frame.length);
        return true;
    }
    if (rig.now_us - line.cut_off_us < JUDGE_STALL_US) {
        judge_profibus_request(&line.judge, frame.bytes + BODY_AT, frame.length - BODY_AT);
    }
    /* The slave may have dropped it. A master that gets no reply in time does not just toggle its
     * FCB, which would make the next request a retry. */
    if (rig.now_us != line.cut_off_us) {
        line.controls[0] = 0;
    }
    line.cut_off_us = 0;
    movifb_dp_slave_receive(line.slave, frame.bytes + frame.length, 2);
    return true;
}

static bool restart_slave(const char *unused)
{
    (void)unused;
    if (rig.is_stalled) {
        return false;
    }
    judge_profibus_restart(&line.judge);
    return movifb_dp_slave_restart(line.slave) == MOVIFB_OK;
}

static uint32_t poll_slave(void)
{
    return line.device->poll();
}

static void rest(void)
{
    memset(&line.slave->counters, 0, sizeof line.slave->counters);
    judge_profibus_rest(&line.judge);
}

static void on_loss(void)
{
    judge_profibus_loss(&line.judge);
}

static bool set_holding(bool holds)
{
    return line.device->set_holding(holds);
}

const movifb_drive *dp_add_bus(const dialect *device, movifb_dp_slave *slave, size_t bytes,
                               uint16_t (*translate)(uint16_t word))
{
    const movifb_drive *drive =
        rig_add_bus((bus){.state = &line,
                          .state_bytes = (size_t)((uint8_t *)&line.as - (uint8_t *)&line) + bytes,
                          .court = &line.judge.court,
                          .set_holding = set_holding,
                          .poll = poll_slave,
                          .rest = rest,
                          .on_loss = on_loss,
                          .translate = translate});
    judge_profibus_start(&line.judge, rig.now_us, &device->judged);
    line.judge.trusts_start_ups = true;
    line.device = device;
    line.slave = slave;
    return drive;
}

#define WATCHED   "B8 32 01" /* lock, Sync and Freeze, 500 ms */
#define UNWATCHED "B0 00 00"

const event cyclic_events[] = {
    {"start-up", start_up, "2" WATCHED},
    {"Set_Prm", set_prm, "2" WATCHED},
    {"Set_Prm for 30 s", set_prm, "2 B8 64 1E"},
    {"Set_Prm without watchdog", set_prm, "2" UNWATCHED},
    {"Set_Prm without Sync", set_prm, "2 88 32 01"},
    {"Unlock", set_prm, "2 40 00 00"},
    {"Chk_Cfg", check_cfg, "2"},
    {"another Chk_Cfg", check_cfg, "2*"},
    {"Slave_Diag", dp_send, "02 3C"},
    {"run", run, "2"},
    {"stop", stop, "2"},
    {"a thousand stops", flood, "2"},
    {"fail-safe", dp_send, "02 FF"},
    {"outputs that are too short", dp_send, "02 FF 00"},
    {"half a telegram", send_half, NULL},
    {"the rest of it", send_half, "rest"},
    {"Clear", dp_send, "02 3A 02 00"},
    {"Operate", dp_send, "02 3A 00 00"},
    {"Sync and Freeze", dp_send, "02 3A 28 00"},
    {"Unsync", dp_send, "02 3A 14 00"},
    {"master 3 starts up", start_up, "3" WATCHED},
    {"master 3 runs", run, "3"},
    {"the slave restarts", restart_slave, NULL},
    {0},
};
