/* One axis with PROFIdrive on PROFIBUS and on Modbus, and the GSD file's texts. */
#include "rig.h"

static uint8_t source = MOVIFB_SOURCE_PROFIBUS;
static const uint16_t reference_rpm = 1500;
static movifb_fault faults[] = {{.number = 7, .fault_class = MOVIFB_FAULT_EARTH, .text = "Earth"}};
static movifb_axis axis;
static const movifb_axis_config axis_config = {.drive = &rig_drive,
                                               .source = &source,
                                               .reference_rpm = &reference_rpm,
                                               .faults = faults,
                                               .fault_count = 1};

static movifb_profidrive_dp profibus;
static const movifb_dpv1_im0 im0 = {.manufacturer = 0x0123, .order_number = "EX-100"};
static const movifb_profidrive_dp_config dp_config = {.axis = &axis,
                                                      .port = &rig_port,
                                                      .ident = 0x7FF2,
                                                      .address = 8,
                                                      .source = MOVIFB_SOURCE_PROFIBUS,
                                                      .im0 = &im0,
                                                      .device_type = 100,
                                                      .firmware_year = 2026,
                                                      .firmware_day_month = 1705,
                                                      .bits_per_second = 0,
                                                      .max_bits_per_second = 1500000,
                                                      .gsd_timing = NULL};

static void step(const uint8_t *bytes, size_t count)
{
    movifb_axis_command command;
    movifb_profidrive_dp_receive(&profibus, bytes, count);
    movifb_profidrive_dp_poll(&profibus);
    movifb_axis_take_command(&axis, &command);
    movifb_axis_give_feedback(
        &axis, &(movifb_axis_feedback){.is_ready = true, .speed_mrpm = command.speed_mrpm});
    movifb_axis_poll(&axis);
    movifb_profidrive_dp_poll(&profibus);
}

static void runs_on_profibus(void)
{
    CHECK_OK(movifb_profidrive_dp_init(&profibus, &dp_config));
    rig.dp_step = step;
    CHECK_DP(61, "88 1E 01 00 7FF2 00 800000", "E5");
    CHECK_DP(62, "F3 F1", "E5");
    dp_request(DATA_EXCHANGE, "0000 0000 0000 0000 047E 0000");
    dp_request(DATA_EXCHANGE, "1396 0000 0000 0000 047F E000");
    CHECK_DP(DATA_EXCHANGE, "1396 0000 0000 0000 047F E000", "08 1396 0000 0000 0008 0737 E000");
    CHECK(axis.command.speed_mrpm == -750000 && profibus.slave.status.state == MOVIFB_DP_DATA_EXCH);
    CHECK(profibus.profile.telegram == 1 && profibus.profile.machine.state == MOVIFB_S4_OPERATION);

    CHECK_OK(movifb_profidrive_dp_write_gsd(
        &profibus, &(movifb_gsd_info){.vendor = "V", .model = "M"}, &rig_writer));
    CHECK(has_written("OrderNumber=\"EX-100\"") && has_written("Value(7)=\"Earth\""));
}

static void watches_on_modbus(void)
{
    static movifb_profidrive_axis profile;
    static movifb_modbus_connection client;
    static movifb_modbus_drive modbus;
    static const movifb_modbus_drive_config config = {.port = &rig_port,
                                                      .drive = &profile.drive,
                                                      .connections = &client,
                                                      .connection_count = 1,
                                                      MOVIFB_PROFIDRIVE_WORDS,
                                                      .params_offset = 1000};
    uint8_t connection = 0;
    CHECK_OK(movifb_profidrive_axis_init(&profile, &axis, MOVIFB_SOURCE_MODBUS));
    CHECK_OK(movifb_modbus_drive_init(&modbus, &config));
    connection = movifb_modbus_server_open(&modbus.server);
    movifb_axis_set_fault(&axis, &faults[0], true);
    movifb_modbus_drive_receive(&modbus, connection, BYTES("0001 0000 0006 FF 03 0000 0003"));
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0009 FF 03 06 0048 E000 0007");
}

static void names_choices_in_the_gsd_file(void)
{
    static const movifb_text modes[] = {{0, "V0"}, {1, "V1"}};
    static const movifb_text errors[] = {{22, "Motor overload"}};
    const movifb_gsd_parameter mode = {.name = "Mode",
                                       .offset = 0,
                                       .first_bit = 7,
                                       .bits = 1,
                                       .minimum = 0,
                                       .maximum = 1,
                                       .texts = modes,
                                       .text_count = 2};
    const movifb_gsd_diagnosis diagnosis = {.channel_texts = errors,
                                            .channel_text_count = 1,
                                            .faults = faults,
                                            .fault_count = 1,
                                            .fault_number_bit = 8};
    const movifb_gsd_info info = {.vendor = "V",
                                  .model = "M",
                                  .order_number = "O",
                                  .parameters = &mode,
                                  .parameter_count = 1,
                                  .diagnosis = &diagnosis};
    CHECK_OK(movifb_dp_write_gsd(&profibus.slave, &info, &rig_writer));
    CHECK(has_written("Bit(7) 1 0-1") && has_written("Unit_Diag_Area=8-23"));
}

static void refuses_axis_1_if_told(void)
{
    const movifb_ds47_config config = {.drive = &rig_drive, .only_axis_0 = true};
    movifb_ds47 executor;
    uint8_t response[MOVIFB_DS47_MAX_BYTES];
    size_t length = sizeof response;
    uint32_t idle_us = 0;
    CHECK_OK(movifb_ds47_init(&executor, 1, &config));
    CHECK_OK(movifb_ds47_receive(&executor, BYTES("01 01 01 01 10 00 0064 0000")));
    movifb_ds47_poll(&executor, 0, &idle_us);
    CHECK_OK(movifb_ds47_collect(&executor, response, &length));
    CHECK_BYTES(response, length, "01 81 01 01 44 01 0019");
}

int main(void)
{
    rig_reset();
    CHECK_OK(movifb_axis_init(&axis, &axis_config));
    runs_on_profibus();
    watches_on_modbus();
    names_choices_in_the_gsd_file();
    refuses_axis_1_if_told();
    return verdict();
}
