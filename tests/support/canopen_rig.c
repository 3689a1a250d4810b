#include "canopen_rig.h"

static void receive(void *node, const movifb_can_frame *frame)
{
    movifb_canopen_node_receive(node, frame);
}

static uint32_t poll(void *node)
{
    return movifb_canopen_node_poll(node);
}

static void make_mappable(canopen_rig *rig)
{
    movifb_params *params = &rig->drive.params;
    assert_true(params->count <= MOVIFB_COUNT(rig->table));
    for (size_t i = 0; i < params->count; i++) {
        uint16_t index = params->entries[i].index;
        rig->table[i] = params->entries[i];
        if (index == FAKE_SPEED || index == FAKE_SOURCE || index == FAKE_TRIM ||
            index == FAKE_RESET) {
            rig->table[i].flags |= MOVIFB_MAPPABLE;
        }
    }
    params->entries = rig->table;
}

void canopen_rig_configure(canopen_rig *rig)
{
    *rig = (canopen_rig){
        .bus = {.node_id = 10, .device = &rig->node, .receive = receive, .poll = poll},
        .config =
            {
                .port = &rig->bus.fake.port,
                .drive = &rig->drive.drive,
                .identity = {.device_type = 0x12D,
                             .vendor_id = 0x11223344,
                             .product_code = 2,
                             .revision = 3,
                             .serial_number = 4,
                             .name = "Test drive",
                             .hardware_version = "A1"},
                .node_id = 10,
                .words = rig->words,
                .output_words = 6,
                .input_words = 6,
                .pdos = rig->pdos,
                .rpdo_count = 3,
                .tpdo_count = 3,
                .consumers = rig->consumers,
                .consumer_count = MOVIFB_COUNT(rig->consumers),
                .history = rig->history,
                .history_length = MOVIFB_COUNT(rig->history),
            },
    };
    fake_port_init(&rig->bus.fake);
    fake_drive_init(&rig->drive);
    make_mappable(rig);
}

void canopen_rig_boot(canopen_rig *rig)
{
    DIRTY(rig->words);
    DIRTY(rig->pdos);
    DIRTY(rig->consumers);
    DIRTY(rig->history);
    assert_int_equal(movifb_canopen_node_init(DIRTY(rig->node), &rig->config), MOVIFB_OK);
    can_expect(&rig->bus, "70A: 00");
}

void canopen_rig_start(canopen_rig *rig)
{
    can_send(&rig->bus, "000: 01 0A");
    assert_int_equal(rig->node.state, MOVIFB_NMT_OPERATIONAL);
    rig->bus.fake.queued = 0;
}

void canopen_rig_boot_small(canopen_rig *rig)
{
    canopen_rig_configure(rig);
    rig->config.output_words = 2;
    canopen_rig_boot(rig);
}

void canopen_rig_run(canopen_rig *rig)
{
    canopen_rig_start(rig);
    can_exchange(&rig->bus, CAN_RUN ", 080:", "");
    expect_drive(&rig->drive, "online, " CAN_RUNNING);
}
