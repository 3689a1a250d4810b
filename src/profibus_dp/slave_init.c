#include "../core/deadline.h"
#include "../core/drive_calls.h"
#include "slave_parts.h"

static bool is_rate_or_zero(uint32_t bits_per_second)
{
    bool is_known = bits_per_second == 0;
    for (unsigned i = 0; i < RATE_COUNT; i++) {
        is_known |= movifb_dp_rates[i] == bits_per_second;
    }
    return is_known;
}

static bool has_valid_settings(const movifb_dp_slave_config *config)
{
    return is_rate_or_zero(config->bits_per_second) &&
           is_rate_or_zero(config->max_bits_per_second) &&
           (config->max_bits_per_second == 0 ||
            config->bits_per_second <= config->max_bits_per_second) &&
           config->user_prm_length <= MOVIFB_FDL_MAX_DATA_BYTES - MOVIFB_DP_PRM_BYTES &&
           (config->has_status_bytes ? config->user_prm_length >= DPV1_STATUS_BYTES
                                     : config->dpv1 == NULL) &&
           (config->dpv1 == NULL || dpv1_calls(config) != NULL);
}

static bool has_valid_modules(const movifb_dp_slave_config *config)
{
    for (unsigned i = 0; i < config->module_count; i++) {
        size_t output_bytes = 0;
        size_t input_bytes = 0;
        if (config->modules == NULL || config->modules[i].identifiers == NULL ||
            movifb_dp_check_lengths(config, config->modules[i].identifiers,
                                    config->modules[i].length, &output_bytes,
                                    &input_bytes) != MOVIFB_DP_ACCEPTED) {
            return false;
        }
    }
    return config->default_module < config->module_count;
}

static movifb_result check_station(const movifb_dp_slave_config *config)
{
    if (config->address > HIGHEST_ADDRESS) {
        return MOVIFB_ERR_ADDRESS;
    }
    return has_valid_modules(config) ? MOVIFB_OK : MOVIFB_ERR_MODULES;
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
    return has_valid_settings(config) ? check_station(config) : MOVIFB_ERR_SETTING;
}

static void start_station(movifb_dp_slave *slave)
{
    const movifb_dp_slave_config *config = slave->config;
    const movifb_dp_module *module = &config->modules[config->default_module];
    size_t output_bytes = 0;
    size_t input_bytes = 0;
    uint8_t tag = config->default_module;
    movifb_dp_measure_cfg(&output_bytes, &input_bytes, module->identifiers, module->length);
    movifb_dp_release(slave, MOVIFB_EVENT_STOPPED);
    movifb_dp_take_cfg(slave, module->identifiers, module->length, output_bytes, input_bytes,
                       config->check_cfg == NULL ? tag : 0);
    slave->live.address = config->address;
    slave->recorded_source = MOVIFB_DP_NO_MASTER;
}

movifb_result movifb_dp_slave_init(movifb_dp_slave *slave, const movifb_dp_slave_config *config)
{
    size_t data_bytes = config->max_output_bytes > config->max_input_bytes
                            ? config->max_output_bytes
                            : config->max_input_bytes;
    movifb_result result = check_config(config, data_bytes);
    if (result != MOVIFB_OK) {
        return result;
    }
    const movifb_port *port = config->port;
    size_t image = data_bytes + data_bytes % 2;
    memset(slave, 0, sizeof *slave);
    memset(config->memory, 0, config->memory_words * sizeof *config->memory);
    slave->config = config;
    slave->outputs = (uint8_t *)config->memory + image;
    slave->inputs = slave->outputs + 2 * image;
    slave->cfg = slave->inputs + 2 * image;
    slave->reply = diag_blocks(slave) + config->max_block_bytes;
    slave->last_event = MOVIFB_EVENT_STOPPED;
    slave->min_tsdr_bits = LEAST_TSDR_BITS;
    slave->new_address = NO_NEW_ADDRESS;
    slave->address_is_locked = config->address_is_locked;
    slave->rate_position = RATE_COUNT;
    slave->line_bits_per_second = config->bits_per_second;
    slave->line_due_us = port_now_us(port);
    start_station(slave);
    slave->status = slave->live;
    if (port->set_rate != NULL && config->bits_per_second != 0) {
        port->set_rate(port->user, config->bits_per_second);
    }
    if (port->set_reply_delay != NULL) {
        port->set_reply_delay(port->user, LEAST_TSDR_BITS);
    }
    return MOVIFB_OK;
}

movifb_result movifb_dp_slave_restart(movifb_dp_slave *slave)
{
    movifb_result result = check_station(slave->config);
    if (result == MOVIFB_OK) {
        movifb_dp_lock(slave);
        start_station(slave);
        movifb_dp_unlock(slave);
    }
    return result;
}
