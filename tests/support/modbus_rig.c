#include "modbus_rig.h"

static modbus_rig only_rig;

static size_t receive(uint8_t connection, const uint8_t *bytes, size_t count)
{
    return movifb_modbus_drive_receive(&only_rig.slave, connection, bytes, count);
}

static uint32_t poll_slave(void)
{
    return movifb_modbus_drive_poll(&only_rig.slave);
}

modbus_rig *modbus_rig_prepare(void)
{
    modbus_rig *rig = &only_rig;
    modbus_master_init(&rig->master, receive, poll_slave);
    fake_drive_init(&rig->drive);
    fake_drive_set_inputs(&rig->drive, "0007 05DC");
    rig->config = (movifb_modbus_drive_config){
        .port = &rig->master.port.port,
        .drive = &rig->drive.drive,
        .connections = rig->connections,
        .connection_count = MOVIFB_COUNT(rig->connections),
        .output_words = 2,
        .input_words = 2,
        .process_address = 4,
    };
    return rig;
}

void modbus_rig_start(modbus_rig *rig)
{
    DIRTY(rig->connections);
    assert_int_equal(movifb_modbus_drive_init(DIRTY(rig->slave), &rig->config), MOVIFB_OK);
    for (unsigned i = 0; i < rig->config.connection_count; i++) {
        assert_int_equal(movifb_modbus_server_open(&rig->slave.server), i);
    }
}

void modbus_rig_run(modbus_rig *rig)
{
    modbus_rig_start(rig);
    modbus_exchange(&rig->master, 0, MODBUS_RUN, MODBUS_WRITTEN);
    modbus_wait_us(&rig->master, 0);
    expect_drive(&rig->drive, "online, 0006 05DC");
}
