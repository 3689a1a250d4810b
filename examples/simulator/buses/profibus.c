#include "profibus.h"

#include <movifb/posix/profibus.h>
#include <string.h>

#include "trace.h"
#include "transport.h"

enum {
    NOMINAL_RATE = 1500000,
    IDLE_US = 20000,
    ESCAPE = 0xFF
};

static movifb_posix_profibus adapter;
static const movifb_dp_slave *slave;
static bool is_serial;
static uint8_t sent_outputs[UINT8_MAX];

static const char *service_name(uint8_t sap)
{
    static const char *const names[] = {"Set_Slave_Add", "Rd_Inp",     "Rd_Outp", "Global_Control",
                                        "Get_Cfg",       "Slave_Diag", "Set_Prm", "Chk_Cfg"};
    if (sap == MOVIFB_FDL_NO_SAP) {
        return "Data_Exchange";
    }
    if (sap >= MOVIFB_DP_SAP_SET_SLAVE_ADD && sap <= MOVIFB_DP_SAP_CHK_CFG) {
        return names[sap - MOVIFB_DP_SAP_SET_SLAVE_ADD];
    }
    if (sap <= MOVIFB_DP_SAP_RESOURCE_MANAGER) {
        return "MS2";
    }
    return sap == MOVIFB_DP_SAP_MS1 ? "MS1" : "another SAP";
}

static const char *meaning_of(const movifb_fdl_frame *frame)
{
    unsigned function = frame->control & MOVIFB_FDL_FUNCTION;
    if (frame->control & MOVIFB_FDL_REQUEST) {
        return function == MOVIFB_FDL_STATUS ? "FDL status" : service_name(frame->dsap);
    }
    switch (function) {
    case MOVIFB_FDL_OK:
        return "present";
    case MOVIFB_FDL_RR:
        return "refused, no resource";
    case MOVIFB_FDL_RS:
        return "refused, service not active";
    case MOVIFB_FDL_DH:
        return "Data_Exchange, new diagnosis";
    default:
        return service_name(frame->ssap);
    }
}

static void keep_outputs(const movifb_fdl_frame *frame)
{
    if ((frame->control & MOVIFB_FDL_REQUEST) && frame->destination == slave->status.address &&
        frame->source == slave->status.owner && frame->dsap == MOVIFB_FDL_NO_SAP &&
        frame->length != 0 && frame->length == slave->status.output_bytes) {
        memcpy(sent_outputs, frame->data, frame->length);
    }
}

uint16_t profibus_bus_sent_word(size_t position)
{
    return (uint16_t)(sent_outputs[2 * position] << 8 | sent_outputs[2 * position + 1]);
}

static void trace_telegram(bool outgoing, const movifb_fdl_frame *frame)
{
    text line = {0};
    if (frame->type == MOVIFB_FDL_DAMAGED) {
        text_add(&line, "damaged frame");
    } else if (frame->type == MOVIFB_FDL_SC) {
        text_add(&line, "short acknowledgement");
    } else if (frame->type == MOVIFB_FDL_SD4) {
        text_add(&line, "%u > %u token", frame->source, frame->destination);
    } else {
        text_add(&line, "%u > %u FC %02X %s%s", frame->source, frame->destination, frame->control,
                 meaning_of(frame), frame->length != 0 ? ":" : "");
        text_add_bytes(&line, frame->data, frame->length);
        keep_outputs(frame);
    }
    trace_frame(outgoing, &line);
}

static void tap(void *user, uint8_t peer, bool outgoing, const uint8_t *bytes, size_t count)
{
    (void)user, (void)peer;
    static movifb_fdl_receiver receivers[2];
    static uint32_t heard_us;
    static bool follows_escape;
    static bool follows_damage;
    movifb_fdl_receiver *receiver = &receivers[outgoing];
    uint32_t now_us = movifb_posix_now_us(NULL);
    if (!trace_is_wanted()) {
        return;
    }
    if (count == 0 || follows_damage || now_us - heard_us >= IDLE_US) {
        follows_damage = false;
        movifb_fdl_report(&receivers[0], MOVIFB_FDL_IDLE);
    }
    heard_us = now_us;
    for (size_t i = 0; i < count; i++) {
        /* The serial driver doubles every FF. */
        follows_escape = is_serial && !outgoing && !follows_escape && bytes[i] == ESCAPE;
        movifb_fdl_frame frame = {0};
        if (!follows_escape) {
            movifb_fdl_receive(receiver, &frame, &bytes[i], 1);
        }
        if (frame.type != MOVIFB_FDL_NONE) {
            follows_damage = frame.type == MOVIFB_FDL_DAMAGED;
            trace_telegram(outgoing, &frame);
        }
    }
}

const movifb_port *profibus_bus_port(movifb_dp_slave *served, const sim_options *options)
{
    slave = served;
    is_serial = options->serial != NULL;
    movifb_posix_profibus_init(&adapter, served, is_serial);
    adapter.stream.tap = tap;
    return &adapter.port;
}

uint32_t profibus_bus_rate(const sim_options *options)
{
    /* TCP and ptys have no rate to find, but the drive's parameters should show one. */
    bool needs_nominal =
        options->baud == 0 && options->serial == NULL && !options->prints_description;
    return needs_nominal ? NOMINAL_RATE : options->baud;
}

void profibus_bus_explain(uint16_t ident, const char *modules)
{
    static uint16_t told;
    if (slave->counters.refusals == told) {
        return;
    }
    told = slave->counters.refusals;
    movifb_dp_refusal refusal = (movifb_dp_refusal)slave->status.refusal;
    text line = {0};
    if (refusal == MOVIFB_DP_BAD_IDENT) {
        text_add(&line, "expected 0x%04X", ident);
    } else if (refusal == MOVIFB_DP_BAD_OUTPUT_LENGTH) {
        text_add(&line, "expected %u bytes", slave->status.output_bytes);
    } else if (refusal >= MOVIFB_DP_BAD_CFG_FORMAT) {
        text_add(&line, "expected %s", modules);
    } else {
        text_add(&line, "expected what 'movifb-sim gsd' describes");
    }
    log_event("refused the master: %s; %s", movifb_dp_refusal_text(refusal), line.chars);
}

static bool open_bus(const sim_options *options, movifb_posix_loop *loop, text *place)
{
    if (options->serial == NULL) {
        return transport_open(&adapter.stream, options, loop, place);
    }
    int error = movifb_posix_profibus_open_serial(&adapter, loop, options->serial);
    return transport_adopt_serial(&adapter.stream, options->serial, error, adapter.has_rs485_mode,
                                  place);
}

const sim_bus profibus_bus = {
    .name = "PROFIBUS",
    .option_name = "profibus",
    .description_format = "gsd",
    .tcp_port = 1503,
    .options = OPTION_PTY | OPTION_SERIAL | OPTION_BAUD | OPTION_ADDRESS | OPTION_IDENT,
    .open = open_bus,
};
