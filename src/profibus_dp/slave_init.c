#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "slave_parts.h"

/* The position in movifb_dp_rates, or one past its end. */
static unsigned find_rate(uint32_t bits_per_second)
{
    unsigned position = 0;
    while (position <= RATE_COUNT && movifb_dp_rates[position] != bits_per_second) {
        position++;
    }
    return position;
}

static bool has_valid_settings(const movifb_dp_slave_config *config)
{
    uint32_t fastest = config->max_bits_per_second;
    return find_rate(config->bits_per_second) <= RATE_COUNT &&
           (fastest == 0 ||
            (find_rate(fastest) <= RATE_COUNT && config->bits_per_second <= fastest)) &&
           config->user_prm_length <= MOVIFB_FDL_MAX_DATA_BYTES - MOVIFB_DP_PRM_BYTES &&
           (!config->has_status_bytes || config->user_prm_length >= DPV1_STATUS_BYTES) &&
           (config->dpv1 == NULL || (config->has_status_bytes && dpv1_calls(config) != NULL)) &&
           (config->address_store == NULL || config->address_store->serve != NULL);
}

static bool measure_module(dp_layout *layout, const movifb_dp_slave_config *config,
                           unsigned position)
{
    const movifb_dp_module *module = &config->modules[position];
    return module->identifiers != NULL && movifb_dp_measure(layout, config, module->identifiers,
                                                            module->length) == MOVIFB_DP_ACCEPTED;
}

/* Also finds the default module's layout. */
static movifb_result check_station(const movifb_dp_slave_config *config, dp_layout *layout)
{
    if (config->address > HIGHEST_ADDRESS) {
        return MOVIFB_ERR_ADDRESS;
    }
    if (config->modules == NULL || config->default_module >= config->module_count) {
        return MOVIFB_ERR_MODULES;
    }
    for (unsigned i = 0; i < config->module_count; i++) {
        if (!measure_module(layout, config, i)) {
            return MOVIFB_ERR_MODULES;
        }
    }
    measure_module(layout, config, config->default_module);
    if (config->check_cfg == NULL) {
        layout->tag = config->default_module;
    }
    return MOVIFB_OK;
}

static movifb_result check_config(const movifb_dp_slave_config *config, size_t data_bytes)
{
    const movifb_port *port = config->port;
    size_t cfg_bytes = config->max_cfg_bytes;
    size_t block_bytes = config->max_block_bytes;
    if (port == NULL || port->now_us == NULL || port->send == NULL ||
        (port->lock == NULL) != (port->unlock == NULL)) {
        return MOVIFB_ERR_PORT;
    }
    if (!has_process_words(config->drive)) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->ident == 0) {
        return MOVIFB_ERR_IDENTITY;
    }
    if (config->memory == NULL || data_bytes > MOVIFB_FDL_MAX_DATA_BYTES ||
        cfg_bytes > MOVIFB_FDL_MAX_DATA_BYTES ||
        block_bytes > MOVIFB_FDL_MAX_DATA_BYTES - MOVIFB_DP_DIAG_BYTES ||
        config->memory_words < MOVIFB_DP_MEMORY_WORDS(data_bytes, cfg_bytes, block_bytes)) {
        return MOVIFB_ERR_MEMORY;
    }
    return has_valid_settings(config) ? MOVIFB_OK : MOVIFB_ERR_SETTING;
}

static void start_station(movifb_dp_slave *slave, const dp_layout *layout)
{
    slave->live.address = slave->config->address;
    slave->recorded_request = NOTHING_RECORDED;
    movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
    movifb_dp_take_layout(slave, layout);
}

movifb_result movifb_dp_slave_init(movifb_dp_slave *slave, const movifb_dp_slave_config *config)
{
    size_t data_bytes = config->max_output_bytes > config->max_input_bytes
                            ? config->max_output_bytes
                            : config->max_input_bytes;
    dp_layout layout;
    movifb_result result = check_config(config, data_bytes);
    if (result == MOVIFB_OK) {
        result = check_station(config, &layout);
    }
    if (result != MOVIFB_OK) {
        return result;
    }
    const movifb_port *port = config->port;
    memset(slave, 0, sizeof *slave);
    memset(config->memory, 0, config->memory_words * sizeof *config->memory);
    slave->config = config;
    slave->image_bytes = (uint8_t)((data_bytes + 1) / 2 * 2);
    slave->outputs = (uint8_t *)config->memory + slave->image_bytes;
    slave->last_event = MOVIFB_EVENT_STOPPED;
    slave->rate_position = (uint8_t)find_rate(config->bits_per_second);
    slave->commander = MOVIFB_DP_NO_MASTER;
    slave->exchanges_left = max_unpolled_exchanges(config);
    slave->silence_due_us = slave->polled_us = port_now_us(port);
    slave->wake_due_us = slave->polled_us + MOVIFB_MAX_IDLE_US;
    movifb_gate_init(&slave->gate, config->drive, config->memory, 0, slave->polled_us);
    start_station(slave, &layout);
    slave->status = slave->live;
    if (port->set_rate != NULL && config->bits_per_second != 0) {
        port->set_rate(port->user, config->bits_per_second);
    }
    movifb_dp_set_min_tsdr(slave, LEAST_TSDR_BITS);
    return MOVIFB_OK;
}

movifb_result movifb_dp_slave_restart(movifb_dp_slave *slave)
{
    dp_layout layout;
    movifb_result result = check_station(slave->config, &layout);
    if (result == MOVIFB_OK) {
        movifb_dp_lock(slave);
        slave->news |= NEWS_LATE_STOP;
        slave->has_restarted = true;
        start_station(slave, &layout);
        movifb_dp_unlock(slave);
    }
    return result;
}
