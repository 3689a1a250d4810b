#include "views.h"

static const char *const stw1_bits[WORD_BITS] = {
    "On",          "No coast stop", "No quick stop",   "Enable operation",
    "Enable ramp", "Ramp not held", "Enable setpoint", "Acknowledge fault",
    "Jog 1",       "Jog 2",         "Control by PLC"};

static const char *const zsw1_bits[WORD_BITS] = {
    "Ready to switch on", "Ready to operate", "Operation enabled",      "Fault",
    "No coast stop",      "No quick stop",    "Switching on inhibited", [8] = "Within tolerance",
    "Control requested",  "Speed reached"};

static view_unit *add_drive(sim_view *view, const generic_drive *drive, const char *state,
                            bool is_in_operation)
{
    const movifb_fault *fault = drive->axis.fault;
    view_fact(&view->identity, "Vendor", GENERIC_VENDOR);
    view_fact(&view->identity, "Product", GENERIC_MODEL);
    view_fact(&view->identity, "Name", "%s", drive->values.name);
    view_unit *unit = view_add_unit(view, "Drive", 0);
    unit->state = state;
    unit->fault = fault != NULL ? fault->number : 0;
    unit->health = fault != NULL ? HEALTH_FAULT : is_in_operation ? HEALTH_GOOD : HEALTH_IDLE;
    view_motor(unit, &drive->loop.shaft);
    unit->has_position = true;
    unit->position = controller_position(&drive->loop);
    unit->keypad = &drive->keypad;
    unit->drive_params = &drive->params;
    return unit;
}

static void add_speed(view_words *words, const char *name, const generic_drive *drive, int32_t mrpm)
{
    double rpm = mrpm / 1e3;
    uint16_t word = signed_word(rpm * MOVIFB_PROFIDRIVE_NOMINAL / drive->values.reference_rpm);
    view_reading(view_add_word(words, name, word), "%.0f rpm", rpm);
}

void view_generic_profidrive(sim_view *view, const generic_drive *drive,
                             const movifb_profidrive_axis *profile)
{
    static const char *const names[] = {[MOVIFB_S1_INHIBITED] = "Switching on inhibited",
                                        [MOVIFB_S2_READY] = "Ready to switch on",
                                        [MOVIFB_S3_SWITCHED_ON] = "Switched on",
                                        [MOVIFB_S4_OPERATION] = "Operation",
                                        [MOVIFB_S5_RAMP_STOP] = "Stopping",
                                        [MOVIFB_S5_QUICK_STOP] = "Quick stop"};
    const movifb_axis *axis = &drive->axis;
    uint16_t status = 0;
    profile->drive.get_inputs(profile->drive.user, &status, 1);
    /* Under local control the state machine rests, and the status word tells the truth. */
    uint8_t state = status & MOVIFB_ZSW1_OPERATION_ENABLED ? (uint8_t)MOVIFB_S4_OPERATION
                                                           : profile->machine.state;
    view_unit *unit = add_drive(view, drive, axis->fault != NULL ? "Fault" : names[state],
                                state == MOVIFB_S4_OPERATION);
    view_add_word(&unit->outputs, "STW1", profile->machine.control)->bit_names = stw1_bits;
    add_speed(&unit->outputs, "Setpoint", drive,
              drive->source == drive->bus_source ? axis->command.speed_mrpm : 0);
    view_add_word(&unit->inputs, "ZSW1", status)->bit_names = zsw1_bits;
    add_speed(&unit->inputs, "Speed", drive, axis->feedback->speed_mrpm);
}

#define CONTROL_BITS(...)                                                                          \
    {                                                                                              \
        "Switch on", "Enable voltage", "No quick stop", "Enable operation", [7] = "Fault reset",   \
                                                                            "Halt", __VA_ARGS__    \
    }
#define STATUS_BITS(...)                                                                           \
    {                                                                                              \
        "Ready to switch on", "Switched on", "Operation enabled", "Fault", "Voltage enabled",      \
            "No quick stop", "Switch on disabled", "Warning", [9] = "Remote", "Target reached",    \
                                                              "Internal limit", __VA_ARGS__        \
    }

/* By the value of 6061. */
static const struct cia402_mode {
    const char *name;
    const char *control_bits[WORD_BITS], *status_bits[WORD_BITS];
} modes[] = {
    [1] = {"Profile position",
           CONTROL_BITS("Without a stop", [4] = "New set-point", "At once", "Relative"),
           STATUS_BITS("Set-point acknowledged", "Following error")},
    [2] = {"Velocity", CONTROL_BITS([4] = "Enable ramp", "Unlock ramp", "Use target"),
           STATUS_BITS(NULL)},
    [3] = {"Profile velocity", CONTROL_BITS(NULL), STATUS_BITS("Speed is zero")},
    [4] = {"Profile torque", CONTROL_BITS(NULL), STATUS_BITS(NULL)},
    [6] = {"Homing", CONTROL_BITS([4] = "Start homing"),
           STATUS_BITS("Homing attained", "Homing error")},
    [8] = {"Cyclic position", CONTROL_BITS(NULL),
           STATUS_BITS("Follows the target", "Following error")},
    [9] = {"Cyclic velocity", CONTROL_BITS(NULL), STATUS_BITS("Follows the target")},
    [10] = {"Cyclic torque", CONTROL_BITS(NULL), STATUS_BITS("Follows the target")},
};

void view_generic_cia402(sim_view *view, const generic_drive *drive, const movifb_cia402_node *can)
{
    static const char *const names[] = {[MOVIFB_CIA402_NOT_READY] = "Not ready to switch on",
                                        [MOVIFB_CIA402_SWITCH_ON_DISABLED] = "Switch on disabled",
                                        [MOVIFB_CIA402_READY] = "Ready to switch on",
                                        [MOVIFB_CIA402_SWITCHED_ON] = "Switched on",
                                        [MOVIFB_CIA402_OPERATION_ENABLED] = "Operation enabled",
                                        [MOVIFB_CIA402_QUICK_STOP_ACTIVE] = "Quick stop active",
                                        [MOVIFB_CIA402_FAULT_REACTION] = "Fault reaction active",
                                        [MOVIFB_CIA402_FAULT] = "Fault"};
    const movifb_cia402 *profile = &can->profile;
    const movifb_drive *words = can->node_config.drive;
    const struct cia402_mode *mode = &modes[profile->mode];
    uint16_t status = 0;
    words->get_inputs(words->user, &status, 1);
    view_unit *unit = add_drive(view, drive, names[profile->state],
                                profile->state == MOVIFB_CIA402_OPERATION_ENABLED);
    view_add_word(&unit->outputs, "Controlword", can->node_config.words[0])->bit_names =
        mode->control_bits;
    view_add_word(&unit->inputs, "Statusword", status)->bit_names = mode->status_bits;
    view_reading(view_add_word(&unit->inputs, "Mode", (uint16_t)profile->mode), "%s", mode->name);
}
