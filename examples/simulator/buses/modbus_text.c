#include "modbus_text.h"

#include <movifb/modbus/pdu.h>

#include "trace.h"

enum {
    EXCEPTION_FLAG = 0x80,
    TWO_FIELDS_BYTES = 5, /* the function code and two words */
    MASK_WRITE_BYTES = 7
};

static const char *exception_name(unsigned exception)
{
    switch (exception) {
    case MOVIFB_MODBUS_ILLEGAL_FUNCTION:
        return "illegal function";
    case MOVIFB_MODBUS_ILLEGAL_ADDRESS:
        return "illegal data address";
    case MOVIFB_MODBUS_ILLEGAL_VALUE:
        return "illegal data value";
    case MOVIFB_MODBUS_DEVICE_BUSY:
        return "another client commands, or the command is too old";
    case MOVIFB_MODBUS_NO_PATH:
        return "the unit id must be 0 or 255";
    default:
        return "device failure";
    }
}

static void add_words(text *line, const uint16_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        text_add(line, " %04X", words[i]);
    }
}

static void describe_request(text *line, const uint8_t *pdu, size_t length)
{
    movifb_modbus_request request;
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    if (movifb_modbus_decode_request(&request, words, pdu, length) != MOVIFB_MODBUS_OK) {
        text_add(line, " not served:");
        text_add_bytes(line, pdu, length);
        return;
    }
    if (request.function == MOVIFB_MODBUS_IDENTIFY) {
        text_add(line, " identify, code %u from object %u", request.read_code, request.object);
    }
    if (request.read_count != 0) {
        text_add(line, " read %u at 0x%04X", request.read_count, request.read_address);
    }
    if (request.write_count != 0) {
        text_add(line, " write %u at 0x%04X:", request.write_count, request.write_address);
        add_words(line, words, request.write_count);
    }
}

static void describe_response(text *line, const uint8_t *pdu, size_t length)
{
    movifb_modbus_response response;
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    if (movifb_modbus_decode_response(&response, words, pdu, length) != MOVIFB_OK) {
        text_add_bytes(line, pdu, length);
    } else if (response.exception != 0) {
        text_add(line, " exception %02X (%s)", response.exception,
                 exception_name(response.exception));
    } else if (response.function == MOVIFB_MODBUS_WRITE) {
        text_add(line, " wrote %u at 0x%04X", response.count, response.address);
    } else if (response.function == MOVIFB_MODBUS_IDENTIFY) {
        const uint8_t *object = response.objects;
        for (unsigned i = 0; i < response.count; i++, object += 2 + object[1]) {
            text_add(line, " \"%.*s\"", object[1], (const char *)object + 2);
        }
    } else {
        text_add(line, " values:");
        add_words(line, words, response.count);
    }
}

static unsigned field(const uint8_t *pdu, size_t number)
{
    return (unsigned)pdu[1 + 2 * number] << 8 | pdu[2 + 2 * number];
}

static const char *diagnostic_name(unsigned subfunction)
{
    static const char *const names[] = {[0x00] = "echo",
                                        [0x01] = "restart",
                                        [0x02] = "diagnostic register",
                                        [0x04] = "listen only",
                                        [0x0A] = "clear counters",
                                        [0x0B] = "frames on the bus",
                                        [0x0C] = "damaged frames",
                                        [0x0D] = "exceptions",
                                        [0x0E] = "requests",
                                        [0x0F] = "unanswered requests",
                                        [0x10] = "NAKs",
                                        [0x11] = "busy replies",
                                        [0x12] = "overruns",
                                        [0x14] = "clear overruns"};
    bool is_known = subfunction < sizeof names / sizeof *names && names[subfunction] != NULL;
    return is_known ? names[subfunction] : "unknown";
}

/* Each of the next three returns false for a PDU that is not its own. */
static bool describe_echoed(text *line, bool is_reply, const uint8_t *pdu, size_t length)
{
    const char *verb = is_reply ? "wrote" : "write";
    if (pdu[0] == MOVIFB_MODBUS_WRITE_ONE && length == TWO_FIELDS_BYTES) {
        text_add(line, " %s 1 at 0x%04X: %04X", verb, field(pdu, 0), field(pdu, 1));
    } else if (pdu[0] == MOVIFB_MODBUS_WRITE_ONE_COIL && length == TWO_FIELDS_BYTES) {
        text_add(line, " %s coil 0x%04X: %04X", verb, field(pdu, 0), field(pdu, 1));
    } else if (pdu[0] == MOVIFB_MODBUS_WRITE_COILS && length >= TWO_FIELDS_BYTES) {
        text_add(line, " %s %u coils at 0x%04X", verb, field(pdu, 1), field(pdu, 0));
        if (length > TWO_FIELDS_BYTES) {
            text_add(line, ":");
            text_add_bytes(line, pdu + TWO_FIELDS_BYTES + 1, length - TWO_FIELDS_BYTES - 1);
        }
    } else if (pdu[0] == MOVIFB_MODBUS_MASK_WRITE && length == MASK_WRITE_BYTES) {
        text_add(line, " mask at 0x%04X: and %04X, or %04X", field(pdu, 0), field(pdu, 1),
                 field(pdu, 2));
    } else if (pdu[0] == MOVIFB_MODBUS_DIAGNOSE && length >= 3) {
        text_add(line, " diagnostics %02X (%s):", field(pdu, 0), diagnostic_name(field(pdu, 0)));
        text_add_bytes(line, pdu + 3, length - 3);
    } else {
        return false;
    }
    return true;
}

static bool describe_optional_read(text *line, const uint8_t *pdu, size_t length)
{
    const char *what = pdu[0] == MOVIFB_MODBUS_READ_COILS             ? "coils"
                       : pdu[0] == MOVIFB_MODBUS_READ_DISCRETE_INPUTS ? "discrete inputs"
                       : pdu[0] == MOVIFB_MODBUS_READ_INPUT_REGISTERS ? "input registers"
                                                                      : NULL;
    if (what != NULL && length == TWO_FIELDS_BYTES) {
        text_add(line, " read %u %s at 0x%04X", field(pdu, 1), what, field(pdu, 0));
    } else if (pdu[0] == MOVIFB_MODBUS_REPORT_ID && length == 1) {
        text_add(line, " report server id");
    } else {
        return false;
    }
    return true;
}

static bool describe_optional_reply(text *line, const uint8_t *pdu, size_t length)
{
    if (pdu[0] == MOVIFB_MODBUS_READ_COILS || pdu[0] == MOVIFB_MODBUS_READ_DISCRETE_INPUTS) {
        text_add(line, " bits:");
        text_add_bytes(line, pdu + 2, length - 2);
    } else if (pdu[0] == MOVIFB_MODBUS_READ_INPUT_REGISTERS) {
        text_add(line, " values:");
        for (size_t i = 2; i + 1 < length; i += 2) {
            text_add(line, " %02X%02X", pdu[i], pdu[i + 1]);
        }
    } else if (pdu[0] == MOVIFB_MODBUS_REPORT_ID && length >= 4) {
        text_add(line, " id %02X, %s, \"%.*s\"", pdu[2], pdu[3] != 0 ? "on" : "off",
                 (int)length - 4, (const char *)pdu + 4);
    } else {
        return false;
    }
    return true;
}

void text_add_pdu(text *line, bool is_reply, const uint8_t *pdu, size_t length)
{
    text_add(line, " FC%u", pdu[0] & (EXCEPTION_FLAG - 1U));
    if (describe_echoed(line, is_reply, pdu, length)) {
        return;
    }
    if (!is_reply && !describe_optional_read(line, pdu, length)) {
        describe_request(line, pdu, length);
    }
    if (is_reply && (length < 2 || !describe_optional_reply(line, pdu, length))) {
        describe_response(line, pdu, length);
    }
}
