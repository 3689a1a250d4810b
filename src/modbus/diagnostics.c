/* Function 8. A reply repeats its request, with a number in place of the data if one is asked for.
 */
#include "movifb/modbus/rtu.h"

#include "../core/bytes.h"
#include "call.h"
#include "rtu_frames.h"
#include "wire.h"

#define ALSO_CLEAR_LOG 0xFF00U

enum {
    SUBFUNCTION_AT = 1,
    DATA_AT = 3
};

enum {
    RETURN_REGISTER = 0x02,
    LISTEN_ONLY = 0x04,
    CLEAR_COUNTERS = 0x0A,
    BUS_MESSAGES = 0x0B,
    BUS_ERRORS = 0x0C,
    EXCEPTIONS = 0x0D,
    OWN_MESSAGES = 0x0E,
    UNANSWERED = 0x0F,
    NAKS = 0x10,
    BUSY_REPLIES = 0x11,
    OVERRUNS = 0x12,
    CLEAR_OVERRUNS = 0x14
};

static bool is_known(const modbus_call *call, unsigned subfunction)
{
    return subfunction <= RETURN_REGISTER || (subfunction == LISTEN_ONLY && call->slave != NULL) ||
           (subfunction >= CLEAR_COUNTERS && subfunction <= OVERRUNS) ||
           subfunction == CLEAR_OVERRUNS;
}

static uint32_t counter_for(const movifb_modbus_counters *counters, unsigned subfunction)
{
    switch (subfunction) {
    case BUS_MESSAGES:
        return counters->requests + counters->foreign;
    case BUS_ERRORS:
        return counters->bad_headers + counters->damaged;
    case EXCEPTIONS:
        return counters->exceptions;
    case OWN_MESSAGES:
        return counters->requests;
    case UNANSWERED:
        return counters->unanswered;
    case NAKS:
        return counters->naks;
    case BUSY_REPLIES:
        return counters->busy;
    default:
        return counters->overruns;
    }
}

static bool has_good_data(const uint8_t *pdu, size_t length)
{
    unsigned data = get_be16(pdu + DATA_AT);
    return length == SHORT_REQUEST_BYTES &&
           (data == 0 ||
            (get_be16(pdu + SUBFUNCTION_AT) == DIAGNOSE_RESTART && data == ALSO_CLEAR_LOG));
}

static void listen_for_restart(movifb_modbus_rtu *slave, const uint8_t *frame, size_t length)
{
    const uint8_t *pdu = frame + 1;
    slave->counters.unanswered++;
    if (frame[0] != RTU_BROADCAST && pdu[0] == MOVIFB_MODBUS_DIAGNOSE &&
        get_be16(pdu + SUBFUNCTION_AT) == DIAGNOSE_RESTART &&
        has_good_data(pdu, length - 1 - RTU_CRC_BYTES)) {
        slave->counters = (movifb_modbus_counters){0};
        slave->is_listen_only = false;
    }
}

static void enter_listen_only(modbus_call *call)
{
    call->length = 0;
    call->slave->is_listen_only = true;
    call->slave->listen = listen_for_restart;
    if (call->config->on_close != NULL) {
        call->config->on_close(call->config->user, 0);
    }
}

static void obey(modbus_call *call, unsigned subfunction, uint16_t *diagnostic_register)
{
    if (subfunction == RETURN_REGISTER) {
        put_be16(call->pdu + DATA_AT, diagnostic_register != NULL ? *diagnostic_register : 0);
    } else if (subfunction >= BUS_MESSAGES && subfunction <= OVERRUNS) {
        put_be16(call->pdu + DATA_AT, (uint16_t)counter_for(call->counters, subfunction));
    } else if (subfunction == CLEAR_OVERRUNS) {
        call->counters->overruns = 0;
    } else if (subfunction == LISTEN_ONLY) {
        enter_listen_only(call);
    } else {
        *call->counters = (movifb_modbus_counters){0};
    }
    if (subfunction == CLEAR_COUNTERS && diagnostic_register != NULL) {
        *diagnostic_register = 0;
    }
}

static movifb_modbus_exception serve(const movifb_modbus_option *option, modbus_call *call)
{
    if (call->pdu[0] != MOVIFB_MODBUS_DIAGNOSE) {
        return MOVIFB_MODBUS_PASS;
    }
    if (call->length < DATA_AT) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    unsigned subfunction = get_be16(call->pdu + SUBFUNCTION_AT);
    if (!is_known(call, subfunction)) {
        return MOVIFB_MODBUS_ILLEGAL_FUNCTION;
    }
    if (subfunction == DIAGNOSE_ECHO) {
        return MOVIFB_MODBUS_OK;
    }
    if (!has_good_data(call->pdu, call->length)) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    obey(call, subfunction, option->user);
    return MOVIFB_MODBUS_OK;
}

const struct movifb_modbus_service movifb_modbus_diagnostics_service = {.serve = serve};
