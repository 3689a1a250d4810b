/* The node with block transfer, LSS, 1010 and 1011, and 20 stored parameters. */
#include <movifb/canopen/lss.h>
#include <movifb/canopen/store.h>
#include <movifb/canopen/transfer.h>

#include "canopen_node.h"

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)index, (void)subindex;
    *value = REGISTER;
    return true;
}

static movifb_result store_value(void *user, const movifb_access *access)
{
    (void)user;
    REGISTER = access->value;
    return MOVIFB_OK;
}

static size_t get_block(void *user, uint8_t block, void *bytes, size_t room)
{
    (void)user, (void)block, (void)room;
    *(uint8_t *)bytes = (uint8_t)REGISTER;
    return REGISTER;
}

static movifb_result put_block(void *user, uint8_t block, const void *bytes, size_t length)
{
    (void)user, (void)block;
    REGISTER = ((const uint8_t *)bytes)[length - 1];
    return MOVIFB_OK;
}

#define PARAM(n)                                                                                   \
    {                                                                                              \
        .index = 0x2000 + (n), .type = MOVIFB_U16, .offset = 2 * (n),                              \
        .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE                                                  \
    }
#define FIVE_PARAMS(n) PARAM(n), PARAM((n) + 1), PARAM((n) + 2), PARAM((n) + 3), PARAM((n) + 4)

static uint16_t values[20];
static const movifb_param entries[] = {FIVE_PARAMS(0), FIVE_PARAMS(5), FIVE_PARAMS(10),
                                       FIVE_PARAMS(15)};
static const movifb_storage values_storage = {
    .load = load, .store = store_value, .store_all = store_value};
static const movifb_params params = {.entries = entries,
                                     .count = MOVIFB_COUNT(entries),
                                     .values = values,
                                     .storage = &values_storage};
static const movifb_drive drive_with_params = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .params = &params};
static const movifb_port port = {.now_us = now_us, .send_frame = send_frame, .set_rate = set_rate};
static const movifb_canopen_node_config config = {
    .port = &port, .drive = &drive_with_params, NODE_CONFIG};

static uint8_t buffer[MOVIFB_CANOPEN_STORE_BYTES(MOVIFB_COUNT(consumers), MOVIFB_COUNT(pdos))];
static const movifb_canopen_storage storage = {.get = get_block, .put = put_block};
static const movifb_canopen_lss_config lss_config = {.storage = &storage, .block = 1};
static const movifb_canopen_store_config store_config = {
    .storage = &storage, .buffer = buffer, .buffer_bytes = sizeof buffer};
static const movifb_canopen_transfer_config transfer_config = {.buffer = buffer,
                                                               .buffer_bytes = sizeof buffer};
static movifb_canopen_lss lss;
static movifb_canopen_store store;
static movifb_canopen_transfer transfer;

int main(void)
{
    movifb_params_load(&params);
    movifb_canopen_node_init(&node, &config);
    movifb_canopen_add_lss(&node, &lss, &lss_config);
    movifb_canopen_add_store(&node, &store, &store_config);
    movifb_canopen_add_transfer(&node, &transfer, &transfer_config);
    for (;;) {
        movifb_canopen_node_receive(&node, RECEIVED_FRAME);
        movifb_canopen_node_poll(&node);
    }
}
