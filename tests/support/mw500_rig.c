#include "mw500_rig.h"

#define CONSTANT(index, value)                                                                     \
    {                                                                                              \
        index, .type = MOVIFB_U16, .flags = MOVIFB_CONSTANT, .initial = (value)                    \
    }
#define WORD(member) MOVIFB_FIELD(MOVIFB_U16, struct mw500_rig_values, member)

static const movifb_param entries[] = {
    CONSTANT(2, 100),
    CONSTANT(3, 50),
    {48, WORD(alarm)},
    {49, WORD(fault)},
    {100, WORD(ramp), .flags = MOVIFB_SETTING, .minimum = 1, .maximum = 9990, .initial = 100},
    {134, WORD(maximum), .flags = MOVIFB_SETTING, .maximum = 5000, .initial = 600},
    CONSTANT(403, 60),
    CONSTANT(760, 760),
    CONSTANT(761, 761),
    CONSTANT(762, 762),
    CONSTANT(763, 763),
    {1000, MOVIFB_FIELD(MOVIFB_U32, struct mw500_rig_values, wide), .flags = MOVIFB_WRITABLE},
};

static uint32_t poll_card(void *device)
{
    return movifb_mw500_poll(device);
}

void mw500_rig_start(mw500_rig *rig)
{
    fake_port_init(&rig->port);
    fake_drive_init(&rig->drive);
    rig->values = (struct mw500_rig_values){0};
    rig->drive.params.entries = entries;
    rig->drive.params.count = MOVIFB_COUNT(entries);
    rig->drive.params.values = &rig->values;
    assert_int_equal(movifb_params_load(&rig->drive.params), MOVIFB_OK);
    rig->config = (movifb_mw500_config){.port = &rig->port.port,
                                        .drive = &rig->drive.drive,
                                        .storage = &rig->drive.storage,
                                        .ident = 0xFFF0};
    rig->master = (dp_master){.port = &rig->port,
                              .slave = &rig->card.slave,
                              .poll = poll_card,
                              .device = &rig->card,
                              .address = 2,
                              .station = 1};
    rig->tool = rig->master;
    rig->tool.address = 3;
    assert_int_equal(movifb_mw500_init(DIRTY(rig->card), &rig->config), MOVIFB_OK);
}

uint16_t mw500_get(mw500_rig *rig, uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    dp_poll(&rig->master);
    assert_int_equal(movifb_drive_access(&rig->card.parameters, &access), MOVIFB_OK);
    return (uint16_t)access.value;
}

movifb_result mw500_set(mw500_rig *rig, uint16_t index, uint16_t value)
{
    movifb_access access = {.index = index, .service = MOVIFB_WRITE, .value = value};
    movifb_result result = movifb_drive_access(&rig->card.parameters, &access);
    dp_poll(&rig->master);
    return result;
}
