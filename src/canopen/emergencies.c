#include "emergencies.h"

#include <string.h>

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "link.h"
#include "news.h"
#include "objects.h"
#include "wire.h"

#define US_PER_100US UINT32_C(100)

static const struct own_error {
    uint16_t code;
    uint8_t cause, error_register;
} own_errors[] = {
    {0x8110, NEWS_OVERRUN, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8120, NEWS_PASSIVE, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8130, NEWS_SILENCE, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8140, NEWS_WAS_BUS_OFF, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8210, NEWS_SHORT_RPDO, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8250, NEWS_LATE_RPDO, MOVIFB_CANOPEN_COMMUNICATION},
    {0x8200, NEWS_DROPPED_OUTPUTS, MOVIFB_CANOPEN_COMMUNICATION},
    {0x6320, NEWS_REFUSED_VALUE, 0},
};

/* Each bit counts its causes, so it stays set until the last one has gone. */
static void count_cause(movifb_canopen_emergencies *emergencies, unsigned bits, int step)
{
    unsigned error_register = 0;
    for (unsigned bit = 0; bit < sizeof emergencies->causes_of_bit; bit++) {
        uint8_t *causes = &emergencies->causes_of_bit[bit];
        if (bits >> bit & 1) {
            *causes = (uint8_t)(*causes + step);
        }
        if (*causes != 0) {
            error_register |= 1U << bit;
        }
    }
    *emergencies->error_register = (uint8_t)error_register;
}

static void remember(movifb_canopen_emergencies *emergencies, const movifb_emcy *emcy)
{
    uint32_t entry = (uint32_t)get_le16(emcy->data) << 16 | emcy->code;
    if (emergencies->history_count < emergencies->history_length) {
        emergencies->history_count++;
    }
    for (unsigned i = 0; i < emergencies->history_count; i++) {
        uint32_t older = emergencies->history[i];
        emergencies->history[i] = entry;
        entry = older;
    }
}

/* Returns whether it has queued an emergency. */
static bool set_error(movifb_canopen_emergencies *emergencies, movifb_canopen_error *error,
                      bool is_present)
{
    const movifb_emcy *emcy = &error->emcy;
    if (error->is_present != is_present) {
        error->is_present = is_present;
        count_cause(emergencies, emcy->error_register | (unsigned)MOVIFB_CANOPEN_ANY_ERROR,
                    is_present ? 1 : -1);
        if (is_present) {
            remember(emergencies, emcy);
        }
    }
    if (error->is_announced == is_present || emergencies->queued == MOVIFB_CANOPEN_QUEUED_EMCYS) {
        return false;
    }
    unsigned position = (unsigned)emergencies->oldest + emergencies->queued++;
    uint8_t *bytes = emergencies->queue[position % MOVIFB_CANOPEN_QUEUED_EMCYS];
    error->is_announced = is_present;
    put_le16(bytes, is_present ? emcy->code : 0);
    bytes[2] = *emergencies->error_register;
    movifb_copy(bytes + 3, emcy->data, sizeof emcy->data);
    return true;
}

movifb_result movifb_emergencies_set(movifb_canopen_emergencies *emergencies,
                                     movifb_canopen_error *error, bool is_present)
{
    if (set_error(emergencies, error, is_present)) {
        emergencies->link->needs_poll = true;
    }
    return error->is_announced == is_present ? MOVIFB_OK : MOVIFB_ERR_BUSY;
}

static void set_own_errors(movifb_canopen_emergencies *emergencies, uint8_t causes)
{
    unsigned announced = 0;
    if (causes == emergencies->present_causes && causes == emergencies->announced_causes) {
        return;
    }
    for (const struct own_error *own = own_errors; own != own_errors + MOVIFB_COUNT(own_errors);
         own++) {
        movifb_canopen_error error = {
            .emcy = {.code = own->code, .error_register = own->error_register},
            .is_present = (emergencies->present_causes & own->cause) != 0,
            .is_announced = (emergencies->announced_causes & own->cause) != 0};
        set_error(emergencies, &error, (causes & own->cause) != 0);
        announced |= error.is_announced ? own->cause : 0U;
    }
    emergencies->present_causes = causes;
    emergencies->announced_causes = (uint8_t)announced;
}

/* Returns whether the queue has more room now. */
static bool send_oldest(movifb_canopen_emergencies *emergencies, bool may_send)
{
    if (emergencies->queued == 0) {
        return false;
    }
    if (!(emergencies->id & MOVIFB_CANOPEN_INVALID)) {
        movifb_can_frame frame = {.id = emergencies->id, .length = FRAME_BYTES};
        memcpy(frame.data, emergencies->queue[emergencies->oldest], FRAME_BYTES);
        if (!may_send || emergencies->inhibit.state == TIMER_RUNNING ||
            !movifb_can_link_send(emergencies->link, &frame)) {
            return false;
        }
        movifb_can_timer_start_us(&emergencies->inhibit, emergencies->link,
                                  emergencies->inhibit_100us * US_PER_100US);
    }
    emergencies->oldest = (emergencies->oldest + 1U) % MOVIFB_CANOPEN_QUEUED_EMCYS;
    emergencies->queued--;
    return true;
}

void movifb_emergencies_poll(movifb_canopen_emergencies *emergencies, uint8_t causes, bool may_send)
{
    movifb_can_timer_runs_out(&emergencies->inhibit, emergencies->link);
    do {
        set_own_errors(emergencies, causes);
    } while (send_oldest(emergencies, may_send));
}

void movifb_emergencies_reset(movifb_canopen_emergencies *emergencies)
{
    set_own_errors(emergencies, 0);
    emergencies->queued = emergencies->history_count = emergencies->announced_causes = 0;
    emergencies->id = (uint32_t)MOVIFB_CANOPEN_EMCY + emergencies->link->node_id;
    emergencies->inhibit_100us = 0;
    emergencies->inhibit.state = TIMER_OFF;
}

static uint32_t describe_history(const movifb_canopen_emergencies *emergencies,
                                 movifb_canopen_object *object)
{
    unsigned subindex = object->subindex;
    if (emergencies->history_length == 0) {
        return MOVIFB_ABORT_NO_OBJECT;
    }
    if (subindex == 0) {
        return movifb_object_is_entry(object, emergencies->history_count, 1, READ_WRITE);
    }
    if (subindex > emergencies->history_length) {
        return MOVIFB_ABORT_NO_SUBINDEX;
    }
    bool has_entry = subindex <= emergencies->history_count;
    movifb_object_is_entry(object, has_entry ? emergencies->history[subindex - 1] : 0, 4,
                           MOVIFB_OBJECT_LIVE);
    return has_entry ? ACCEPTED : ABORT_NO_DATA;
}

uint32_t movifb_emergencies_describe(const movifb_canopen_emergencies *emergencies,
                                     movifb_canopen_object *object)
{
    switch (object->index) {
    case INDEX_ERROR_REGISTER:
        return movifb_object_is_variable(object, *emergencies->error_register, 1,
                                         MOVIFB_OBJECT_MAPPABLE | MOVIFB_OBJECT_LIVE);
    case INDEX_HISTORY:
        return describe_history(emergencies, object);
    case INDEX_EMCY_ID:
        return movifb_object_is_variable(object, emergencies->id, 4, READ_WRITE);
    default:
        return movifb_object_is_variable(object, emergencies->inhibit_100us, 2, READ_WRITE);
    }
}

uint32_t movifb_emergencies_write(movifb_canopen_emergencies *emergencies,
                                  const movifb_canopen_object *object)
{
    uint32_t value = object->value;
    if (object->index == INDEX_HISTORY && value == 0) {
        emergencies->history_count = 0;
    } else if (object->index == INDEX_EMCY_ID && !(value & MOVIFB_CANOPEN_NO_REMOTE) &&
               movifb_cob_id_may_change(emergencies->id, value)) {
        emergencies->id = value;
    } else if (object->index == INDEX_EMCY_INHIBIT) {
        emergencies->inhibit_100us = (uint16_t)value;
    } else {
        return MOVIFB_ABORT_INVALID_VALUE;
    }
    return ACCEPTED;
}
