#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct rig rig;
static unsigned failures;

void check(bool holds, const char *what, const char *file, int line)
{
    if (!holds) {
        printf("%s:%d: failed: %s\n", file, line, what);
        (void)fflush(stdout);
        failures++;
    }
}

int verdict(void)
{
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static size_t parse(uint8_t *bytes, const char *text)
{
    size_t count = 0;
    for (text += strspn(text, " "); *text != '\0'; text += 2 + strspn(text + 2, " ")) {
        const char pair[] = {text[0], text[1], '\0'};
        bytes[count++] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return count;
}

const uint8_t *hex(const char *text)
{
    static uint8_t buffers[8][300];
    static unsigned turn;
    uint8_t *bytes = buffers[turn++ % 8];
    parse(bytes, text);
    return bytes;
}

size_t hex_count(const char *text)
{
    uint8_t bytes[300];
    return parse(bytes, text);
}

void check_bytes(const uint8_t *bytes, size_t count, const char *expected, const char *file,
                 int line)
{
    uint8_t wanted[300];
    if (count != parse(wanted, expected) || memcmp(bytes, wanted, count) != 0) {
        check(false, expected, file, line);
        printf("    got");
        for (size_t i = 0; i < count; i++) {
            printf(" %02X", bytes[i]);
        }
        printf("\n");
    }
}

const movifb_can_frame *can(uint32_t id, const char *data)
{
    static movifb_can_frame frame;
    frame = (movifb_can_frame){.id = id};
    frame.length = (uint8_t)parse(frame.data, data);
    return &frame;
}

void check_sent(uint32_t id, const char *expected, const char *file, int line)
{
    for (size_t i = 0; i < rig.frame_count; i++) {
        movifb_can_frame *frame = &rig.frames[i];
        if (frame->id == id) {
            check_bytes(frame->data, frame->length, expected, file, line);
            memmove(frame, frame + 1, (--rig.frame_count - i) * sizeof *frame);
            return;
        }
    }
    check(false, "a frame was sent on that identifier", file, line);
}

static void keep_reply(size_t sap_bytes)
{
    rig.reply_count = rig.sent_count == 0 ? 0 : 1;
    rig.reply[0] = rig.sent[rig.sent[0] == 0x68 ? 6 : rig.sent[0] == 0x10 ? 3 : 0];
    if (rig.sent_count > 0 && rig.sent[0] == 0x68) {
        size_t length = rig.sent_count - 9 - sap_bytes;
        memcpy(rig.reply + 1, rig.sent + 7 + sap_bytes, length);
        rig.reply_count += length;
    }
}

void dp_request(int sap, const char *data)
{
    uint8_t frame[300] = {0x68, 0, 0, 0x68, 8, 2, 0x6D};
    size_t end = 7;
    if (sap != DATA_EXCHANGE) {
        frame[4] |= 0x80;
        frame[5] |= 0x80;
        frame[end++] = (uint8_t)sap;
        frame[end++] = sap == 51 ? 51 : 62;
    }
    end += parse(frame + end, data);
    frame[1] = frame[2] = (uint8_t)(end - 4);
    for (size_t i = 4; i < end; i++) {
        frame[end] = (uint8_t)(frame[end] + frame[i]);
    }
    frame[end + 1] = 0x16;
    rig.sent_count = 0;
    rig.dp_step(frame, end + 2);
    keep_reply(sap == DATA_EXCHANGE ? 0 : 2);
}

static uint32_t now_us(void *user)
{
    return ((struct rig *)user)->now_us;
}

static bool send_bytes(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user, (void)connection;
    memcpy(rig.sent, bytes, count);
    rig.sent_count = count;
    return true;
}

static bool send_frame(void *user, const movifb_can_frame *frame)
{
    (void)user;
    if (rig.frame_count == MOVIFB_COUNT(rig.frames)) {
        return false;
    }
    rig.frames[rig.frame_count++] = *frame;
    return true;
}

static void close_connection(void *user, uint8_t connection)
{
    (void)user;
    rig.closed = connection;
}

void rig_set_rate(void *user, uint32_t bits_per_second)
{
    (void)user;
    rig.bits_per_second = bits_per_second;
}

const movifb_port rig_port = {.user = &rig,
                              .now_us = now_us,
                              .send = send_bytes,
                              .send_frame = send_frame,
                              .close = close_connection};

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    if (index != ((struct rig *)user)->stored_index || subindex != 0) {
        return false;
    }
    *value = rig.stored_value;
    return true;
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user;
    rig.stored_index = access->index;
    rig.stored_value = access->value;
    return MOVIFB_OK;
}

const movifb_storage rig_storage = {.user = &rig, .load = load, .store = store};

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    memcpy(((struct rig *)user)->outputs, words, count * sizeof *words);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    memcpy(words, ((struct rig *)user)->inputs, count * sizeof *words);
}

static void on_event(void *user, movifb_event event)
{
    ((struct rig *)user)->event = (int)event;
}

static const movifb_param entries[] = {
    {.index = 100,
     MOVIFB_FIELD(MOVIFB_U16, struct rig_values, limit_rpm),
     .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE,
     .maximum = 3000,
     .initial = 1500,
     .name = "Speed limit"},
    {.index = 8300, .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = 0x319141CF},
    {.index = 8470,
     MOVIFB_FIELD(MOVIFB_U32, struct rig_values, ramp_ms),
     .flags = MOVIFB_SETTING,
     .maximum = 60000,
     .initial = 2000},
};
static const movifb_params params = {.entries = entries,
                                     .count = MOVIFB_COUNT(entries),
                                     .values = &rig.values,
                                     .storage = &rig_storage};
const movifb_drive rig_drive = {.user = &rig,
                                .set_outputs = set_outputs,
                                .get_inputs = get_inputs,
                                .on_event = on_event,
                                .params = &params};

uint32_t read_parameter(const movifb_drive *drive, uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    CHECK_OK(movifb_drive_access(drive, &access));
    return access.value;
}

static void write_text(void *user, const char *chars, size_t count)
{
    struct rig *self = user;
    if (self->text_length + count < sizeof self->text) {
        memcpy(self->text + self->text_length, chars, count);
        self->text_length += count;
    }
}

const movifb_writer rig_writer = {.user = &rig, .write = write_text};

bool has_written(const char *text)
{
    return strstr(rig.text, text) != NULL;
}

void rig_reset(void)
{
    memset(&rig, 0, sizeof rig);
    rig.closed = rig.event = NOTHING;
    CHECK_OK(movifb_params_load(&params));
}
