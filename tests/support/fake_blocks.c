#include "fake_blocks.h"

#include <string.h>

static size_t get(void *user, uint8_t number, void *bytes, size_t room)
{
    const fake_block *block = &((const fake_blocks *)user)->blocks[number];
    memcpy(bytes, block->bytes, block->length <= room ? block->length : 0);
    return block->length;
}

static movifb_result put(void *user, uint8_t number, const void *bytes, size_t length)
{
    fake_blocks *fake = user;
    fake->puts++;
    if (fake->pending != NULL) {
        return MOVIFB_ERR_BUSY;
    }
    if (fake->result == MOVIFB_OK || fake->result == MOVIFB_PENDING) {
        fake->offered.length = length;
        memcpy(fake->offered.bytes, bytes, length);
        fake->pending = &fake->blocks[number];
    }
    if (fake->result == MOVIFB_OK) {
        fake_blocks_finish(fake, true);
    }
    return fake->result;
}

static bool is_busy(void *user)
{
    return ((const fake_blocks *)user)->pending != NULL;
}

void fake_blocks_init(fake_blocks *fake)
{
    *fake = (fake_blocks){.storage = {.user = fake, .get = get, .put = put, .is_busy = is_busy}};
}

void fake_blocks_finish(fake_blocks *fake, bool succeeds)
{
    if (fake->pending != NULL && succeeds) {
        *fake->pending = fake->offered;
    }
    fake->pending = NULL;
}
