#include "views.h"

enum {
    INDEX_WORD_COUNT = 8451,
    NAMED_WORDS = 3
};

static const char *const control_bits[WORD_BITS] = {[6] = "Reset", [15] = "Speed control"};
static const char *const status_bits[WORD_BITS] = {
    [0] = "Ready", [5] = "Fault", [15] = "Speed control active"};

static void show_words(view_unit *unit, moviaxis *drive, size_t count)
{
    const uint16_t *outputs = drive->outputs;
    uint16_t inputs[MOVIFB_SEW_CARD_WORDS] = {0};
    drive->drive.get_inputs(drive->drive.user, inputs, MOVIFB_SEW_CARD_WORDS);
    view_add_word(&unit->outputs, "Control word", outputs[0])->bit_names = control_bits;
    view_add_word(&unit->inputs, "Status word", inputs[0])->bit_names = status_bits;
    view_reading(view_add_word(&unit->outputs, "Speed", outputs[1]), "%d rpm", (int16_t)outputs[1]);
    view_reading(view_add_word(&unit->inputs, "Speed", inputs[1]), "%d rpm", (int16_t)inputs[1]);
    view_reading(view_add_word(&unit->outputs, "Acceleration", outputs[2]), "%u rpm/s", outputs[2]);
    view_add_word(&unit->inputs, "As sent", inputs[2]);
    for (size_t i = NAMED_WORDS; i < count; i++) {
        view_add_word(&unit->outputs, NULL, outputs[i]);
        view_add_word(&unit->inputs, NULL, inputs[i]);
    }
    unit->outputs.count = unit->inputs.count = count;
}

static void show_state(view_unit *unit, const moviaxis *drive)
{
    unit->fault = drive->fault;
    if (drive->fault != 0 || drive->warning_reaction != REACTION_NONE) {
        unit->state = drive->fault != 0 ? "Fault" : "Fieldbus timeout";
        unit->health = HEALTH_FAULT;
    } else if (drive->shaft.command.powered) {
        unit->state = "Enabled";
        unit->health = HEALTH_GOOD;
    } else {
        unit->state = "Ready, not enabled";
    }
}

void view_xfp11a(sim_view *view, const movifb_xfp11a *card, uint16_t ident, moviaxis *drive)
{
    const movifb_drive *keypad = &card->parameters;
    view_fact(&view->identity, "Vendor", "SEW-EURODRIVE");
    view_fact(&view->identity, "Product", "MOVIAXIS, XFP11A");
    view_dp_slave(view, &card->slave, ident);
    view_sew_leds(view, movifb_xfp11a_get_leds(card));
    view->formats = sew_formats;
    uint32_t word_count = view_peek(keypad, INDEX_WORD_COUNT);
    view_unit *unit = view_add_unit(view, "MOVIAXIS", 0);
    show_words(unit, drive, word_count != 0 ? word_count : NAMED_WORDS);
    show_state(unit, drive);
    view_motor(unit, &drive->shaft);
    unit->keypad = keypad;
    unit->card_params = keypad->params;
    unit->drive_params = &drive->params;
}
