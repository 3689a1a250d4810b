#include <string.h>

#include "../../canopen/error_control.h"
#include "../../canopen/states.h"
#include "../../core/deadline.h"
#include "autosetup.h"
#include "drives.h"
#include "errors.h"
#include "maps.h"
#include "ufo11a_objects.h"
#include "ufo11a_params.h"

#define DEFAULT_RATE    UINT32_C(500000)
#define WATCH_PERIOD_US (10 * US_PER_MS)
#define COMM_LED_US     (200 * US_PER_MS)

enum {
    HIGHEST_NODE_ID = 63
};

static const movifb_canopen_identity sew_identity = {
    .device_type = 0x12D,
    .vendor_id = 0x59,
    .name = "UFO11A",
    .hardware_version = "8237328.10",
    .software_version = "8243727.10",
};

static bool supports_rate(uint32_t bits_per_second)
{
    return bits_per_second == DEFAULT_RATE / 4 || bits_per_second == DEFAULT_RATE / 2 ||
           bits_per_second == DEFAULT_RATE || bits_per_second == DEFAULT_RATE * 2;
}

static movifb_result check_config(const movifb_ufo11a_config *config)
{
    if (config->node_id == 0 || config->node_id > HIGHEST_NODE_ID) {
        return MOVIFB_ERR_ADDRESS;
    }
    if (config->drive_at == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->bits_per_second != 0 && !supports_rate(config->bits_per_second)) {
        return MOVIFB_ERR_SETTING;
    }
    return MOVIFB_OK;
}

static movifb_result load_map(movifb_ufo11a *gateway)
{
    const movifb_ufo11a_config *config = gateway->config;
    movifb_ufo11a_map_v2 map = {.format = MOVIFB_UFO11A_MAP_V2};
    if (config->map_v2 != NULL) {
        map = *config->map_v2;
    } else if (config->map != NULL) {
        movifb_ufo11a_upgrade_map(&map, config->map);
    }
    if (!movifb_ufo11a_is_valid_map(&map)) {
        return MOVIFB_ERR_MAPPING;
    }
    gateway->map_v2 = map;
    movifb_ufo11a_downgrade_map(&gateway->map, &map);
    return MOVIFB_OK;
}

static movifb_result start_node(movifb_ufo11a *gateway)
{
    const movifb_ufo11a_config *config = gateway->config;
    gateway->node_config = (movifb_canopen_node_config){
        .port = config->port,
        .drive = &gateway->parameters,
        .identity = config->identity != NULL ? *config->identity : sew_identity,
        .node_id = config->node_id,
        .words = gateway->values.words,
        .output_words = MOVIFB_UFO11A_WORDS,
        .input_words = MOVIFB_UFO11A_WORDS,
        .outputs_index = UFO_OUTPUTS_INDEX,
        .inputs_index = UFO_INPUTS_INDEX,
        .pdos = gateway->pdos,
        .rpdo_count = MOVIFB_UFO11A_PDOS,
        .tpdo_count = MOVIFB_UFO11A_PDOS,
        .consumers = &gateway->consumer,
        .consumer_count = 1,
        .error_behaviour = ON_ERROR_STAY,
        .wide_params = true,
        .no_length_emcy = true,
        .inhibit_in_whole_ms = true,
        .pairs_type_254 = true,
        .user = gateway,
        .setup_pdo = movifb_ufo11a_setup_pdo,
        .on_object = movifb_ufo11a_on_object,
        .abort_code = movifb_movilink_error,
    };
    return movifb_canopen_node_init(&gateway->node, &gateway->node_config);
}

movifb_result movifb_ufo11a_init(movifb_ufo11a *gateway, const movifb_ufo11a_config *config)
{
    struct movifb_ufo11a_values *values = &gateway->values;
    memset(gateway, 0, sizeof *gateway);
    gateway->config = config;
    values->node_id = config->node_id;
    values->word_count = config->process_words < MOVIFB_UFO11A_WORDS ? config->process_words
                                                                     : (uint8_t)MOVIFB_UFO11A_WORDS;
    values->bits_per_second = config->bits_per_second != 0 ? config->bits_per_second : DEFAULT_RATE;
    movifb_result result = check_config(config);
    gateway->is_off_bus = result == MOVIFB_ERR_ADDRESS;
    if (result == MOVIFB_OK) {
        result = load_map(gateway);
    }
    if (result == MOVIFB_OK) {
        result = movifb_ufo11a_load_params(gateway);
    }
    if (result == MOVIFB_OK) {
        result = start_node(gateway);
    }
    if (result != MOVIFB_OK) {
        return result;
    }
    if (config->port->set_rate != NULL) {
        config->port->set_rate(config->port->user, values->bits_per_second);
    }
    values->seconds_on = config->seconds_on;
    gateway->counted_us = port_now_us(config->port);
    movifb_ufo11a_obey_params(gateway);
    movifb_ufo11a_attach_drives(gateway);
    return MOVIFB_OK;
}

void movifb_ufo11a_receive(movifb_ufo11a *gateway, const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(&gateway->node, frame);
}

static void watch_traffic(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    uint16_t traffic = (uint16_t)(gateway->node.counters.received + gateway->node.counters.sent);
    if (traffic != gateway->traffic) {
        gateway->traffic = traffic;
        gateway->comm_due_us = now_us + COMM_LED_US;
        gateway->shows_traffic = true;
    }
    gateway->shows_traffic =
        gateway->shows_traffic && !has_passed(gateway->comm_due_us, now_us, idle_us);
}

uint32_t movifb_ufo11a_poll(movifb_ufo11a *gateway)
{
    uint32_t now_us = port_now_us(gateway->config->port);
    uint32_t idle_us = gateway->map_v2.count != 0 || gateway->is_in_autosetup ? WATCH_PERIOD_US
                                                                              : MOVIFB_MAX_IDLE_US;
    movifb_ufo11a_count_seconds(gateway, now_us);
    movifb_ufo11a_poll_autosetup(gateway, now_us, &idle_us);
    /* The status word follows the node, and the node then sends what the status words caused. */
    movifb_canopen_node_poll(&gateway->node);
    movifb_ufo11a_watch(gateway);
    wake_within(&idle_us, movifb_canopen_node_poll(&gateway->node));
    watch_traffic(gateway, now_us, &idle_us);
    return idle_us;
}

static movifb_led system_fault_led(const movifb_ufo11a *gateway)
{
    if (gateway->is_in_autosetup) {
        return MOVIFB_LED_BLINKING;
    }
    if (gateway->fault != 0) {
        return MOVIFB_LED_FLASHING;
    }
    return gateway->misses_drives ? MOVIFB_LED_ON : MOVIFB_LED_OFF;
}

static movifb_led led_of(bool is_on, bool flashes)
{
    if (flashes) {
        return MOVIFB_LED_FLASHING;
    }
    return is_on ? MOVIFB_LED_ON : MOVIFB_LED_OFF;
}

movifb_ufo11a_leds movifb_ufo11a_get_leds(const movifb_ufo11a *gateway)
{
    const movifb_canopen_node *node = &gateway->node;
    bool is_guarded =
        (node->guard_ms != 0 && node->life_factor != 0) || is_consuming(gateway->consumer.entry);
    return (movifb_ufo11a_leds){
        .comm = gateway->shows_traffic ? MOVIFB_LED_BLINKING : MOVIFB_LED_OFF,
        .guard = led_of(is_guarded, node->has_lost_master || gateway->is_off_bus),
        .state = led_of(node->state == MOVIFB_NMT_OPERATIONAL,
                        node->state == MOVIFB_NMT_PRE_OPERATIONAL || gateway->is_off_bus),
        .bus_fault =
            led_of(node->can_state == MOVIFB_CAN_BUS_OFF, node->can_state == MOVIFB_CAN_PASSIVE),
        .system_fault = system_fault_led(gateway),
        .user = led_of(gateway->map_v2.is_expert != 0, false),
    };
}

movifb_result movifb_ufo11a_write_eds(movifb_ufo11a *gateway, const movifb_writer *writer)
{
    static const movifb_eds_info info = {
        .vendor = "SEW-EURODRIVE",
        .file_name = "ufo11a.eds",
        .comment = "Written by movifb, not by SEW. The buffer words are UNSIGNED16 here because "
                   "masters slice PDOs by the declared type; an SDO returns them as 4 bytes.",
        .supports_rate = supports_rate,
    };
    return movifb_canopen_write_eds(&gateway->node, &info, writer);
}
