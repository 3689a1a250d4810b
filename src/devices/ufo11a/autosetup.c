#include "autosetup.h"

#include "../../core/deadline.h"
#include "drives.h"
#include "movifb/movilink/words.h"

enum {
    FAULT_EEPROM = 25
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
    gateway->found = (movifb_ufo11a_map){0};
    gateway->next_address = 1;
    gateway->is_batch_started = false;
    return MOVIFB_OK;
}

static void probe(movifb_ufo11a *gateway, unsigned position, const movifb_drive *drive,
                  uint32_t now_us)
{
    movifb_access access = {.index = MOVIFB_SEW_INDEX_FIRMWARE, .service = MOVIFB_READ};
    movifb_job_start(&gateway->probes[position], drive, &access, now_us);
}

/* Returns whether the whole batch has its answers. */
static bool poll_batch(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    bool is_complete = true;
    for (unsigned i = 0;
         i < MOVIFB_COUNT(gateway->probes) && gateway->next_address + i <= MOVIFB_SBUS_MAX_ADDRESS;
         i++) {
        const movifb_drive *drive =
            movifb_ufo11a_drive_at(gateway, (uint8_t)(gateway->next_address + i));
        if (drive == NULL) {
            continue;
        }
        /* Busy says nothing of presence: a request from before the scan is still running. */
        bool was_busy = movifb_job_poll(&gateway->probes[i], now_us, idle_us) == MOVIFB_ERR_BUSY &&
                        !has_passed(gateway->batch_due_us, now_us, idle_us);
        if (!gateway->is_batch_started || was_busy) {
            probe(gateway, i, drive, now_us);
        }
        movifb_result result = movifb_job_poll(&gateway->probes[i], now_us, idle_us);
        is_complete &=
            result != MOVIFB_PENDING &&
            (result != MOVIFB_ERR_BUSY || has_passed(gateway->batch_due_us, now_us, idle_us));
    }
    return is_complete;
}

/* Any answer, even a refusal, shows that a drive is there. */
static void take_batch(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    movifb_ufo11a_map *found = &gateway->found;
    for (unsigned i = 0;
         i < MOVIFB_COUNT(gateway->probes) && gateway->next_address <= MOVIFB_SBUS_MAX_ADDRESS;
         i++) {
        uint8_t address = gateway->next_address++;
        if (found->count < MOVIFB_UFO11A_DRIVES &&
            movifb_ufo11a_drive_at(gateway, address) != NULL &&
            movifb_job_poll(&gateway->probes[i], now_us, idle_us) != MOVIFB_ERR_TIMEOUT) {
            uint8_t first_word = (uint8_t)(found->count * MOVIFB_SBUS_WORDS);
            found->routes[found->count++] = (movifb_ufo11a_route){.address = address,
                                                                  .words = MOVIFB_SBUS_WORDS,
                                                                  .output_word = first_word,
                                                                  .input_word = first_word};
        }
    }
}

void movifb_ufo11a_poll_autosetup(movifb_ufo11a *gateway, uint32_t now_us, uint32_t *idle_us)
{
    while (gateway->is_in_autosetup) {
        if (!gateway->is_batch_started) {
            gateway->batch_due_us = now_us + US_PER_S;
        }
        gateway->is_batch_started = !poll_batch(gateway, now_us, idle_us);
        if (gateway->is_batch_started) {
            return;
        }
        take_batch(gateway, now_us, idle_us);
        if (gateway->next_address > MOVIFB_SBUS_MAX_ADDRESS ||
            gateway->found.count == MOVIFB_UFO11A_DRIVES) {
            gateway->is_in_autosetup = false;
            if (movifb_ufo11a_set_map(gateway, &gateway->found) != MOVIFB_OK) {
                movifb_ufo11a_set_fault(gateway, FAULT_EEPROM);
            }
        }
    }
}
