#include "movifb/template/board.h"
#include "movifb/template/rtu.h"

/* A master may have given up by then. */
#define STALL_US UINT32_C(500000)

static uint32_t input_age_us(void *user)
{
    const movifb_template_rtu *adapter = user;
    return movifb_board_now_us(NULL) - adapter->arrived_us;
}

static bool has_stalled_since(uint32_t then_us)
{
    return movifb_board_now_us(NULL) - then_us >= STALL_US;
}

/* A late reply would collide, or pass for the answer to another request. */
static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    const movifb_template_rtu *adapter = user;
    if (adapter->queued != adapter->taken) {
        return false; /* The slave gives the reply up when it gets those bytes. */
    }
    return adapter->is_overdue || has_stalled_since(adapter->fed_us) ||
           movifb_board_uart_send(NULL, connection, bytes, count);
}

void movifb_template_rtu_init(movifb_template_rtu *adapter, movifb_modbus_rtu *slave)
{
    adapter->port = (movifb_port){.user = adapter,
                                  .now_us = movifb_board_now_us,
                                  .send = send_reply,
                                  .input_age_us = input_age_us};
    adapter->slave = slave;
    adapter->arrived_us = adapter->fed_us = movifb_board_now_us(NULL);
    adapter->is_overdue = false;
    adapter->queued = adapter->taken = 0;
}

void movifb_template_rtu_on_byte(movifb_template_rtu *adapter, uint8_t byte,
                                 movifb_template_rtu_status status)
{
    uint8_t place = adapter->queued;
    /* In a full queue the last place tells of the loss, and of when the line was last in use. */
    if ((uint8_t)(place - adapter->taken) == MOVIFB_TEMPLATE_RTU_QUEUE) {
        place--;
        status = MOVIFB_TEMPLATE_RTU_OVERRUN;
    }
    adapter->queue[place % MOVIFB_TEMPLATE_RTU_QUEUE] = (struct movifb_template_rtu_character){
        .arrived_us = movifb_board_now_us(NULL), .byte = byte, .status = (uint8_t)status};
    adapter->queued = (uint8_t)(place + 1);
}

void movifb_template_rtu_feed(movifb_template_rtu *adapter)
{
    adapter->is_overdue |= has_stalled_since(adapter->fed_us);
    adapter->fed_us = movifb_board_now_us(NULL);
    while (adapter->taken != adapter->queued) {
        const struct movifb_template_rtu_character next =
            adapter->queue[adapter->taken % MOVIFB_TEMPLATE_RTU_QUEUE];
        adapter->taken++;
        adapter->arrived_us = next.arrived_us;
        adapter->is_overdue = has_stalled_since(next.arrived_us);
        if (next.status == MOVIFB_TEMPLATE_RTU_GOOD) {
            movifb_modbus_rtu_receive(adapter->slave, &next.byte, 1);
        } else {
            movifb_modbus_rtu_report(adapter->slave, next.status == MOVIFB_TEMPLATE_RTU_OVERRUN
                                                         ? MOVIFB_MODBUS_OVERRUN
                                                         : MOVIFB_MODBUS_BAD_CHARACTER);
        }
    }
}
