/* What the compatibility programs share: checks, a port, a drive, and a master's telegrams. */
#ifndef MOVIFB_TESTS_COMPAT_RIG_H
#define MOVIFB_TESTS_COMPAT_RIG_H

#include <movifb/movifb.h>

/* A failed check is printed, and the program goes on. End main with `return verdict()`. */
#define CHECK(condition)                    check((condition), #condition, __FILE__, __LINE__)
#define CHECK_OK(call)                      CHECK((call) == MOVIFB_OK)
#define CHECK_BYTES(bytes, count, expected) check_bytes(bytes, count, expected, __FILE__, __LINE__)
/* Takes the oldest frame that the port has sent on this identifier. */
#define CHECK_SENT(id, expected) check_sent(id, expected, __FILE__, __LINE__)
#define CHECK_FRAME(frame, can_id, expected)                                                       \
    (CHECK((frame).id == (can_id)), CHECK_BYTES((frame).data, (frame).length, expected))
/* An SRD from master 2 to station 8. The reply is its control byte and data, or E5. */
#define CHECK_DP(sap, request, expected)                                                           \
    (dp_request(sap, request), CHECK_BYTES(rig.reply, rig.reply_count, expected))

/* Two arguments: the bytes that a hex text spells, and their number. */
#define BYTES(text) hex(text), hex_count(text)

enum {
    DATA_EXCHANGE = -1,
    NOTHING = -1
};

extern struct rig {
    uint32_t now_us;
    uint8_t sent[300], reply[300];
    size_t sent_count, reply_count;
    int closed; /* the last connection that was closed */
    movifb_can_frame frames[64];
    size_t frame_count;
    uint32_t bits_per_second;
    void (*dp_step)(const uint8_t *bytes, size_t count); /* receives, and polls */
    uint16_t outputs[32], inputs[32];
    int event;
    uint16_t stored_index;
    uint32_t stored_value;
    char text[200000];
    size_t text_length;
    struct rig_values {
        uint16_t limit_rpm; /* 100 */
        uint32_t ramp_ms;   /* 8470 */
    } values;
} rig;

extern const movifb_port rig_port;
extern const movifb_storage rig_storage; /* keeps the last value alone */
extern const movifb_drive rig_drive;     /* also has 8300, the constant 0x319141CF */
extern const movifb_writer rig_writer;

/* Forgets everything, and loads the drive's defaults. */
void rig_reset(void);
void rig_set_rate(void *user, uint32_t bits_per_second);
bool has_written(const char *text);
uint32_t read_parameter(const movifb_drive *drive, uint16_t index);

/* The bytes stay valid for the next seven calls. */
const uint8_t *hex(const char *text);
size_t hex_count(const char *text);
const movifb_can_frame *can(uint32_t id, const char *data);
void dp_request(int sap, const char *data);

void check(bool holds, const char *what, const char *file, int line);
void check_bytes(const uint8_t *bytes, size_t count, const char *expected, const char *file,
                 int line);
void check_sent(uint32_t id, const char *expected, const char *file, int line);
int verdict(void);

#endif
