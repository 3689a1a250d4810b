#include "views.h"

static const char *const stw1_bits[WORD_BITS] = {
    "On",          "No coast stop", "No quick stop",   "Enable operation",
    "Enable ramp", "Ramp not held", "Enable setpoint", "Acknowledge fault",
    "Jog 1",       "Jog 2",         "Control by PLC"};

static const char *const zsw1_bits[WORD_BITS] = {
    "Ready to switch on", "Ready to operate", "Operation enabled",      "Fault",
    "No coast stop",      "No quick stop",    "Switching on inhibited", [8] = "Within tolerance",
    "Control requested",  "Speed reached"};

static void add_speed(view_words *words, const char *name, uint16_t word)
{
    view_reading(view_add_word(words, name, word), "%d rpm",
                 (int)movifb_speed_of_word(word, MOVIFB_PROFIDRIVE_NOMINAL, GENERIC_REFERENCE_RPM));
}

static void show_state(view_unit *unit, const generic_drive *drive)
{
    static const char *const names[] = {[MOVIFB_S1_INHIBITED] = "Switching on inhibited",
                                        [MOVIFB_S2_READY] = "Ready to switch on",
                                        [MOVIFB_S3_SWITCHED_ON] = "Switched on",
                                        [MOVIFB_S4_OPERATION] = "Operation",
                                        [MOVIFB_S5_RAMP_STOP] = "Stopping",
                                        [MOVIFB_S5_QUICK_STOP] = "Quick stop"};
    unit->fault = drive->fault;
    if (drive->fault != 0) {
        unit->state = "Fault";
        unit->health = HEALTH_FAULT;
    } else {
        unit->state = names[drive->machine.state];
        unit->health = drive->machine.state == MOVIFB_S4_OPERATION ? HEALTH_GOOD : HEALTH_IDLE;
    }
}

void view_generic(sim_view *view, const generic_drive *drive)
{
    view_fact(&view->identity, "Vendor", GENERIC_VENDOR);
    view_fact(&view->identity, "Product", GENERIC_MODEL);
    view_fact(&view->identity, "Name", "%s", drive->values.name);
    view_unit *unit = view_add_unit(view, "Drive", 0);
    view_add_word(&unit->outputs, "STW1", drive->machine.control)->bit_names = stw1_bits;
    add_speed(&unit->outputs, "Setpoint", drive->setpoint);
    view_add_word(&unit->inputs, "ZSW1", generic_status_word(drive))->bit_names = zsw1_bits;
    add_speed(&unit->inputs, "Speed", generic_speed_word(drive));
    show_state(unit, drive);
    view_motor(unit, &drive->shaft);
    unit->keypad = &drive->keypad;
    unit->drive_params = &drive->params;
}
