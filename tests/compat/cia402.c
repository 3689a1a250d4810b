/* A servo drive on CANopen, which a master enables by SDO. */
#include "rig.h"

static movifb_axis axis;
static movifb_axis_command command;
static movifb_cia402_node servo;
static unsigned pdos_seen;

static void setup(void *user, movifb_cia402_settings *settings)
{
    const movifb_cia402_ramp ramp = {.rpm = 1500, .seconds = 2};
    CHECK(user == &pdos_seen);
    CHECK(settings->connection_lost_option == 1 && settings->quick_stop_option == 2);
    CHECK(settings->shutdown_option == 0 && settings->disable_operation_option == 1);
    CHECK(settings->halt_option == 1 && settings->fault_reaction_option == 2);
    CHECK(settings->cycle_value == 1 && settings->cycle_exponent == -3);
    settings->vl_min_rpm = 10;
    settings->vl_max_rpm = 3000;
    settings->vl_acceleration = settings->vl_deceleration = settings->vl_quick_stop = ramp;
    settings->profile_velocity = 5000;
    settings->acceleration = settings->deceleration = settings->quick_stop_deceleration = 10000;
    settings->velocity_window = settings->velocity_threshold = 50;
    settings->velocity_window_ms = settings->velocity_threshold_ms = 10;
    settings->following_window = 8192;
    settings->position_window = 4;
    settings->position_window_ms = 10;
    settings->min_position = -100000;
    settings->max_position = 100000;
    settings->max_torque_permille = 2000;
    settings->rated_torque_mnm = 4800;
    settings->torque_permille_per_s = 1000;
    settings->home_offset = 0;
    settings->homing_method = 17;
    settings->homing_speed = 1000;
    settings->homing_creep_speed = 100;
    settings->homing_acceleration = 10000;
}

static void setup_pdo(void *user, bool is_tpdo, uint8_t number, movifb_canopen_pdo *pdo)
{
    ++*(unsigned *)user;
    CHECK(number < MOVIFB_CIA402_PDOS && pdo->entries[0] == (is_tpdo ? 0x60410010 : 0x60400010));
}

static uint32_t on_object(void *user, movifb_canopen_object *object)
{
    (void)user;
    return object->index == 0x6076 ? MOVIFB_ABORT_NO_OBJECT : MOVIFB_CANOPEN_PASS;
}

static const movifb_axis_config axis_config = {.drive = &rig_drive};
static const int8_t homing_methods[] = {17, 37, 0};
static const movifb_cia402_node_config config = {
    .axis = &axis,
    .port = &rig_port,
    .node_id = 8,
    .source = MOVIFB_SOURCE_CANOPEN,
    .identity = {.vendor_id = 1},
    .modes = {&movifb_cia402_pp, &movifb_cia402_vl, &movifb_cia402_pv, &movifb_cia402_tq,
              &movifb_cia402_hm, &movifb_cia402_csp, &movifb_cia402_csv, &movifb_cia402_cst},
    .velocity_unit_mrpm = 100,
    .homing_methods = homing_methods,
    .bit_mapping = &movifb_canopen_bit_mapping,
    .user = &pdos_seen,
    .setup_settings = setup,
    .setup_pdo = setup_pdo,
    .on_object = on_object};

static void ask(const char *request, const char *reply)
{
    movifb_cia402_node_receive(&servo, can(0x608, request));
    movifb_cia402_node_poll(&servo);
    CHECK_SENT(0x588, reply);
    movifb_axis_take_command(&axis, &command);
}

static void moves(void)
{
    ask("40 0265 00 00000000", "43 0265 00 AF030000");
    ask("40 7660 00 00000000", "80 7660 00 00000206");
    ask("40 6420 00 00000000", "4B 6420 00 DC050000");
    ask("2B 4060 00 06000000", "60 4060 00 00000000");
    ask("2B 4060 00 0F000000", "60 4060 00 00000000");
    ask("23 7A60 00 00100000", "60 7A60 00 00000000");
    ask("2B 4060 00 1F000000", "60 4060 00 00000000");
    CHECK(command.action == MOVIFB_AXIS_RUN && command.mode == MOVIFB_AXIS_MOVE);
    CHECK(command.position == 4096 && command.speed_mrpm == 500000 && !command.has_next_move);
    const movifb_cia402 *profile = &servo.profile;
    CHECK(profile->state == MOVIFB_CIA402_OPERATION_ENABLED && profile->mode == 1);
    CHECK(profile->settings.max_torque_permille == 2000 &&
          servo.node.state == MOVIFB_NMT_PRE_OPERATIONAL);
}

static void keeps_its_numbers(void)
{
    const movifb_cia402_state states[] = {MOVIFB_CIA402_NOT_READY,
                                          MOVIFB_CIA402_SWITCH_ON_DISABLED,
                                          MOVIFB_CIA402_READY,
                                          MOVIFB_CIA402_SWITCHED_ON,
                                          MOVIFB_CIA402_OPERATION_ENABLED,
                                          MOVIFB_CIA402_QUICK_STOP_ACTIVE,
                                          MOVIFB_CIA402_FAULT_REACTION,
                                          MOVIFB_CIA402_FAULT};
    for (unsigned i = 0; i < MOVIFB_COUNT(states); i++) {
        CHECK((unsigned)states[i] == i);
    }
    const enum movifb_cia402_constant modes = MOVIFB_CIA402_MAX_MODES;
    const enum movifb_cia402_node_constant consumers = MOVIFB_CIA402_CONSUMERS;
    const movifb_cia402_mode *first = config.modes[0];
    CHECK(modes >= 10 && consumers >= 2 && first == &movifb_cia402_pp);
    CHECK(MOVIFB_CIA402_ERRORS >= 8 && MOVIFB_CIA402_DOWNLOAD_BYTES >= 64);
}

int main(void)
{
    movifb_flaw flaw;
    rig_reset();
    CHECK_OK(movifb_axis_init(&axis, &axis_config));
    movifb_axis_give_feedback(&axis,
                              &(movifb_axis_feedback){.is_ready = true, .is_standing = true});
    CHECK_OK(movifb_cia402_node_init(&servo, &config));
    CHECK(pdos_seen >= 12 && !movifb_canopen_node_find_flaw(&servo.node_config, &flaw));
    movifb_axis_poll(&axis);
    movifb_cia402_node_poll(&servo);
    CHECK_SENT(0x708, "00");
    moves();
    keeps_its_numbers();
    return verdict();
}
