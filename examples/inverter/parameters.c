/* The parameters, which every bus serves and the flash keeps. */
#include "inverter.h"

#define FIELD(type, member) MOVIFB_FIELD(MOVIFB_##type, inverter_values, member)

inverter_values values;

static const movifb_text sources[] = {{MOVIFB_SOURCE_MODBUS, "Modbus/TCP"},
                                      {MOVIFB_SOURCE_PROFIBUS, "PROFIBUS"},
                                      {MOVIFB_SOURCE_CANOPEN, "CANopen"},
                                      {MOVIFB_SOURCE_RTU, "Modbus RTU"}};

static const movifb_param table[PARAMETER_COUNT] = {
    {.index = 10,
     FIELD(U8, source),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .initial = MOVIFB_SOURCE_MODBUS,
     .name = "Command source",
     MOVIFB_DETAILS(.texts = sources, .text_count = MOVIFB_COUNT(sources))},
    {.index = 20,
     FIELD(U16, reference_rpm),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .quantity = MOVIFB_RPM,
     .minimum = 100,
     .maximum = 6000,
     .initial = 1500,
     .name = "Reference speed"},
    {.index = 21,
     FIELD(U16, ramp_ms),
     .flags = MOVIFB_SETTING | MOVIFB_MAPPABLE,
     .quantity = MOVIFB_SECONDS,
     .exponent = -3,
     .minimum = 10,
     .maximum = 60000,
     .initial = 1000,
     .name = "Ramp time"},
    {.index = 22,
     FIELD(I16, jog_rpm[0]),
     .flags = MOVIFB_SETTING,
     .quantity = MOVIFB_RPM,
     .minimum = -500,
     .maximum = 500,
     .name = "Jog speeds",
     MOVIFB_DETAILS(.count = 2, .initial = (const int16_t[]){150, -150})},
    {.index = 30,
     FIELD(FLOAT, load),
     .flags = MOVIFB_WRITABLE,
     .name = "Simulated load",
     MOVIFB_DETAILS(.real = {.maximum = 3, .initial = 0.5F})},
    {.index = 32, FIELD(BOOL, has_external_fault), .flags = MOVIFB_WRITABLE, .name = "Fault input"},
    {.index = 40,
     FIELD(STRING, name[0]),
     .flags = MOVIFB_SETTING,
     .name = "Name",
     MOVIFB_DETAILS(.count = sizeof values.name, .initial = "Inverter")},
    {.index = 50,
     FIELD(I16, speed_rpm),
     .flags = MOVIFB_MAPPABLE,
     .quantity = MOVIFB_RPM,
     .name = "Speed"},
    {.index = 52,
     FIELD(U64, running_ms),
     .quantity = MOVIFB_SECONDS,
     .exponent = -3,
     .name = "Running time"},
};

static bool is_inhibited(void *user)
{
    (void)user;
    return axis.command.action == MOVIFB_AXIS_COAST;
}

const movifb_params params = {.entries = table,
                              .count = PARAMETER_COUNT,
                              .values = &values,
                              .storage = &store.storage,
                              .is_inhibited = is_inhibited,
                              .types = &movifb_all_types};
