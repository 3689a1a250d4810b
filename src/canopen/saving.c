#include "saving.h"

#include "link.h"
#include "wire.h"

size_t movifb_saving_load(const movifb_canopen_saving *saving, uint8_t *bytes, size_t room)
{
    size_t length = saving->storage->get(saving->storage->user, saving->block, bytes, room);
    if (length == 0) {
        return NOTHING_SAVED;
    }
    size_t summed = length - SAVED_CRC_BYTES;
    bool is_sound = length >= LEAST_SAVED_BYTES && length <= room && bytes[0] == SAVED_FORMAT &&
                    movifb_canopen_crc(0, bytes, summed) == get_le16(bytes + summed);
    return is_sound ? length : SAVED_IS_DAMAGED;
}

void movifb_saving_begin(movifb_canopen_saving *saving, const movifb_canopen_node *node)
{
    saving->is_put = false;
    saving->due_us = port_now_us(node->link.port) + wait_limit_us(node->config->drive);
}

movifb_result movifb_saving_wait(const movifb_canopen_saving *saving, movifb_canopen_link *link)
{
    link->needs_poll = true;
    return has_passed(saving->due_us, link->polled_us, &link->idle_us) ? MOVIFB_ERR_TIMEOUT
                                                                       : MOVIFB_PENDING;
}

movifb_result movifb_saving_go_on(movifb_canopen_saving *saving, movifb_canopen_link *link,
                                  uint8_t *bytes, size_t length)
{
    const movifb_canopen_storage *storage = saving->storage;
    size_t summed = length - SAVED_CRC_BYTES;
    if (!saving->is_put) {
        bytes[0] = SAVED_FORMAT;
        saving->crc = movifb_canopen_crc(0, bytes, summed);
        put_le16(bytes + summed, saving->crc);
        movifb_result result = storage->put(storage->user, saving->block, bytes, length);
        saving->is_put = result == MOVIFB_PENDING;
        if (result != MOVIFB_PENDING && result != MOVIFB_ERR_BUSY) {
            return result == MOVIFB_OK ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
        }
    } else if (storage->is_busy == NULL || !storage->is_busy(storage->user)) {
        /* Reading it back tells this block's outcome from that of another that has followed it. */
        bool is_there = movifb_saving_load(saving, bytes, length) == length &&
                        get_le16(bytes + summed) == saving->crc;
        return is_there ? MOVIFB_OK : MOVIFB_ERR_NOT_STORED;
    }
    return movifb_saving_wait(saving, link);
}
