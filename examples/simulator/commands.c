#include "commands.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "cable.h"
#include "device.h"

enum {
    MOST_DELAY_MS = 60000,
    MOST_LOST_REPLIES = 1000000
};

const command_form command_forms[] = {
    [COMMAND_FAULT] = {"fault", " NUMBER|NAME [ADDR]", "fault"},
    [COMMAND_RESET] = {"reset", " [ADDR]", NULL},
    [COMMAND_RUN] = {"run", " RPM [ADDR]", "rpm"},
    [COMMAND_STOP] = {"stop", " [ADDR]", NULL},
    [COMMAND_REMOTE] = {"remote", " [ADDR]", NULL},
    [COMMAND_OFFLINE] = {"offline", " ADDR", NULL},
    [COMMAND_ONLINE] = {"online", " ADDR", NULL},
    [COMMAND_AUTOSETUP] = {"autosetup", "", NULL},
    [COMMAND_CUT] = {"cut", " [STATION]", NULL},
    [COMMAND_MEND] = {"mend", " [STATION]", NULL},
    [COMMAND_DELAY] = {"delay", " MS [STATION]", "ms"},
    [COMMAND_LOSE] = {"lose", " COUNT [STATION]", "count"},
    [COMMAND_POWER] = {"power", " off|on|cycle [STATION]", "power"},
    {0},
};

static const sim_device *the_device(void)
{
    return station_at(0)->options->device;
}

static bool is_for_device(command_kind kind)
{
    return kind <= COMMAND_AUTOSETUP;
}

static bool is_for_motor(command_kind kind)
{
    return kind >= COMMAND_RUN && kind <= COMMAND_REMOTE;
}

bool command_takes_sbus_address(command_kind kind)
{
    return is_for_device(kind) && (the_device()->is_gateway || station_count() == 1);
}

static const sim_fault *faults_for(const sim_command *command)
{
    return faults_at(the_device(), command->address);
}

/* --- Reading */

static const char *read_rpm(sim_command *command, const char *chars)
{
    int64_t rpm = 0;
    bool is_number = parse_number(chars, INT32_MIN, INT32_MAX, &rpm);
    command->rpm = (double)rpm;
    return is_number ? NULL : "the speed must be a whole number of rpm, negative for reverse";
}

static const char *read_amount(sim_command *command, const char *chars, int64_t most,
                               const char *problem)
{
    int64_t amount = 0;
    bool fits = parse_number(chars, 0, most, &amount);
    command->amount = (uint32_t)amount;
    return fits ? NULL : problem;
}

static const char *read_power(sim_command *command, const char *chars)
{
    static const char *const names[] = {
        [POWER_OFF] = "off", [POWER_ON] = "on", [POWER_CYCLE] = "cycle"};
    for (size_t i = 0; i < MOVIFB_COUNT(names); i++) {
        if (strcasecmp(chars, names[i]) == 0) {
            command->power = (power_change)i;
            return NULL;
        }
    }
    return "the power must be off, on or cycle";
}

const char *command_read_argument(sim_command *command, const char *chars)
{
    switch (command->kind) {
    case COMMAND_FAULT:
        return fault_parse(faults_for(command), chars, &command->fault);
    case COMMAND_RUN:
        return read_rpm(command, chars);
    case COMMAND_DELAY:
        return read_amount(command, chars, MOST_DELAY_MS,
                           "the delay must be a number from 0 to 60000 ms");
    case COMMAND_LOSE:
        return read_amount(command, chars, MOST_LOST_REPLIES,
                           "the count must be a number from 0 to 1000000");
    default:
        return read_power(command, chars);
    }
}

/* --- Checking */

/* Without an address, a gateway's command is for all of its motors. */
static bool is_meant(const view_unit *unit, const sim_command *command)
{
    return unit->has_motor && (command->address == 0 || unit->address == command->address);
}

static void check_motors(const sim_station *station, const sim_command *command, text *problem)
{
    const sim_view *view = station_view(station);
    bool has_motor = false;
    for (const view_unit *unit = view->units; unit != view->units + view->unit_count; unit++) {
        has_motor |= is_meant(unit, command);
        if (!is_meant(unit, command) || command->kind != COMMAND_RUN ||
            (!unit->is_blocked && fabs(command->rpm) <= unit->limit_rpm)) {
            continue;
        }
        if (unit->address != 0) {
            text_add(problem, "drive %u: ", unit->address);
        }
        if (unit->is_blocked) {
            text_add(problem, "the drive has a fault: reset it first");
        } else {
            text_add(problem, "the speed is too high: the limit is %g rpm", unit->limit_rpm);
        }
        return;
    }
    if (!has_motor) {
        text_add(problem, "%s",
                 command->address != 0 ? "no virtual drive has this address"
                                       : "only virtual drives have local control");
    }
}

static const char *check_device(const sim_command *command)
{
    bool needs_gateway = command->address != 0 ||
                         (command->kind >= COMMAND_OFFLINE && command->kind <= COMMAND_AUTOSETUP);
    if (needs_gateway && !the_device()->is_gateway) {
        return "only the gateway has SBus drives";
    }
    if (command->address != 0 && !is_for_device(command->kind)) {
        return "this command is for a whole station, not for an SBus drive";
    }
    if (command->kind == COMMAND_DELAY && command->amount != 0 &&
        (station_at(0)->options->given & OPTION_ECHO)) {
        return "with --echo, the echo of a late reply would pass for a request";
    }
    return NULL;
}

static bool takes(const sim_station *station, const sim_command *command)
{
    return station->phase != STATION_OFF || !is_for_device(command->kind);
}

static const char *check_stations(sim_station *first, size_t count, const sim_command *command)
{
    static text problem;
    bool is_taken = false;
    for (const sim_station *station = first; station != first + count; station++) {
        text cause = {0};
        is_taken |= takes(station, command);
        if (takes(station, command) && is_for_motor(command->kind)) {
            check_motors(station, command, &cause);
        }
        if (cause.length != 0) {
            problem.length = 0;
            text_add(&problem, "%s%s", station->subject, cause.chars);
            return problem.chars;
        }
    }
    return is_taken ? NULL : "the power is off";
}

/* --- Running */

static void command_motors(sim_station *station, const sim_command *command)
{
    const sim_view *view = station_view(station);
    for (const view_unit *unit = view->units; unit != view->units + view->unit_count; unit++) {
        if (is_meant(unit, command)) {
            sim_command own = *command;
            own.address = unit->address;
            the_device()->run(station->instance, &own);
        }
    }
}

static const char *switch_power(sim_station *station, power_change change)
{
    if (change != POWER_ON) {
        station->phase = STATION_OFF;
        cable_follow_change();
    }
    bool fails = change != POWER_OFF && station->phase == STATION_OFF &&
                 station_switch_on(station) != EXIT_SUCCESS;
    return fails ? "the device does not start" : NULL;
}

static const char *apply(sim_station *station, const sim_command *command)
{
    sim_cable *cable = &station->cable;
    if (is_for_motor(command->kind)) {
        command_motors(station, command);
    } else if (is_for_device(command->kind)) {
        return the_device()->run(station->instance, command);
    } else if (command->kind == COMMAND_POWER) {
        return switch_power(station, command->power);
    } else if (command->kind == COMMAND_DELAY) {
        cable->delay_ms = command->amount;
        cable_follow_change();
    } else if (command->kind == COMMAND_LOSE) {
        cable->replies_to_lose = command->amount;
    } else {
        cable->is_cut = command->kind == COMMAND_CUT;
        cable_follow_change();
    }
    return NULL;
}

static void describe(text *event, const sim_command *command)
{
    static const char *const plain[] = {
        [COMMAND_RESET] = "the fault was reset",    [COMMAND_STOP] = "local control: stop",
        [COMMAND_REMOTE] = "the bus has control",   [COMMAND_OFFLINE] = "unplugged from the SBus",
        [COMMAND_ONLINE] = "plugged into the SBus", [COMMAND_AUTOSETUP] = "autosetup was started",
        [COMMAND_CUT] = "the cable is cut",         [COMMAND_MEND] = "the cable is mended",
    };
    static const char *const power[] = {
        [POWER_OFF] = "is off", [POWER_ON] = "is on", [POWER_CYCLE] = "went off and on"};
    const char *name = fault_name(faults_for(command), command->fault);
    if (command->kind == COMMAND_FAULT) {
        text_add(event, "fault %u was raised%s%s", command->fault, name != NULL ? ": " : "",
                 name != NULL ? name : "");
    } else if (command->kind == COMMAND_RUN) {
        text_add(event, "local control: run at %.0f rpm", command->rpm);
    } else if (command->kind == COMMAND_DELAY) {
        text_add(event, "replies are %u ms late", command->amount);
    } else if (command->kind == COMMAND_LOSE) {
        text_add(event, "replies to lose: %u", command->amount);
    } else if (command->kind == COMMAND_POWER) {
        text_add(event, "the power %s", power[command->power]);
    } else {
        text_add(event, "%s", plain[command->kind]);
    }
}

static void log_command(const sim_station *station, const sim_command *command)
{
    text event = {0};
    if (station != NULL) {
        text_add(&event, "%s", station->subject);
    } else if (station_count() > 1) {
        text_add(&event, "every station: ");
    }
    if (command->address != 0) {
        text_add(&event, "drive %u: ", command->address);
    }
    describe(&event, command);
    log_event("%s", event.chars);
}

/* A device may refuse only when asked. Those before it have obeyed, so that is logged. */
static const char *refuse_midway(const sim_station *first, const sim_station *refuser,
                                 const sim_command *command, const char *cause)
{
    static text problem;
    for (const sim_station *station = first; station != refuser; station++) {
        if (takes(station, command)) {
            log_command(station, command);
        }
    }
    problem.length = 0;
    text_add(&problem, "%s%s", refuser->subject, cause);
    return problem.chars;
}

const char *command_run(sim_station *station, const sim_command *command)
{
    sim_station *first = station != NULL ? station : station_at(0);
    size_t count = station != NULL ? 1 : station_count();
    const char *problem = check_device(command);
    if (problem == NULL) {
        problem = check_stations(first, count, command);
    }
    for (sim_station *next = first; problem == NULL && next != first + count; next++) {
        log_about(next->subject);
        problem = takes(next, command) ? apply(next, command) : NULL;
        log_about("");
        if (problem != NULL) {
            return refuse_midway(first, next, command, problem);
        }
    }
    if (problem == NULL) {
        log_command(station, command);
    }
    return problem;
}
