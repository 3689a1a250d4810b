#include "error_control.h"

#include "link.h"
#include "news.h"
#include "objects.h"
#include "wire.h"

static uint32_t node_of(uint32_t entry)
{
    return entry >> 16;
}

static uint16_t time_ms_of(uint32_t entry)
{
    return (uint16_t)entry;
}

void movifb_error_control_reset(movifb_canopen_error_control *control)
{
    *control = (movifb_canopen_error_control){.link = control->link,
                                              .consumers = control->consumers,
                                              .consumer_count = control->consumer_count};
    for (unsigned i = 0; i < control->consumer_count; i++) {
        control->consumers[i] = (movifb_canopen_consumer){0};
    }
    control->link->mutes |= MUTED_UNTIL_BOOT_UP;
}

/* A life time can be longer than the clock's range, so it is counted in guard times. */
static void restart_life_time(movifb_canopen_error_control *control)
{
    bool is_on = control->life_factor != 0 && control->heartbeat_ms == 0;
    control->life_left = control->life_factor;
    movifb_can_timer_start_ms(&control->life, control->link, is_on ? control->guard_ms : 0);
}

static movifb_canopen_consumer *consumer_of(const movifb_canopen_error_control *control,
                                            uint32_t node_id)
{
    for (unsigned i = 0; i < control->consumer_count; i++) {
        uint32_t entry = control->consumers[i].entry;
        if (node_of(entry) == node_id && time_ms_of(entry) != 0) {
            return &control->consumers[i];
        }
    }
    return NULL;
}

static error_control_frame on_state(movifb_canopen_error_control *control, uint32_t node_id,
                                    uint8_t state, bool is_running)
{
    movifb_canopen_consumer *consumer = consumer_of(control, node_id);
    if (consumer == NULL) {
        return NOT_FOR_THIS_NODE;
    }
    if (state != MOVIFB_NMT_BOOT_UP) {
        movifb_can_timer_start_ms(&consumer->timer, control->link, time_ms_of(consumer->entry));
        movifb_can_timer_count_from_arrival(&consumer->timer, control->link);
        control->link->needs_poll = true;
        return HEARD_HEARTBEAT;
    }
    if (consumer->timer.state == TIMER_OFF && !is_running) {
        return NOT_FOR_THIS_NODE;
    }
    /* A node that boots has lost whatever it was doing, so its time is up. */
    consumer->timer.state = TIMER_RUNNING;
    consumer->timer.due_us = control->link->polled_us;
    return NEEDS_POLL_AT_ONCE;
}

error_control_frame movifb_error_control_receive(movifb_canopen_error_control *control,
                                                 const movifb_can_frame *frame, bool is_running)
{
    uint32_t node_id = frame->id - MOVIFB_CANOPEN_ERROR_CONTROL;
    if (node_id <= NODE_ID_MASK && is_data_frame(frame, 1)) {
        return on_state(control, node_id, frame->data[0], is_running);
    }
    bool is_guard_request = frame->remote && frame->length <= 1;
    if (!is_guard_request || node_id != control->link->node_id || control->heartbeat_ms != 0) {
        return NOT_FOR_THIS_NODE;
    }
    control->owes_state = true;
    restart_life_time(control);
    movifb_can_timer_count_from_arrival(&control->life, control->link);
    return NEEDS_POLL_AT_ONCE;
}

/* Runs a timer on from when it ran out, so that a late poll does not shift it. */
static void extend(movifb_canopen_timer *timer, uint32_t time_us)
{
    timer->due_us += time_us;
    timer->state = TIMER_RUNNING;
}

static void run_heartbeat(movifb_canopen_error_control *control)
{
    while (movifb_can_timer_runs_out(&control->heartbeat, control->link)) {
        uint32_t period_us = control->heartbeat_ms * US_PER_MS;
        uint32_t missed = (control->link->polled_us - control->heartbeat.due_us) / period_us;
        extend(&control->heartbeat, (missed + 1) * period_us);
        control->owes_state = true;
    }
}

static bool life_time_runs_out(movifb_canopen_error_control *control)
{
    while (movifb_can_timer_runs_out(&control->life, control->link)) {
        if (control->life_left <= 1) {
            return true;
        }
        control->life_left--;
        extend(&control->life, control->guard_ms * US_PER_MS);
    }
    return false;
}

static unsigned news_of(const movifb_canopen_timer *watch, bool has_just_run_out)
{
    return (watch->state != TIMER_OFF ? NEWS_WATCHING : 0U) |
           (watch->state == TIMER_EXPIRED ? NEWS_SILENCE : 0U) |
           (has_just_run_out ? NEWS_JUST_LOST : 0U);
}

unsigned movifb_error_control_poll(movifb_canopen_error_control *control)
{
    run_heartbeat(control);
    unsigned news = news_of(&control->life, life_time_runs_out(control));
    for (unsigned i = 0; i < control->consumer_count; i++) {
        movifb_canopen_timer *watch = &control->consumers[i].timer;
        if (watch->state != TIMER_OFF) {
            news |= news_of(watch, movifb_can_timer_runs_out(watch, control->link));
        }
    }
    return news;
}

unsigned movifb_error_control_longest_ms(const movifb_canopen_error_control *control)
{
    unsigned longest_ms = 0;
    for (unsigned i = 0; i < control->consumer_count; i++) {
        uint32_t entry = control->consumers[i].entry;
        if (is_consuming(entry) && time_ms_of(entry) > longest_ms) {
            longest_ms = time_ms_of(entry);
        }
    }
    return longest_ms;
}

static bool send_byte(movifb_canopen_link *link, unsigned byte)
{
    const movifb_can_frame frame = {.id = (uint32_t)MOVIFB_CANOPEN_ERROR_CONTROL + link->node_id,
                                    .data = {(uint8_t)byte},
                                    .length = 1};
    return movifb_can_link_send(link, &frame);
}

void movifb_error_control_send_boot_up(movifb_canopen_error_control *control)
{
    movifb_canopen_link *link = control->link;
    if (link->mutes == MUTED_UNTIL_BOOT_UP) {
        link->mutes = 0; /* or it would hold itself back */
        link->mutes = send_byte(link, MOVIFB_NMT_BOOT_UP) ? 0 : MUTED_UNTIL_BOOT_UP;
    }
}

void movifb_error_control_send_state(movifb_canopen_error_control *control, uint8_t state)
{
    unsigned toggles = control->heartbeat_ms == 0 ? GUARD_TOGGLE : 0;
    if (control->owes_state &&
        send_byte(control->link, state | (control->guard_toggle & toggles))) {
        control->guard_toggle = (uint8_t)(control->guard_toggle ^ toggles);
        control->owes_state = false;
    }
}

static uint32_t describe_consumers(const movifb_canopen_error_control *control,
                                   movifb_canopen_object *object)
{
    unsigned subindex = object->subindex;
    if (control->consumer_count == 0) {
        return MOVIFB_ABORT_NO_OBJECT;
    }
    if (subindex == 0) {
        return object_is_count(object, control->consumer_count);
    }
    if (subindex > control->consumer_count) {
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
    return movifb_object_is_entry(object, control->consumers[subindex - 1].entry, 4, READ_WRITE);
}

uint32_t movifb_error_control_describe(const movifb_canopen_error_control *control,
                                       movifb_canopen_object *object)
{
    switch (object->index) {
    case INDEX_GUARD_TIME:
        return movifb_object_is_variable(object, control->guard_ms, 2, READ_WRITE);
    case INDEX_LIFE_FACTOR:
        return movifb_object_is_variable(object, control->life_factor, 1, READ_WRITE);
    case INDEX_HEARTBEAT:
        return movifb_object_is_variable(object, control->heartbeat_ms, 2, READ_WRITE);
    default:
        return describe_consumers(control, object);
    }
}

static uint32_t write_consumer(movifb_canopen_error_control *control,
                               movifb_canopen_consumer *consumer, uint32_t entry, bool is_running)
{
    const movifb_canopen_consumer *present = consumer_of(control, node_of(entry));
    if (node_of(entry) > UINT8_MAX) {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    if (is_consuming(entry) && present != NULL && present != consumer) {
        return MOVIFB_ABORT_INCOMPATIBLE;
    }
    bool starts = is_consuming(entry) && (consumer->timer.has_begun || is_running);
    consumer->entry = entry;
    movifb_can_timer_start_ms(&consumer->timer, control->link, starts ? time_ms_of(entry) : 0U);
    return ACCEPTED;
}

uint32_t movifb_error_control_write(movifb_canopen_error_control *control,
                                    const movifb_canopen_object *object, bool is_running)
{
    switch (object->index) {
    case INDEX_GUARD_TIME:
        control->guard_ms = (uint16_t)object->value;
        break;
    case INDEX_LIFE_FACTOR:
        control->life_factor = (uint8_t)object->value;
        break;
    case INDEX_HEARTBEAT:
        control->heartbeat_ms = (uint16_t)object->value;
        control->owes_state = false; /* an unsent beat must not become a guard answer */
        movifb_can_timer_start_ms(&control->heartbeat, control->link, control->heartbeat_ms);
        break;
    default:
        return write_consumer(control, &control->consumers[object->subindex - 1], object->value,
                              is_running);
    }
    if (control->life.has_begun || is_running) {
        restart_life_time(control);
    }
    return ACCEPTED;
}
