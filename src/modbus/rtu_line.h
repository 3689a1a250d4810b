/* The steps of the slave on a serial line, for its other framing. */
#ifndef MOVIFB_SRC_MODBUS_RTU_LINE_H
#define MOVIFB_SRC_MODBUS_RTU_LINE_H

#include "movifb/modbus/rtu.h"

#include "rtu_frames.h"
#include "rtu_times.h"

static inline rtu_input rtu_input_of(movifb_modbus_rtu *slave)
{
    return (rtu_input){.framer = &slave->framer,
                       .frame = rtu_frame_in(slave->buffer),
                       .address = slave->config->line->address,
                       .counters = &slave->counters};
}

/* False for a byte of the slave's own echo. Any other ends the request before it. */
bool movifb_rtu_hear_byte(movifb_modbus_rtu *slave, uint8_t byte);

/* For the request that lies in the buffer. */
void movifb_rtu_begin_request(movifb_modbus_rtu *slave, size_t length);

/* Does nothing unless a reply is ready. */
void movifb_rtu_send_reply(movifb_modbus_rtu *slave);

#endif
