/* Identification and maintenance: a call selects the record, and the next read returns it. */
#include "im0.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/print.h"
#include "dpv1_connection.h"

#define IM0_CALL UINT32_C(0x0800FDE8)

enum {
    CALL_BYTES = 4,
    ORDER_NUMBER_CHARS = 20,
    SERIAL_NUMBER_CHARS = 16,
    IM_VERSION = 0x0101
};

/* Offsets in the reply. */
enum {
    MANUFACTURER = 14,
    ORDER_NUMBER = 16,
    SERIAL_NUMBER = 36,
    HARDWARE_REVISION = 52,
    SOFTWARE_REVISION = 54,
    REVISION_COUNTER = 58,
    PROFILE = 60,
    PROFILE_TYPE = 62,
    VERSION = 64,
    REPLY_BYTES = 68
};

static bool is_valid(const movifb_dpv1_im0 *im0)
{
    return movifb_is_plain_text(im0->order_number, ORDER_NUMBER_CHARS) &&
           movifb_is_plain_text(im0->serial_number, SERIAL_NUMBER_CHARS);
}

static void put_text(uint8_t *bytes, const char *text)
{
    while (text != NULL && *text != '\0') {
        *bytes++ = (uint8_t)*text++;
    }
}

static void encode_im0(uint8_t *bytes, const movifb_dpv1_im0 *im0, uint16_t profile)
{
    memset(bytes, 0, REPLY_BYTES);
    memset(bytes + ORDER_NUMBER, ' ', ORDER_NUMBER_CHARS + SERIAL_NUMBER_CHARS);
    put_be32(bytes, IM0_CALL);
    put_be16(bytes + MANUFACTURER, im0->manufacturer);
    put_text(bytes + ORDER_NUMBER, im0->order_number);
    put_text(bytes + SERIAL_NUMBER, im0->serial_number);
    put_be16(bytes + HARDWARE_REVISION, im0->hardware_revision);
    bytes[SOFTWARE_REVISION] = 'V';
    movifb_copy_long(bytes + SOFTWARE_REVISION + 1, im0->software_revision,
                     sizeof im0->software_revision);
    put_be16(bytes + REVISION_COUNTER, im0->revision_counter);
    put_be16(bytes + PROFILE, profile);
    put_be16(bytes + PROFILE_TYPE, im0->profile_type);
    put_be16(bytes + VERSION, IM_VERSION);
}

static movifb_dpv1_error check_call(const movifb_dpv1_record *record)
{
    if (record->length != CALL_BYTES) {
        return MOVIFB_DPV1_ACCESS_DENIED;
    }
    if (get_be16(record->data) != IM0_CALL >> 16) {
        return MOVIFB_DPV1_BAD_PARAMETER;
    }
    return get_be16(record->data + 2) == (IM0_CALL & UINT16_MAX) ? MOVIFB_DPV1_OK
                                                                 : MOVIFB_DPV1_BAD_INDEX;
}

static movifb_dpv1_error serve(const movifb_dpv1_config *config, movifb_dpv1_record *record)
{
    uint8_t *phase = &config->connections[record->connection].phase;
    if (record->is_write) {
        movifb_dpv1_error error = check_call(record);
        *phase = error == MOVIFB_DPV1_OK ? PHASE_IM0_SELECTED : PHASE_READY;
        return error;
    }
    if (*phase != PHASE_IM0_SELECTED) {
        return MOVIFB_DPV1_STATE_CONFLICT;
    }
    *phase = PHASE_READY;
    encode_im0(record->data, config->im0, config->profile);
    record->length = REPLY_BYTES;
    return MOVIFB_DPV1_OK;
}

const struct movifb_dpv1_im0_calls movifb_dpv1_im0_service = {.is_valid = is_valid, .serve = serve};
