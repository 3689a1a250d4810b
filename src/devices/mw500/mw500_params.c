#include "mw500_params.h"

#include "../../core/drive_calls.h"
#include "../../core/integers.h"
#include "../../core/table.h"
#include "mw500_command.h"
#include "numbers.h"
#include "words.h"

#define WORD(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_U16, struct movifb_mw500_values, member), .name = (label)
#define SPEED(number, member, label)                                                               \
    .index = (number), MOVIFB_FIELD(MOVIFB_I16, struct movifb_mw500_values, member), .name = (label)
#define MAP(number, member, label)                                                                 \
    {                                                                                              \
        WORD(number, member, label), .flags = MOVIFB_SETTING, .maximum = 1199                      \
    }

static const movifb_param entries[] = {
    {WORD(P_ALARM, alarm, "Present alarm")},
    {WORD(P_FAULT, fault, "Present fault")},
    {WORD(P_ERROR_ACTION, error_action, "Action on a bus error"),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT, .maximum = 5, .initial = 1},
    {WORD(680, status, "Status word")},
    {SPEED(681, speed, "Speed in 13 bits")},
    {WORD(P_CONTROL, control, "Control word"), .flags = MOVIFB_WRITABLE},
    {SPEED(P_REFERENCE, reference, "Speed reference"), .flags = MOVIFB_WRITABLE},
    {WORD(740, bus_state, "Bus state")},
    {WORD(741, profile, "Data profile"), .flags = MOVIFB_SETTING, .maximum = 1, .initial = 1},
    MAP(742, read_map[0], "Input word 3"),
    MAP(743, read_map[1], "Input word 4"),
    MAP(744, read_map[2], "Input word 5"),
    MAP(745, read_map[3], "Input word 6"),
    MAP(746, read_map[4], "Input word 7"),
    MAP(747, read_map[5], "Input word 8"),
    MAP(750, write_map[0], "Output word 3"),
    MAP(751, write_map[1], "Output word 4"),
    MAP(752, write_map[2], "Output word 5"),
    MAP(753, write_map[3], "Output word 6"),
    MAP(754, write_map[4], "Output word 7"),
    MAP(755, write_map[5], "Output word 8"),
    {WORD(918, address, "Bus address"), .flags = MOVIFB_SETTING, .minimum = 1, .maximum = 126,
     .initial = 1},
    {WORD(922, telegram, "Process words"), .flags = MOVIFB_SETTING, .minimum = MW500_FIXED_WORDS,
     .maximum = MOVIFB_MW500_WORDS, .initial = MW500_FIXED_WORDS},
    {WORD(963, rate, "Bus rate")},
    {WORD(P_STW1, stw1, "PROFIdrive control word"), .flags = MOVIFB_WRITABLE},
    {WORD(968, zsw1, "PROFIdrive status word")},
};

static bool is_at_standstill(void *user)
{
    const movifb_mw500 *card = user;
    return !(card->values.status & MOVIFB_WEG_STATUS_RUNNING) && card->values.speed == 0;
}

static movifb_result check(void *user, const movifb_access *access)
{
    return !is_mw500_command(access->index) || movifb_mw500_may_command(user)
               ? MOVIFB_OK
               : MOVIFB_ERR_WRONG_STATE;
}

static void on_change(void *user, const movifb_access *access)
{
    movifb_mw500 *card = user;
    if (access->index == P_STW1 && (access->value & MOVIFB_STW1_CONTROL_BY_PLC)) {
        card->has_forced_off = false;
    }
    if (access->index == P_ERROR_ACTION) {
        movifb_mw500_obey_error_action(card);
    }
    if (is_mw500_command(access->index)) {
        movifb_mw500_note_command(card, access->index);
        movifb_mw500_command(card);
    }
}

static bool changes_command(const movifb_mw500 *card, const movifb_access *access)
{
    const movifb_params *own = &card->own_params;
    return is_mw500_command(access->index) &&
           access->value != movifb_params_get(own, movifb_params_find(own, access->index, 0));
}

static movifb_result access_from_bus(void *user, movifb_access *access)
{
    movifb_mw500 *card = user;
    movifb_result result = movifb_overlay_access(&card->own_params, card->drive, access);
    if (result == MOVIFB_ERR_WRONG_STATE && changes_command(card, access)) {
        movifb_mw500_refuse_command(card, card->asker);
    }
    return result;
}

static movifb_result access_from_keypad(void *user, movifb_access *access)
{
    bool writes = is_write(access->service) || access->service == MOVIFB_TRY_WRITE;
    return writes && is_mw500_command(access->index) ? MOVIFB_ERR_READ_ONLY
                                                     : access_from_bus(user, access);
}

movifb_result movifb_mw500_load_params(movifb_mw500 *card, const movifb_storage *storage)
{
    card->own_params = (movifb_params){
        .entries = entries,
        .count = MOVIFB_COUNT(entries),
        .values = &card->values,
        .storage = storage,
        .user = card,
        .is_inhibited = is_at_standstill,
        .check = check,
        .changed = on_change,
    };
    card->parameters = (movifb_drive){.user = card,
                                      .params = &card->own_params,
                                      .access = access_from_keypad,
                                      .access_limit_us = card->drive->access_limit_us};
    card->bus_side.access = access_from_bus;
    card->bus_side.access_limit_us = card->drive->access_limit_us;
    return movifb_params_load(&card->own_params);
}
