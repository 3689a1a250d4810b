#include "views.h"

enum {
    P_ALARM = 48,
    P_FAULT = 49,
    P_STATUS = 680,
    P_SPEED = 681,
    P_CONTROL = 684,
    P_REFERENCE = 685,
    P_FIRST_INPUT_MAP = 742,
    P_FIRST_OUTPUT_MAP = 750,
    P_WORD_COUNT = 922,
    P_STW1 = 967,
    P_ZSW1 = 968,
    FIXED_WORDS = 2
};

static const movifb_text error_actions[] = {{0, "None"},
                                            {1, "Ramp stop"},
                                            {2, "General disable"},
                                            {3, "Go local"},
                                            {4, "Go local, keep command"},
                                            {5, "Fault"}};
static const movifb_text bus_states[] = {
    {0, "Inactive"},       {1, "Start failed"}, {2, "Offline"}, {3, "Bad configuration"},
    {4, "Bad parameters"}, {5, "Clear"},        {6, "Online"}};
static const movifb_text profiles[] = {{0, "PROFIdrive"}, {1, "WEG"}};
static const movifb_text ramp_sources[] = {{SOURCE_SECOND_RAMP, "Second ramp"},
                                           {SOURCE_BUS_RAMP, "Bus"}};
static const movifb_text mode_sources[] = {{SOURCE_ALWAYS_REMOTE, "Always remote"},
                                           {SOURCE_BUS_MODE, "Bus"}};
static const movifb_text reference_sources[] = {{SOURCE_BUS_REFERENCE, "Bus"}};
static const movifb_text direction_sources[] = {{SOURCE_BUS_DIRECTION, "Bus"}};
static const movifb_text run_sources[] = {{SOURCE_BUS_RUN, "Bus"}};
static const movifb_text jog_sources[] = {{SOURCE_BUS_JOG, "Bus"}};

static const view_format formats[] = {
    VIEW_NAMED(105, 105, ramp_sources),      VIEW_NAMED(220, 220, mode_sources),
    VIEW_NAMED(221, 222, reference_sources), VIEW_NAMED(223, 223, direction_sources),
    VIEW_NAMED(224, 224, run_sources),       VIEW_NAMED(225, 225, jog_sources),
    VIEW_NAMED(226, 226, direction_sources), VIEW_NAMED(227, 227, run_sources),
    VIEW_NAMED(228, 228, jog_sources),       VIEW_CHOICES(313, 313, error_actions),
    VIEW_FORMAT(P_STATUS, P_STATUS, "hex"),  VIEW_FORMAT(P_CONTROL, P_CONTROL, "hex"),
    VIEW_CHOICES(740, 740, bus_states),      VIEW_CHOICES(741, 741, profiles),
    VIEW_FORMAT(P_STW1, P_ZSW1, "hex"),      {0}};

static const char *const control_bits[WORD_BITS] = {
    "Run",        "General enable", "Direction as reference", "Jog", "Remote", "Second ramp",
    "Quick stop", "Fault reset"};

static const char *const status_bits[WORD_BITS] = {
    [4] = "Quick stop", "Second ramp",    "Configuring",   "Alarm",
    "Running",          "General enable", "Forward",       "Jog",
    "Remote",           "Undervoltage",   "PID automatic", "Fault"};

static const char *const stw1_bits[WORD_BITS] = {"On",
                                                 "No coast stop",
                                                 "No quick stop",
                                                 "Enable operation",
                                                 "Enable ramp",
                                                 NULL,
                                                 "Enable setpoint",
                                                 "Acknowledge fault",
                                                 "Jog 1",
                                                 NULL,
                                                 "Control by PLC"};

static const char *const zsw1_bits[WORD_BITS] = {"Ready to switch on",
                                                 "Ready to operate",
                                                 "Operation enabled",
                                                 "Fault",
                                                 "No coast stop",
                                                 "No quick stop",
                                                 "Switching on inhibited",
                                                 "Warning",
                                                 NULL,
                                                 "Control requested",
                                                 "Speed reached"};

/* One direction of the cyclic data, by the parameters that hold it. */
typedef struct direction {
    const char *weg_name, *profidrive_name, *speed_name;
    const char *const *weg_bits, *const *profidrive_bits;
    uint16_t weg_word, profidrive_word, speed, first_map;
} direction;

static const direction outputs = {"Control word", "STW1", "Reference", control_bits,      stw1_bits,
                                  P_CONTROL,      P_STW1, P_REFERENCE, P_FIRST_OUTPUT_MAP};
static const direction inputs = {"Status word", "ZSW1", "Speed", status_bits,      zsw1_bits,
                                 P_STATUS,      P_ZSW1, P_SPEED, P_FIRST_INPUT_MAP};

static uint16_t peek_word(const movifb_mw500 *card, unsigned index)
{
    return (uint16_t)view_peek(&card->parameters, (uint16_t)index);
}

static void show_words(view_words *words, const direction *way, const movifb_mw500 *card,
                       const inverter_values *values, bool uses_profidrive)
{
    uint16_t speed = peek_word(card, way->speed);
    double hertz = (double)(int16_t)speed * values->rated_hertz / MOVIFB_WEG_NOMINAL;
    if (uses_profidrive) {
        view_add_word(words, way->profidrive_name, peek_word(card, way->profidrive_word))
            ->bit_names = way->profidrive_bits;
        speed =
            movifb_weg_speed_to_profidrive(speed, values->maximum_decihertz, values->rated_hertz);
    } else {
        view_add_word(words, way->weg_name, peek_word(card, way->weg_word))->bit_names =
            way->weg_bits;
    }
    view_reading(view_add_word(words, way->speed_name, speed), "%.1f Hz", hertz);
    for (unsigned i = FIXED_WORDS; i < peek_word(card, P_WORD_COUNT); i++) {
        uint16_t index = peek_word(card, way->first_map + i - FIXED_WORDS);
        if (index != 0) {
            view_reading(view_add_word(words, "Parameter", peek_word(card, index)), "P%04u", index);
        } else {
            view_add_word(words, "Not assigned", 0);
        }
    }
}

static void show_state(view_unit *unit, const movifb_mw500 *card)
{
    uint16_t status = peek_word(card, P_STATUS);
    if (status & MOVIFB_WEG_STATUS_FAULT) {
        unit->state = "Fault";
        unit->health = HEALTH_FAULT;
        unit->fault = peek_word(card, P_FAULT);
    } else if (status & MOVIFB_WEG_STATUS_ALARM) {
        unit->state = "Alarm";
        unit->health = HEALTH_WARNING;
        unit->fault = peek_word(card, P_ALARM);
    } else if (status & MOVIFB_WEG_STATUS_RUNNING) {
        unit->state = "Running";
        unit->health = HEALTH_GOOD;
    } else {
        unit->state = status & MOVIFB_WEG_STATUS_REMOTE ? "Ready, remote" : "Ready, local";
    }
}

void view_mw500(sim_view *view, const movifb_mw500 *card, uint16_t ident, const inverter *drive,
                bool uses_profidrive, uint16_t sent_reference)
{
    view_fact(&view->identity, "Vendor", "WEG");
    view_fact(&view->identity, "Product", "MW500");
    view_fact(&view->identity, "Profile", "%s", uses_profidrive ? "PROFIdrive" : "WEG");
    view_dp_slave(view, &card->slave, ident);
    view->formats = formats;
    view->numbers_are_indexes = true;
    view_unit *unit = view_add_unit(view, "MW500", 0);
    show_words(&unit->outputs, &outputs, card, &drive->values, uses_profidrive);
    show_words(&unit->inputs, &inputs, card, &drive->values, uses_profidrive);
    if (uses_profidrive) {
        /* The card keeps this word only in WEG's coarser scale. */
        view_word *reference = &unit->outputs.items[1];
        reference->value = sent_reference;
        view_reading(reference, "%.1f Hz",
                     (int16_t)reference->value * (drive->values.maximum_decihertz / 10.0) /
                         MOVIFB_PROFIDRIVE_NOMINAL);
    }
    show_state(unit, card);
    view_motor(unit, &drive->shaft);
    unit->keypad = &card->parameters;
    unit->card_params = card->parameters.params;
    unit->drive_params = &drive->params;
}
