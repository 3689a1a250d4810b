/* The SYNC counter, start values, period and window: 1019, 1800.6, 1006 and 1007. */
#include "emergencies.h"
#include "link.h"
#include "nmt.h"
#include "objects.h"
#include "options.h"
#include "outputs.h"
#include "pdo.h"
#include "pdo_records.h"
#include "rpdos.h"
#include "states.h"
#include "sync_calls.h"

/* One and a half of these are the longest that a timer measures. */
#define LONGEST_PERIOD_US (LONGEST_US / 3 * 2)

#define EMCY_MISSING_SYNC 0x8100U
#define EMCY_SYNC_LENGTH  0x8240U

enum {
    HIGHEST_COUNT = 240,
    SYNCS_BEFORE_START = 0xFF /* the SYNC that is being taken makes this 0, which sends nothing */
};

/* --- A SYNC */

static bool claims_long_frame(const movifb_canopen_sync *sync, uint32_t id)
{
    return sync->last_count != 0 && first_rpdo(&sync->option.node->rpdos, id) == NULL;
}

static void start_period(movifb_canopen_sync *sync)
{
    movifb_can_timer_start_us(&sync->period, &sync->option.node->link,
                              sync->period_us + sync->period_us / 2);
}

/* A TPDO with a start value is first sent at the SYNC that carries it. */
static void await_start_values(const movifb_canopen_tpdos *tpdos, uint8_t count)
{
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        if (pdo->sync_start != 0 && !pdo->has_met_start && is_cyclic(pdo)) {
            pdo->has_met_start = count == pdo->sync_start;
            pdo->syncs = (uint8_t)(pdo->has_met_start ? pdo->type - 1 : SYNCS_BEFORE_START);
        }
    }
}

static bool take(movifb_canopen_sync *sync, const movifb_can_frame *frame)
{
    movifb_canopen_node *node = sync->option.node;
    movifb_canopen_link *link = &node->link;
    if (node->state == MOVIFB_NMT_STOPPED) {
        return false;
    }
    sync->has_bad_length = sync->last_count != 0 && frame->length != 1;
    movifb_emergencies_set(&node->emergencies, &sync->bad_length, sync->has_bad_length);
    if (sync->has_bad_length) {
        return false;
    }
    link->needs_poll |= sync->period.state == TIMER_EXPIRED;
    start_period(sync);
    movifb_can_timer_count_from_arrival(&sync->period, link);
    movifb_can_timer_start_us(&sync->window, link, sync->window_us);
    movifb_can_timer_count_from_arrival(&sync->window, link);
    if (sync->last_count != 0) {
        await_start_values(&node->tpdos, frame->data[0]);
    }
    return true;
}

/* --- Between two */

static bool is_open(const movifb_canopen_sync *sync)
{
    const movifb_port *port = sync->option.node->link.port;
    uint32_t overdue_us = port_now_us(port) - sync->window.due_us;
    bool is_late = sync->window.state == TIMER_EXPIRED && overdue_us >= port_input_age_us(port);
    return !is_late && sync->period.state != TIMER_EXPIRED;
}

static void drop_unsent_tpdos(const movifb_canopen_tpdos *tpdos)
{
    for (movifb_canopen_pdo *pdo = tpdos->first; pdo != tpdos->end; pdo++) {
        if (pdo->is_due && is_synchronous(pdo)) {
            pdo->is_due = pdo->is_sampled = false; /* so a change still counts at the next SYNC */
        }
    }
}

static bool has_synchronous_rpdo(const movifb_canopen_rpdos *rpdos)
{
    for (const movifb_canopen_pdo *pdo = rpdos->first; pdo != rpdos->end; pdo++) {
        if (carries_data(pdo) && is_synchronous(pdo)) {
            return true;
        }
    }
    return false;
}

static void watch(movifb_canopen_sync *sync)
{
    movifb_canopen_node *node = sync->option.node;
    if (node->state == MOVIFB_NMT_STOPPED) {
        sync->period.state = sync->window.state = TIMER_OFF;
    }
    if (movifb_can_timer_runs_out(&sync->window, &node->link)) {
        drop_unsent_tpdos(&node->tpdos);
    }
    if (sync->window.state == TIMER_EXPIRED) {
        age_us(&sync->window.due_us, node->link.polled_us);
    }
    /* Without SYNC, no stop in such an RPDO would get through. */
    if (movifb_can_timer_runs_out(&sync->period, &node->link) && is_operational(node) &&
        has_synchronous_rpdo(&node->rpdos)) {
        movifb_can_outputs_lose(&node->outputs, node->config->hold_outputs);
    }
    movifb_emergencies_set(&node->emergencies, &sync->missing, sync->period.state == TIMER_EXPIRED);
    movifb_emergencies_set(&node->emergencies, &sync->bad_length, sync->has_bad_length);
}

/* --- The objects */

static uint32_t write_period(movifb_canopen_sync *sync, uint32_t period_us)
{
    bool is_running = are_in_force(&sync->option.node->outputs);
    if (period_us > LONGEST_PERIOD_US) {
        return MOVIFB_ABORT_TOO_HIGH;
    }
    if (!is_running) {
        sync->period_us = period_us;
        sync->period.state = TIMER_OFF;
    } else if (period_us != sync->period_us) {
        sync->period_us = period_us;
        start_period(sync); /* a running motor cannot wait for a first SYNC */
    }
    return ACCEPTED;
}

static uint32_t write_window(movifb_canopen_sync *sync, uint32_t window_us)
{
    if (window_us > LONGEST_US) {
        return MOVIFB_ABORT_TOO_HIGH;
    }
    if (window_us != sync->window_us) {
        sync->window_us = window_us;
        sync->window.state = TIMER_OFF;
    }
    return ACCEPTED;
}

static uint32_t write_counter(movifb_canopen_sync *sync, uint32_t last_count)
{
    if (last_count == 1 || last_count > HIGHEST_COUNT) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    if (last_count != sync->last_count && sync->period_us != 0) {
        return MOVIFB_ABORT_WRONG_STATE;
    }
    sync->last_count = (uint8_t)last_count;
    return ACCEPTED;
}

static uint32_t on_tpdo_record(movifb_canopen_pdo *pdo, movifb_canopen_object *object)
{
    if (object->subindex == 0) {
        return object_is_count(object, PDO_SYNC_START);
    }
    if (object->subindex != PDO_SYNC_START) {
        return MOVIFB_CANOPEN_PASS;
    }
    if (!object->is_write) {
        return movifb_object_is_entry(object, pdo->sync_start, 1, READ_WRITE);
    }
    if (object->value != pdo->sync_start && (object->value > HIGHEST_COUNT || is_valid_pdo(pdo))) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    pdo->sync_start = (uint8_t)object->value;
    return ACCEPTED;
}

static uint32_t serve(movifb_canopen_sync *sync, movifb_canopen_object *object)
{
    movifb_canopen_pdo *pdo = movifb_pdo_at(sync->option.node->config, object->index);
    switch (object->index) {
    case INDEX_SYNC_PERIOD:
        return object->is_write ? write_period(sync, object->value)
                                : movifb_object_is_variable(object, sync->period_us, 4, READ_WRITE);
    case INDEX_SYNC_WINDOW:
        return object->is_write ? write_window(sync, object->value)
                                : movifb_object_is_variable(object, sync->window_us, 4, READ_WRITE);
    case INDEX_SYNC_COUNTER:
        return object->is_write
                   ? write_counter(sync, object->value)
                   : movifb_object_is_variable(object, sync->last_count, 1, READ_WRITE);
    default:
        return pdo != NULL && pdo->is_tpdo && !(object->index & MAPPING_OFFSET)
                   ? on_tpdo_record(pdo, object)
                   : MOVIFB_CANOPEN_PASS;
    }
}

static uint32_t on_object(movifb_canopen_option *option, movifb_canopen_object *object)
{
    movifb_canopen_sync *sync = (movifb_canopen_sync *)option;
    uint32_t outcome = serve(sync, object);
    option->node->rpdos.are_timed = sync->period_us != 0 || sync->window_us != 0;
    return outcome;
}

static void on_reset(movifb_canopen_option *option)
{
    movifb_canopen_sync *sync = (movifb_canopen_sync *)option;
    withdraw_error(&option->node->emergencies, &sync->missing);
    withdraw_error(&option->node->emergencies, &sync->bad_length);
    sync->period_us = sync->window_us = 0;
    sync->period.state = sync->window.state = TIMER_OFF;
    sync->last_count = 0;
    sync->has_bad_length = option->node->rpdos.are_timed = false;
}

void movifb_canopen_add_sync(movifb_canopen_node *node, movifb_canopen_sync *sync)
{
    static const movifb_canopen_option_calls option_calls = {.on_object = on_object,
                                                             .on_reset = on_reset};
    static const struct movifb_canopen_sync_calls calls = {
        .claims_long_frame = claims_long_frame, .take = take, .is_open = is_open, .watch = watch};
    *sync = (movifb_canopen_sync){
        .calls = &calls,
        .missing.emcy = {.code = EMCY_MISSING_SYNC, .error_register = MOVIFB_CANOPEN_COMMUNICATION},
        .bad_length.emcy = {.code = EMCY_SYNC_LENGTH,
                            .error_register = MOVIFB_CANOPEN_COMMUNICATION}};
    attach_option(node, &sync->option, &option_calls);
    node->sync = sync;
    movifb_nmt_reset_communication(node);
}
