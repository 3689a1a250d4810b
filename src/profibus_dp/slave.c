/* The application's calls, beside receive and poll: init, restart and diagnose. */
#include "movifb/profibus_dp/address_store.h"

#include "../core/drive_calls.h"
#include "../core/gate.h"
#include "diagnosis.h"
#include "dp_outputs.h"
#include "dpv1_calls.h"
#include "fdl_receiver.h"
#include "lock.h"
#include "prm_check.h"
#include "rates.h"
#include "silence.h"
#include "station.h"

enum {
    APPLICATION_FLAGS = MOVIFB_DP_DIAG_EXT_DIAG | MOVIFB_DP_DIAG_STATIC
};

static size_t larger_data_bytes(const movifb_dp_slave_config *config)
{
    return config->max_output_bytes > config->max_input_bytes ? config->max_output_bytes
                                                              : config->max_input_bytes;
}

static bool has_enough_memory(const movifb_dp_slave_config *config)
{
    size_t data_bytes = larger_data_bytes(config);
    size_t cfg_bytes = config->max_cfg_bytes;
    size_t block_bytes = config->max_block_bytes;
    return config->memory != NULL && data_bytes <= MOVIFB_FDL_MAX_DATA_BYTES &&
           cfg_bytes <= MOVIFB_FDL_MAX_DATA_BYTES &&
           block_bytes <= MOVIFB_FDL_MAX_DATA_BYTES - MOVIFB_DP_DIAG_BYTES &&
           config->memory_words >= MOVIFB_DP_MEMORY_WORDS(data_bytes, cfg_bytes, block_bytes);
}

/* The five images, the identifiers, the blocks, and in what is left the reply. Poll's image is the
 * one that its gate hands to the drive. */
static void share_out_memory(movifb_dp_slave *slave)
{
    const movifb_dp_slave_config *config = slave->config;
    movifb_dp_station *station = &slave->station;
    size_t image_words = (larger_data_bytes(config) + 1) / 2;
    uint16_t *images = memset(config->memory, 0, config->memory_words * sizeof *config->memory);
    movifb_gate_init(&slave->gate, config->drive, images, 0, slave->polled_us);
    outputs_init(&station->outputs, images + image_words, image_words);
    station->inputs.ready.image = images + 3 * image_words;
    station->inputs.frozen.image = images + 4 * image_words;
    station->cfg = (uint8_t *)(images + 5 * image_words);
    slave->diagnosis.blocks = station->cfg + config->max_cfg_bytes;
    movifb_dp_link_init(&slave->link, config->port,
                        slave->diagnosis.blocks + config->max_block_bytes);
}

static bool has_valid_rates(const movifb_dp_slave_config *config)
{
    uint32_t fixed = config->bits_per_second;
    uint32_t fastest = config->max_bits_per_second;
    return (fixed == 0 || movifb_dp_is_rate(fixed)) &&
           (fastest == 0 || (movifb_dp_is_rate(fastest) && fixed <= fastest));
}

static bool has_valid_options(const movifb_dp_slave_config *config)
{
    return config->user_prm_length <= MOVIFB_FDL_MAX_DATA_BYTES - MOVIFB_DP_PRM_BYTES &&
           (!config->has_status_bytes || config->user_prm_length >= DPV1_STATUS_BYTES) &&
           (config->dpv1 == NULL || (config->has_status_bytes && config->dpv1->calls != NULL)) &&
           (config->address_store == NULL || config->address_store->take_request != NULL);
}

static movifb_result check_config(const movifb_dp_slave_config *config)
{
    const movifb_port *port = config->port;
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
    if (!has_enough_memory(config)) {
        return MOVIFB_ERR_MEMORY;
    }
    return has_valid_rates(config) && has_valid_options(config) ? MOVIFB_OK : MOVIFB_ERR_SETTING;
}

/* What a restart takes anew. It also finds the default module's layout. */
static movifb_result check_station(const movifb_dp_slave_config *config, dp_layout *layout)
{
    if (config->address > HIGHEST_ADDRESS) {
        return MOVIFB_ERR_ADDRESS;
    }
    return movifb_dp_check_modules(config, layout) ? MOVIFB_OK : MOVIFB_ERR_MODULES;
}

movifb_result movifb_dp_slave_init(movifb_dp_slave *slave, const movifb_dp_slave_config *config)
{
    dp_layout layout;
    movifb_result result = check_config(config);
    if (result == MOVIFB_OK) {
        result = check_station(config, &layout);
    }
    if (result != MOVIFB_OK) {
        return result;
    }
    const movifb_port *port = config->port;
    if (port->set_rate != NULL && config->bits_per_second != 0) {
        port->set_rate(port->user, config->bits_per_second);
    }
    memset(slave, 0, sizeof *slave);
    slave->config = slave->station.config = config;
    slave->link.bits_per_second = config->bits_per_second;
    slave->silence.due_us = slave->polled_us = port_now_us(port);
    slave->wake_due_us = slave->polled_us + MOVIFB_MAX_IDLE_US;
    share_out_memory(slave);
    movifb_dp_station_start(&slave->station, &slave->link, &layout);
    station_note_poll(&slave->station);
    slave->status = slave->station.status;
    return MOVIFB_OK;
}

movifb_result movifb_dp_slave_restart(movifb_dp_slave *slave)
{
    dp_layout layout;
    movifb_result result = check_station(slave->config, &layout);
    if (result == MOVIFB_OK) {
        movifb_dp_lock(slave->config->port);
        slave->station.outputs.news |= NEWS_LATE_STOP;
        movifb_dp_station_start(&slave->station, &slave->link, &layout);
        read_all_stations(&slave->receiver); /* the address may be new */
        slave->heard |= HEARD_REQUEST; /* the time for a silent line takes the watchdog's place */
        movifb_dp_unlock(slave->config->port);
        slave->has_restarted = true;
    }
    return result;
}

movifb_result movifb_dp_slave_diagnose(movifb_dp_slave *slave, uint16_t flags,
                                       const uint8_t *blocks, size_t length)
{
    if (length > slave->config->max_block_bytes) {
        return MOVIFB_ERR_MEMORY;
    }
    movifb_dp_status *status = &slave->station.status;
    bool has_new_blocks = !movifb_dp_diagnosis_has_blocks(&slave->diagnosis, blocks, length);
    movifb_dp_lock(slave->config->port);
    uint16_t new_flags =
        (uint16_t)((status->flags & ~(unsigned)APPLICATION_FLAGS) | (flags & APPLICATION_FLAGS));
    if (has_new_blocks || new_flags != status->flags) {
        status->flags = new_flags;
        movifb_dp_diagnosis_set_blocks(&slave->diagnosis, blocks, length);
        link_announce_diagnosis(&slave->link, true);
    }
    movifb_dp_unlock(slave->config->port);
    return MOVIFB_OK;
}
