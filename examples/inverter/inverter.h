/* An inverter on every bus. This names what each of its files gives the others. */
#ifndef MOVIFB_EXAMPLES_INVERTER_INVERTER_H
#define MOVIFB_EXAMPLES_INVERTER_INVERTER_H

#include <movifb/movifb.h>

/* parameters.c */
typedef struct inverter_values {
    uint8_t source;
    uint16_t reference_rpm, ramp_ms;
    int16_t jog_rpm[2];
    float load;
    bool has_external_fault;
    char name[17];
    int16_t speed_rpm;
    uint64_t running_ms;
} inverter_values;

enum {
    PARAMETER_COUNT = 9
};

extern inverter_values values;
extern const movifb_params params;

/* motor.c */
enum {
    OVERLOAD,
    EXTERNAL,
    LOST_SETTINGS,
    FAULT_COUNT
};

/* One cycle of the control loop, which has run for `ms` since the last. */
void control_motor(uint32_t ms);

/* fieldbus.c */
extern movifb_fault faults[FAULT_COUNT];
extern movifb_flash_store store;
extern movifb_axis axis;
extern movifb_modbus_drive tcp;
extern movifb_modbus_rtu_drive rtu;
extern movifb_profidrive_dp profibus;
extern movifb_cia402_node canopen;

movifb_result start_fieldbus(void);

/* Returns the microseconds until the next call. */
uint32_t poll_fieldbus(void);

/* The board, which here is host.c and host_flash.c. */
extern movifb_port tcp_port, rtu_port, profibus_port, can_port;
extern const movifb_modbus_line rtu_line;
extern const movifb_flash flash;

/* Keeps the flash in this file, which it makes if need be. Sets errno if it cannot. */
bool open_flash(const char *path);

#endif
