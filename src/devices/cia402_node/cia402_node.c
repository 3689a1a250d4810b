/* Joins the profile to the node: the controlword and the statusword are the node's process words,
 * and the other objects are an option's. */
#include "movifb/devices/cia402_node.h"

#include <string.h>

#include "../../canopen/objects.h"
#include "../../canopen/options.h"
#include "../../canopen/outputs.h"
#include "../../cia402/controlword.h"
#include "../../cia402/error_codes.h"
#include "../../cia402/object_table.h"
#include "../../cia402/quantities.h"
#include "../../cia402/status.h"
#include "cia402_emcy.h"
#include "cia402_objects.h"
#include "parts.h"

static void set_defaults(movifb_cia402_node *can)
{
    movifb_cia402_set_defaults(&can->profile);
    if (can->config->setup_settings != NULL) {
        can->config->setup_settings(can->config->user, &can->profile.settings);
    }
}

/* PDOs go straight to the parameters only if the node's drive has no `access`. So it has the axis's
 * only where the vendor has one, and must otherwise know of volatile writes itself. */
static void follow_vendors_drive(movifb_cia402_node *can)
{
    const movifb_drive *vendors = can->config->axis->config->drive;
    if (vendors != NULL) {
        can->drive.access = vendors->access != NULL ? can->pass_access : NULL;
        can->drive.volatile_writes = vendors->volatile_writes;
    }
}

/* --- What the node's gate calls. */

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    movifb_cia402_node *can = NODE_OF(user, profile.source);
    (void)words, (void)count; /* the profile knows where its word is */
    /* The gate's zeros are left to the event that follows them, which says why. */
    if (are_in_force(&can->node.outputs)) {
        movifb_cia402_take_outputs(&can->profile);
    }
    can->node.link.needs_poll |= can->profile.state == MOVIFB_CIA402_QUICK_STOP_ACTIVE;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)count;
    words[0] = movifb_cia402_show(&NODE_OF(user, profile.source)->profile);
}

/* As at power-up, the motor coasts, and a fault whose cause is gone is forgotten. */
static void reset(movifb_cia402_node *can)
{
    movifb_cia402 *profile = &can->profile;
    movifb_axis *axis = profile->source.axis;
    movifb_axis_poll(axis);
    if (commands_axis(&profile->source)) {
        movifb_axis_act(axis, MOVIFB_AXIS_COAST, false);
    }
    set_defaults(can);
    profile->last_controlword = 0;
    movifb_cia402_switch_off(profile);
    movifb_cia402_follow_settings(can);
    if (commands_axis(&profile->source)) {
        movifb_axis_acknowledge(axis);
    }
}

static void on_event(void *user, movifb_event event)
{
    movifb_cia402_node *can = NODE_OF(user, profile.source);
    movifb_cia402 *profile = &can->profile;
    /* 6007 = 0 holds a motor that is powered. It does not keep a switch-on for later. */
    bool ends_outputs = !are_in_force(&can->node.outputs) ||
                        (event == MOVIFB_EVENT_LOST && !axis_is_powered(profile->source.axis));
    if (event == MOVIFB_EVENT_RESET) {
        reset(can);
    } else if (ends_outputs) {
        movifb_axis_poll(profile->source.axis);
        movifb_cia402_lose(profile, event == MOVIFB_EVENT_LOST ? &profile->lost_master
                                                               : &profile->stopped_by_master);
        can->node.link.needs_poll |= profile->state == MOVIFB_CIA402_QUICK_STOP_ACTIVE;
    }
    movifb_axis_tell(&profile->source, event);
}

/* --- What the axis and the profile call. */

static void update(movifb_axis_source *source)
{
    movifb_cia402_update(&NODE_OF(source, profile.source)->profile);
}

static void switch_off(movifb_axis_source *source)
{
    movifb_cia402_switch_off(&NODE_OF(source, profile.source)->profile);
}

static void show_faults(movifb_axis_source *source)
{
    movifb_cia402_show_faults(NODE_OF(source, profile.source));
}

static void on_fault(movifb_axis_source *source, const movifb_fault *fault)
{
    (void)fault;
    show_faults(source);
}

static void forget_arrivals(movifb_cia402 *profile)
{
    movifb_can_outputs_forget(&NODE_OF(profile, profile)->node.outputs);
}

/* --- What the node calls. */

/* A write must come after any news from the axis, or that news would void it. */
static bool before_request(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    movifb_cia402_node *can = NODE_OF(option, option);
    (void)frame;
    movifb_axis_poll(can->config->axis);
    follow_vendors_drive(can);
    return false;
}

static uint32_t serve(movifb_canopen_option *option, movifb_canopen_object *object)
{
    return movifb_cia402_serve(NODE_OF(option, option), object);
}

static void on_defaults(movifb_canopen_option *option)
{
    movifb_cia402_retract_faults(NODE_OF(option, option));
}

static void poll_in_full(movifb_canopen_option *option)
{
    movifb_cia402_node *can = NODE_OF(option, option);
    movifb_cia402_show(&can->profile);
    movifb_cia402_power_wake(&can->profile, &can->node.link.idle_us);
    movifb_cia402_show_faults(can);
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    movifb_cia402_node *can = user;
    movifb_cia402_map_by_default(can, number, pdo);
    if (can->config->setup_pdo != NULL) {
        can->config->setup_pdo(can->config->user, is_tpdo, number, pdo);
    }
}

static uint32_t on_object(void *user, movifb_canopen_object *object)
{
    const movifb_cia402_node_config *config = ((movifb_cia402_node *)user)->config;
    return config->on_object != NULL ? config->on_object(config->user, object)
                                     : MOVIFB_CANOPEN_PASS;
}

/* --- Init */

static void set_up_profile(movifb_cia402_node *can, const movifb_cia402_node_config *config)
{
    movifb_cia402 *profile = &can->profile;
    profile->controlword = &can->words[0];
    profile->port = config->port;
    profile->modes = config->modes;
    profile->homing_methods = config->homing_methods;
    profile->forget_arrivals = forget_arrivals;
    profile->velocity_unit_mrpm =
        config->velocity_unit_mrpm != 0 ? config->velocity_unit_mrpm : (uint16_t)MRPM_PER_RPM;
    for (unsigned i = 0; i < MOVIFB_CIA402_MAX_MODES && config->modes[i] != NULL; i++) {
        profile->supported_modes |= mode_bit(config->modes[i]->number);
    }
    movifb_cia402_init_faults(profile);
    set_defaults(can);
}

static void configure_node(movifb_cia402_node *can, const movifb_cia402_node_config *config)
{
    const movifb_drive *vendors = config->axis->config->drive;
    can->mapping.calls = &movifb_cia402_mapping_calls;
    can->drive = (movifb_drive){.set_outputs = set_outputs,
                                .get_inputs = get_inputs,
                                .on_event = on_event,
                                .params = vendors != NULL ? vendors->params : NULL};
    can->node_config = (movifb_canopen_node_config){.node_id = config->node_id,
                                                    .output_words = 1,
                                                    .input_words = 1,
                                                    .rpdo_count = MOVIFB_CIA402_PDOS,
                                                    .tpdo_count = MOVIFB_CIA402_PDOS,
                                                    .consumer_count = MOVIFB_CIA402_CONSUMERS,
                                                    .history_length = MOVIFB_CIA402_ERRORS,
                                                    .download_bytes = sizeof can->download_buffer,
                                                    .outputs_index = INDEX_CONTROLWORD,
                                                    .inputs_index = INDEX_STATUSWORD,
                                                    .params_offset = INDEX_FIRST_PARAM,
                                                    .port = config->port,
                                                    .drive = &can->drive,
                                                    .identity = config->identity,
                                                    .words = can->words,
                                                    .pdos = can->pdos,
                                                    .consumers = can->consumers,
                                                    .history = can->history,
                                                    .download_buffer = can->download_buffer,
                                                    .user = can,
                                                    .setup_pdo = setup_pdo,
                                                    .on_object = on_object,
                                                    .bit_mapping = config->bit_mapping,
                                                    .profile = &can->mapping};
    if (config->identity.device_type == 0) {
        can->node_config.identity.device_type = can->profile.supported_modes == mode_bit(MODE_VL)
                                                    ? DEVICE_TYPE_CONVERTER
                                                    : DEVICE_TYPE_SERVO;
    }
}

movifb_result movifb_cia402_node_init(movifb_cia402_node *can,
                                      const movifb_cia402_node_config *config)
{
    static const movifb_canopen_option_calls option_calls = {.receive = before_request,
                                                             .on_object = serve,
                                                             .on_defaults = on_defaults,
                                                             .poll = poll_in_full};
    static const movifb_axis_source_calls source_calls = {.update = update,
                                                          .switch_off = switch_off,
                                                          .on_fault = on_fault,
                                                          .on_acknowledged = show_faults};
    if (config->axis == NULL || config->axis->config == NULL) {
        return MOVIFB_ERR_DRIVE;
    }
    if (config->modes[0] == NULL) {
        return MOVIFB_ERR_SETTING;
    }
    memset(can, 0, sizeof *can);
    can->config = config;
    set_up_profile(can, config);
    configure_node(can, config);
    if (!movifb_cia402_are_settings_sound(&can->profile)) {
        return MOVIFB_ERR_SETTING;
    }
    movifb_result result = movifb_canopen_node_init(&can->node, &can->node_config);
    if (result != MOVIFB_OK) {
        return result;
    }
    attach_option(&can->node, &can->option, &option_calls);
    result =
        movifb_axis_attach(config->axis, &can->profile.source,
                           config->source != 0 ? config->source : (uint8_t)MOVIFB_SOURCE_CANOPEN,
                           &source_calls, &can->drive);
    if (result == MOVIFB_OK) {
        can->pass_access = can->drive.access;
        follow_vendors_drive(can);
        movifb_cia402_follow_settings(can);
    }
    return result;
}

void movifb_cia402_node_receive(movifb_cia402_node *can, const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(&can->node, frame);
}

uint32_t movifb_cia402_node_poll(movifb_cia402_node *can)
{
    return movifb_canopen_node_poll(&can->node);
}
