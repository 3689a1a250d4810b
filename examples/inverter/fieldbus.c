/* All that the buses, the faults and the storage need. */
#include "inverter.h"

movifb_fault faults[FAULT_COUNT] = {
    [OVERLOAD] = {.number = 1, .fault_class = MOVIFB_FAULT_MOTOR_OVERLOAD, .text = "Overload"},
    [EXTERNAL] = {.number = 2, .fault_class = MOVIFB_FAULT_EXTERNAL, .text = "Fault input"},
    [LOST_SETTINGS] = {.number = 3, .fault_class = MOVIFB_FAULT_SETTINGS, .text = "Lost settings"}};

movifb_flash_store store;
static uint8_t memory[MOVIFB_FLASH_MEMORY_BYTES(sizeof values, PARAMETER_COUNT, 0)];
static const movifb_flash_store_config store_config = {
    .flash = &flash, .params = &params, .memory = memory, .memory_bytes = sizeof memory};

movifb_axis axis;
static const movifb_axis_config axis_config = {.drive = &(const movifb_drive){.params = &params},
                                               .source = &values.source,
                                               .reference_rpm = &values.reference_rpm,
                                               .faults = faults,
                                               .fault_count = FAULT_COUNT,
                                               .can_hold = true,
                                               .can_jog = true};

movifb_modbus_drive tcp;
movifb_modbus_rtu_drive rtu;
static movifb_profidrive_axis on_tcp, on_rtu;
static movifb_modbus_connection clients[4];
#define MAP(words) .drive = &(words).drive, MOVIFB_PROFIDRIVE_WORDS, .params_offset = 1000
static const movifb_modbus_drive_config tcp_config = {
    MAP(on_tcp), .port = &tcp_port, .connections = clients, .connection_count = 4};
static const movifb_modbus_drive_config rtu_config = {MAP(on_rtu), .port = &rtu_port,
                                                      .line = &rtu_line};

/* A product gets its ident number from PI, and its vendor id from CiA. */
movifb_profidrive_dp profibus;
static const movifb_profidrive_dp_config profibus_config = {
    .axis = &axis, .port = &profibus_port, .ident = 0x7FF3, .address = 8};

movifb_cia402_node canopen;
static const movifb_cia402_node_config canopen_config = {
    .axis = &axis,
    .port = &can_port,
    .node_id = 8,
    .identity = {.vendor_id = 0, .name = "EX200"},
    .modes = {&movifb_cia402_vl, &movifb_cia402_pv}};

movifb_result start_fieldbus(void)
{
    movifb_result failure = movifb_flash_store_init(&store, &store_config);
    failure = failure ? failure : movifb_params_load(&params);
    failure = failure ? failure : movifb_axis_init(&axis, &axis_config);
    failure = failure ? failure : movifb_profidrive_axis_init(&on_tcp, &axis, MOVIFB_SOURCE_MODBUS);
    failure = failure ? failure : movifb_profidrive_axis_init(&on_rtu, &axis, MOVIFB_SOURCE_RTU);
    failure = failure ? failure : movifb_modbus_drive_init(&tcp, &tcp_config);
    failure = failure ? failure : movifb_modbus_rtu_drive_init(&rtu, &rtu_config);
    failure = failure ? failure : movifb_profidrive_dp_init(&profibus, &profibus_config);
    return failure ? failure : movifb_cia402_node_init(&canopen, &canopen_config);
}

static uint32_t sooner(uint32_t one_us, uint32_t other_us)
{
    return one_us < other_us ? one_us : other_us;
}

uint32_t poll_fieldbus(void)
{
    movifb_axis_set_fault(&axis, &faults[LOST_SETTINGS], store.condition != MOVIFB_FLASH_SOUND);
    uint32_t idle_us = movifb_axis_poll(&axis);
    idle_us = sooner(idle_us, movifb_modbus_drive_poll(&tcp));
    idle_us = sooner(idle_us, movifb_modbus_rtu_drive_poll(&rtu));
    idle_us = sooner(idle_us, movifb_profidrive_dp_poll(&profibus));
    return sooner(idle_us, movifb_cia402_node_poll(&canopen));
}
