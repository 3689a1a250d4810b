/* Record 47 for a drive whose table lies behind a callback. */
#include "rig.h"

static movifb_result forward(void *user, movifb_access *access)
{
    (void)user;
    return movifb_drive_access(&rig_drive, access);
}

int main(void)
{
    static const movifb_drive card = {.access = forward};
    const movifb_ds47_config config = {.drive = &card, .more_params = rig_drive.params};
    movifb_ds47 executor;
    uint8_t response[8];
    size_t length = sizeof response;
    uint32_t idle_us = 0;
    rig_reset();
    CHECK_OK(movifb_ds47_init(&executor, 1, &config));
    CHECK_OK(movifb_ds47_receive(&executor, BYTES("01 01 00 01 10 00 206C 0001")));
    movifb_ds47_poll(&executor, 0, &idle_us);
    CHECK_OK(movifb_ds47_collect(&executor, response, &length));
    CHECK_BYTES(response, length, "01 81 00 01 44 01 0004");
    return verdict();
}
