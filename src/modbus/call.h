/* A request that is served in the place of its PDU, whatever the transport. */
#ifndef MOVIFB_SRC_MODBUS_CALL_H
#define MOVIFB_SRC_MODBUS_CALL_H

#include "movifb/modbus/options.h"

typedef struct modbus_call {
    const movifb_modbus_server_config *config;
    movifb_modbus_counters *counters;
    movifb_modbus_request *request; /* `repeated` must be false for a new one */
    uint8_t *pdu;
    uint16_t *words; /* at pdu + 2, so that only the first two bytes outlast a handler */
    size_t length;   /* of the request, and then of the reply; on a serial line, 0 for none */
    const movifb_modbus_connection *client; /* NULL on a serial line */
    struct movifb_modbus_rtu *slave;        /* NULL unless on a serial line */
} modbus_call;

/* Serves a function that the codec lacks, once the codec has cleared the request. With
 * MOVIFB_MODBUS_OK the reply is in place. After MOVIFB_MODBUS_PENDING, call it again. */
movifb_modbus_exception movifb_modbus_call_serve(modbus_call *call);

enum {
    NEWS_UNDECODED,     /* the codec has refused a request, or lacks its function */
    NEWS_COILS_WRITTEN, /* a bit handler has taken a write */
    NEWS_MISSED         /* RTU_MISSED: only the request's connection is known */
};

static inline void tell_news(const movifb_modbus_server_config *config, uint8_t news,
                             const movifb_modbus_request *request, const uint16_t *words)
{
    if (config->on_news != NULL) {
        config->on_news(config->user, news, request, words);
    }
}

/* --- For the options */

struct movifb_modbus_service {
    /* With MOVIFB_MODBUS_OK, the reply is in place. MOVIFB_MODBUS_PASS is for other functions. */
    movifb_modbus_exception (*serve)(const movifb_modbus_option *option, modbus_call *call);
    bool needs_drive;
};

enum {
    /* A function, an address, and a count or a value. */
    SHORT_REQUEST_BYTES = 5
};

/* Takes such a request as a read of up to `most` things, and checks it. */
movifb_modbus_exception movifb_modbus_call_take_read(modbus_call *call, unsigned most);

/* A request may take two calls. There is no second one if the first has closed the connection. */
movifb_modbus_exception movifb_modbus_call_handler(const modbus_call *call,
                                                   movifb_modbus_request *request, uint16_t *words);

/* --- For init */

/* All but the port's `close`, the connections and the line's framing. */
movifb_result movifb_modbus_check_config(const movifb_modbus_server_config *config);

#endif
