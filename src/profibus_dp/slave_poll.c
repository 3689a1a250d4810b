/* Poll's side of the slave: it trades buffers with receive under the lock, and calls the drive
 * outside it. */
#include "../core/bytes.h"
#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "slave_parts.h"

enum {
    APPLICATION_FLAGS = MOVIFB_DP_DIAG_EXT_DIAG | MOVIFB_DP_DIAG_STATIC
};

void movifb_dp_lock(const movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (port->lock != NULL) {
        port->lock(port->user);
    }
}

void movifb_dp_unlock(const movifb_dp_slave *slave)
{
    const movifb_port *port = slave->config->port;
    if (port->unlock != NULL) {
        port->unlock(port->user);
    }
}

static void deliver_stops(movifb_dp_slave *slave, unsigned events)
{
    const movifb_dp_slave_config *config = slave->config;

    for (unsigned event = MOVIFB_EVENT_CLEAR; event != MOVIFB_EVENT_ONLINE; event--) {
        if (events >> event & 1) {
            movifb_drive_stop(config->drive, config->memory, slave->delivered_words,
                              config->hold_outputs, (movifb_event)event);
        }
    }
}

/* Outputs that followed a stop wait for the next poll: the stop's zeros need the same words. */
static unsigned take_news(movifb_dp_slave *slave, bool *has_outputs)
{
    unsigned events = slave->events;
    bool has_stop = events > 1U << MOVIFB_EVENT_ONLINE;
    slave->status = slave->live;
    slave->has_new_layout = false;
    *has_outputs = slave->has_new_outputs && !has_stop;
    slave->events = has_stop ? (uint8_t)(events & 1U << MOVIFB_EVENT_ONLINE) : 0;
    if (*has_outputs) {
        slave->has_new_outputs = false;
        memcpy(slave->config->memory, slave->outputs, image_bytes(slave));
    }
    return events;
}

static void deliver_outputs(movifb_dp_slave *slave, unsigned events)
{
    const movifb_drive *drive = slave->config->drive;
    uint16_t *words = slave->config->memory;
    slave->delivered_words = (uint8_t)((slave->status.output_bytes + 1) / 2);
    if (events != 0) {
        tell_drive(drive, MOVIFB_EVENT_ONLINE);
    }
    if (slave->delivered_words != 0) {
        get_be_words(words, (const uint8_t *)words, slave->delivered_words);
        drive->set_outputs(drive->user, words, slave->delivered_words);
    }
}

static void prepare_inputs(movifb_dp_slave *slave)
{
    uint16_t *words = slave->config->memory;
    unsigned count = (slave->status.input_bytes + 1U) / 2;
    if (count == 0) {
        return;
    }
    read_inputs(slave->config->drive, words, count);
    put_be_words((uint8_t *)words, words, count);
    movifb_dp_lock(slave);
    if (!slave->has_new_layout) {
        memcpy(slave->inputs, words, slave->status.input_bytes);
    }
    movifb_dp_unlock(slave);
}

static void change_address(movifb_dp_slave *slave, uint8_t wanted)
{
    const movifb_dp_slave_config *config = slave->config;
    uint8_t address = wanted & (ADDRESS_LOCK - 1);
    bool is_stored = config->store_address(config->user, address, wanted >= ADDRESS_LOCK);
    movifb_dp_lock(slave);
    if (is_stored) {
        slave->status.address = slave->live.address = address;
        slave->address_is_locked = wanted >= ADDRESS_LOCK;
        slave->recorded_source = MOVIFB_DP_NO_MASTER;
    }
    slave->new_address = NO_NEW_ADDRESS;
    movifb_dp_unlock(slave);
}

uint32_t movifb_dp_slave_poll(movifb_dp_slave *slave)
{
    const movifb_dp_slave_config *config = slave->config;
    const movifb_port *port = config->port;
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    bool has_outputs = false;

    /* The clock is read under the lock, so that no request is taken for older than it is. */
    movifb_dp_lock(slave);
    uint32_t now_us = port_now_us(port);
    uint32_t new_rate = movifb_dp_run_timers(slave, now_us, &idle_us);
    if (new_rate != 0) {
        port->set_rate(port->user, new_rate);
    }
    unsigned events = take_news(slave, &has_outputs);
    uint8_t new_address = slave->new_address;
    if (slave->has_new_outputs) {
        idle_us = 0;
    }
    movifb_dp_unlock(slave);

    deliver_stops(slave, events);
    if (has_outputs) {
        deliver_outputs(slave, events);
    }
    if (config->dpv1 != NULL) {
        dpv1_calls(config)->poll(slave, now_us, &idle_us);
    }
    prepare_inputs(slave);
    if (new_address != NO_NEW_ADDRESS) {
        change_address(slave, new_address);
    }
    return idle_us;
}

movifb_result movifb_dp_slave_diagnose(movifb_dp_slave *slave, uint16_t flags,
                                       const uint8_t *blocks, size_t length)
{
    if (length > slave->config->max_block_bytes) {
        return MOVIFB_ERR_MEMORY;
    }
    uint8_t *kept = diag_blocks(slave);
    movifb_dp_lock(slave);
    uint16_t changed_flags = (slave->live.flags ^ flags) & APPLICATION_FLAGS;
    slave->announces |= changed_flags != 0 || length != slave->blocks_length;
    slave->live.flags ^= changed_flags;
    slave->blocks_length = (uint8_t)length;
    for (size_t i = 0; i < length; i++) {
        slave->announces |= kept[i] != blocks[i];
        kept[i] = blocks[i];
    }
    movifb_dp_unlock(slave);
    return MOVIFB_OK;
}
