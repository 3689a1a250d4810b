#include "ufo11a_rig.h"

#include <string.h>

static void receive(void *device, const movifb_can_frame *frame)
{
    movifb_ufo11a_receive(device, frame);
}

static uint32_t poll_gateway(void *device)
{
    return movifb_ufo11a_poll(device);
}

static const movifb_drive *drive_at(void *user, uint8_t address)
{
    ufo11a_rig *rig = user;
    assert_in_range(address, 1, MOVIFB_SBUS_MAX_ADDRESS);
    return rig->is_present[address] ? &rig->drives[address].drive : NULL;
}

static bool store_map(void *user, const movifb_ufo11a_map *map)
{
    ufo11a_rig *rig = user;
    if (!rig->refuses_maps) {
        rig->stored_map = *map;
    }
    return !rig->refuses_maps;
}

static void forget_logs(ufo11a_rig *rig)
{
    FOR_EACH (address, rig->drives) {
        fake_drive_forget(&rig->drives[address]);
    }
}

void ufo11a_rig_configure(ufo11a_rig *rig)
{
    memset(rig, 0, sizeof *rig);
    rig->bus =
        (can_bus){.node_id = 3, .device = &rig->gateway, .receive = receive, .poll = poll_gateway};
    fake_port_init(&rig->bus.fake);
    FOR_EACH (address, rig->drives) {
        fake_drive *drive = &rig->drives[address];
        fake_drive_init(drive);
        drive->inputs[0] = 0x0206;
        drive->inputs[1] = (uint16_t)address;
        drive->inputs[2] = (uint16_t)(address << 4);
        rig->is_present[address] = address <= 4;
    }
    rig->stored_map = (movifb_ufo11a_map){
        .count = 4, .routes = {{1, 3, 0, 0}, {2, 3, 3, 3}, {3, 3, 6, 6}, {4, 3, 9, 9}}};
    rig->config = (movifb_ufo11a_config){
        .port = &rig->bus.fake.port,
        .storage = &rig->drives[0].storage,
        .map = &rig->stored_map,
        .node_id = rig->bus.node_id,
        .process_words = 12,
        .drives = rig,
        .drive_at = drive_at,
        .user = rig,
        .store_map = store_map,
    };
}

void ufo11a_rig_boot(ufo11a_rig *rig)
{
    assert_int_equal(movifb_ufo11a_init(DIRTY(rig->gateway), &rig->config), MOVIFB_OK);
    can_expect(&rig->bus, "703: 00");
    forget_logs(rig);
}

void ufo11a_rig_cycle(ufo11a_rig *rig, const char *frames)
{
    can_send(&rig->bus, frames);
    can_exchange(&rig->bus, "", "");
    can_send(&rig->bus, "080:");
    rig->bus.fake.queued = 0;
}

void ufo11a_rig_run(ufo11a_rig *rig)
{
    ufo11a_rig_cycle(rig, "000: 01 03, 203: 0600 DC05 0000");
    assert_words(rig->drives[1].outputs, 3, "0006 05DC 0000");
    forget_logs(rig);
}

/* One function serves both ends: each ignores the identifiers that it sends. */
static bool carry(void *user, const movifb_can_frame *frame)
{
    ufo11a_rig *rig = user;
    movifb_sbus_master_receive(&rig->master, frame);
    FOR_EACH (i, rig->slaves) {
        if (rig->is_present[i + 1]) {
            movifb_sbus_slave_receive(&rig->slaves[i], frame);
        }
    }
    return true;
}

static uint32_t sbus_now_us(void *user)
{
    return ((const ufo11a_rig *)user)->bus.fake.now_us;
}

static uint32_t poll_all(void *device)
{
    ufo11a_rig *rig = ((movifb_ufo11a *)device)->config->user;
    movifb_ufo11a_poll(device);
    movifb_sbus_master_poll(&rig->master);
    FOR_EACH (i, rig->slaves) {
        movifb_sbus_slave_poll(&rig->slaves[i]);
    }
    movifb_ufo11a_poll(device);
    return 1000;
}

void ufo11a_rig_boot_on_an_sbus(ufo11a_rig *rig)
{
    static movifb_port port;
    static movifb_sbus_link links[MOVIFB_SBUS_MAX_ADDRESS];
    static movifb_sbus_slave_config configs[MOVIFB_COUNT(rig->slaves)];
    static const movifb_sbus_master_config config = {
        .port = &port, .links = links, .link_count = MOVIFB_COUNT(links)};
    port = (movifb_port){.user = rig, .now_us = sbus_now_us, .send_frame = carry};
    assert_int_equal(movifb_sbus_master_init(DIRTY(rig->master), &config), MOVIFB_OK);
    FOR_EACH (i, rig->slaves) {
        configs[i] = (movifb_sbus_slave_config){
            .port = &port, .drive = &rig->drives[i + 1].drive, .address = (uint8_t)(i + 1)};
        assert_int_equal(movifb_sbus_slave_init(DIRTY(rig->slaves[i]), &configs[i]), MOVIFB_OK);
    }
    rig->config.drives = &rig->master;
    rig->config.drive_at = movifb_sbus_master_drive;
    rig->bus.poll = poll_all;
    ufo11a_rig_boot(rig);
}
