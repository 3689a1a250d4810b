/* A CiA 402 node opens its settings in format 1, and writes an EDS file for Lely. */
#include "rig.h"

#include <string.h>

/* 605A = 5, 6083 = 1234, and 6046.2 of a mode that this drive lacks. */
static const char settings_1[] = "01 5A600005000000 836000D2040000 466002B80B0000 953C";

static size_t get(void *user, uint8_t block, void *bytes, size_t room)
{
    (void)user;
    CHECK(room >= MOVIFB_CIA402_STORE_BYTES);
    memcpy(bytes, BYTES(settings_1));
    return block == 1 ? hex_count(settings_1) : 0;
}

static movifb_result put(void *user, uint8_t block, const void *bytes, size_t length)
{
    (void)user, (void)block, (void)bytes, (void)length;
    return MOVIFB_ERR_NOT_STORED;
}

static movifb_axis axis;
static movifb_cia402_node servo;
static movifb_canopen_store store;
static uint8_t buffer[MOVIFB_CANOPEN_STORE_BYTES(MOVIFB_CIA402_CONSUMERS, 2 * MOVIFB_CIA402_PDOS)];
static const movifb_axis_config axis_config = {0};
static const movifb_cia402_node_config config = {
    .axis = &axis, .port = &rig_port, .node_id = 8, .modes = {&movifb_cia402_pv}};
static const movifb_canopen_storage storage = {.get = get, .put = put};
static const movifb_canopen_store_config store_config = {.storage = &storage,
                                                         .buffer = buffer,
                                                         .buffer_bytes = sizeof buffer,
                                                         .profile = &movifb_cia402_stored_settings,
                                                         .profile_block = 1};

int main(void)
{
    const movifb_eds_info info = {.vendor = "Acme", .floats_as_bits = true};
    rig_reset();
    CHECK_OK(movifb_axis_init(&axis, &axis_config));
    CHECK_OK(movifb_cia402_node_init(&servo, &config));
    CHECK_OK(movifb_canopen_add_store(&servo.node, &store, &store_config));
    movifb_cia402_node_poll(&servo);
    CHECK(servo.profile.settings.quick_stop_option == 5 && servo.node.error_register == 0);
    CHECK(servo.profile.settings.acceleration == 1234);
    CHECK_OK(movifb_canopen_write_eds(&servo.node, &info, &rig_writer));
    CHECK(has_written("[1010sub3]"));
    return verdict();
}
