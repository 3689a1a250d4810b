#include "movifb/devices/ds47_records.h"

movifb_dpv1_error movifb_ds47_on_record(void *user, movifb_dpv1_record *record)
{
    movifb_ds47 *executor = (movifb_ds47 *)user + record->connection;
    if (record->index != MOVIFB_DS47_INDEX) {
        return MOVIFB_DPV1_BAD_INDEX;
    }
    size_t length = record->length;
    movifb_result result = record->is_write ? movifb_ds47_receive(executor, record->data, length)
                                            : movifb_ds47_collect(executor, record->data, &length);
    record->length = (uint8_t)length;
    if (result == MOVIFB_OK) {
        return MOVIFB_DPV1_OK;
    }
    return result == MOVIFB_ERR_MALFORMED || result == MOVIFB_ERR_MEMORY
               ? MOVIFB_DPV1_BAD_RANGE
               : MOVIFB_DPV1_STATE_CONFLICT;
}

void movifb_ds47_on_close(void *user, uint8_t connection)
{
    movifb_ds47_cancel((movifb_ds47 *)user + connection);
}

void movifb_ds47_on_poll(void *user, uint8_t connection, uint32_t now_us, uint32_t *idle_us)
{
    movifb_ds47_poll((movifb_ds47 *)user + connection, now_us, idle_us);
}
