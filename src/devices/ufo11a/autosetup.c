#include "autosetup.h"

#include <string.h>

#include "../../core/deadline.h"
#include "drives.h"
#include "maps.h"
#include "movifb/movilink/words.h"

enum {
    FAULT_EEPROM = 25,
    INDEX_MEANING_OF_PI1 = 8307, /* P873, which P874 and P875 follow */
    MEANS_STATUS_WORD_1 = 6,
    /* A probe's first question. The others, 1 to 3, are for the meaning of that input word. */
    IS_ANYBODY_THERE = 0
};

movifb_result movifb_ufo11a_autosetup(movifb_ufo11a *gateway)
{
    if (gateway->is_in_autosetup) {
        return MOVIFB_ERR_BUSY;
    }
    if (halts_sbus(gateway->fault)) {
        return MOVIFB_ERR_WRONG_STATE;
    }
    gateway->is_in_autosetup = true;
    gateway->found = (movifb_ufo11a_map_v2){.format = MOVIFB_UFO11A_MAP_V2};
    gateway->next_address = 1;
    gateway->is_batch_started = false;
    return MOVIFB_OK;
}

static void ask(movifb_ufo11a *gateway, unsigned position, const movifb_drive *drive,
                uint32_t now_us)
{
    struct movifb_ufo11a_probe *probe = &gateway->probes[position];
    movifb_access access = {.index = probe->question == IS_ANYBODY_THERE
                                         ? (uint16_t)MOVIFB_SEW_INDEX_FIRMWARE
                                         : (uint16_t)(INDEX_MEANING_OF_PI1 + probe->question - 1),
                            .service = MOVIFB_READ};
    probe->has_asked = true;
    movifb_job_start(&gateway->probe_jobs[position], drive, &access, now_us);
}

/* Busy says nothing: a request from before the scan is still running. And a drive that is known to
 * be there has only lost a frame. */
static bool is_worth_repeating(const struct movifb_ufo11a_probe *probe, movifb_result result)
{
    return result == MOVIFB_ERR_BUSY || (result == MOVIFB_ERR_TIMEOUT && probe->is_present);
}

static void take_answer(struct movifb_ufo11a_probe *probe, movifb_result result, uint32_t value)
{
    if (probe->question == IS_ANYBODY_THERE) {
        /* Any answer, even a refusal, shows that a drive is there. */
        probe->is_present = result != MOVIFB_ERR_TIMEOUT;
        probe->is_done = !probe->is_present;
    } else if (result == MOVIFB_OK ? value == MEANS_STATUS_WORD_1
                                   : probe->question == STATUS_FIRST) {
        /* A drive that does not say is taken to have the factory's setting. */
        probe->status_place = probe->question;
        probe->is_done = true;
    } else {
        probe->is_done = probe->question == MOVIFB_SBUS_WORDS;
    }
    probe->question++;
}

/* Goes on for as long as the drive answers at once. */
static void poll_probe(movifb_ufo11a *gateway, unsigned position, const movifb_drive *drive,
                       uint32_t now_us, uint32_t *idle_us)
{
    struct movifb_ufo11a_probe *probe = &gateway->probes[position];
    movifb_job *job = &gateway->probe_jobs[position];
    while (!probe->is_done) {
        if (!probe->has_asked) {
            ask(gateway, position, drive, now_us);
        }
        movifb_result result = movifb_job_poll(job, now_us, idle_us);
        if (result == MOVIFB_PENDING) {
            return;
        }
        probe->has_asked = false;
        if (is_worth_repeating(probe, result) &&
            !has_passed(gateway->batch_due_us, now_us, idle_us)) {
            return;
        }
        take_answer(probe, result, job->value);
    }
}

static unsigned batch_size(const movifb_ufo11a *gateway)
{
    unsigned left = MOVIFB_SBUS_MAX_ADDRESS + 1U - gateway->next_address;
    return left < MOVIFB_COUNT(gateway->probes) ? left : (unsigned)MOVIFB_COUNT(gateway->probes);
}

/* Returns whether the whole batch has its answers. */
static bool poll_batch(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    bool is_complete = true;
    for (unsigned i = 0; i < batch_size(gateway); i++) {
        const movifb_drive *drive =
            movifb_ufo11a_drive_at(gateway, (uint8_t)(gateway->next_address + i));
        if (drive == NULL) {
            gateway->probes[i] = (struct movifb_ufo11a_probe){0};
        } else {
            poll_probe(gateway, i, drive, now_us, idle_us);
            is_complete &= gateway->probes[i].is_done;
        }
    }
    return is_complete;
}

static void take_batch(movifb_ufo11a *gateway)
{
    movifb_ufo11a_map_v2 *found = &gateway->found;
    unsigned size = batch_size(gateway);
    for (unsigned i = 0; i < size && found->count < MOVIFB_UFO11A_DRIVES; i++) {
        if (gateway->probes[i].is_present) {
            uint8_t first_word = (uint8_t)(found->count * MOVIFB_SBUS_WORDS);
            found->routes[found->count++] =
                (movifb_ufo11a_route_v2){.address = (uint8_t)(gateway->next_address + i),
                                         .output_word = first_word,
                                         .output_words = MOVIFB_SBUS_WORDS,
                                         .input_word = first_word,
                                         .input_words = MOVIFB_SBUS_WORDS,
                                         .status_place = gateway->probes[i].status_place};
        }
    }
    gateway->next_address = (uint8_t)(gateway->next_address + size);
}

void movifb_ufo11a_poll_autosetup(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    while (gateway->is_in_autosetup) {
        if (!gateway->is_batch_started) {
            gateway->batch_due_us = now_us + US_PER_S;
            memset(gateway->probes, 0, sizeof gateway->probes);
        }
        gateway->is_batch_started = !poll_batch(gateway, now_us, idle_us);
        if (gateway->is_batch_started) {
            return;
        }
        take_batch(gateway);
        if (gateway->next_address > MOVIFB_SBUS_MAX_ADDRESS ||
            gateway->found.count == MOVIFB_UFO11A_DRIVES) {
            gateway->is_in_autosetup = false;
            if (movifb_ufo11a_take_map(gateway, &gateway->found, true) != MOVIFB_OK) {
                movifb_ufo11a_set_fault(gateway, FAULT_EEPROM);
            }
        }
    }
}
