#include "error_codes.h"

void movifb_cia402_init_faults(movifb_cia402 *profile)
{
    profile->lost_master = (movifb_fault){.number = 0x8130, .fault_class = MOVIFB_FAULT_BUS};
    profile->stopped_by_master = (movifb_fault){.number = 0x8100, .fault_class = MOVIFB_FAULT_BUS};
    profile->following_error =
        (movifb_fault){.number = 0x8611, .fault_class = MOVIFB_FAULT_FOLLOWING_ERROR};
}

uint16_t movifb_cia402_error_code(const movifb_cia402 *profile, const movifb_fault *fault)
{
    static const uint16_t codes[] = {
        [MOVIFB_FAULT_OTHER] = 0x1000,        [MOVIFB_FAULT_CONTROLLER] = 0x5000,
        [MOVIFB_FAULT_MAINS] = 0x3100,        [MOVIFB_FAULT_OVERVOLTAGE] = 0x3210,
        [MOVIFB_FAULT_UNDERVOLTAGE] = 0x3220, [MOVIFB_FAULT_OVERCURRENT] = 0x2310,
        [MOVIFB_FAULT_POWER_STAGE] = 0x5400,  [MOVIFB_FAULT_OVERHEATED] = 0x4210,
        [MOVIFB_FAULT_EARTH] = 0x2330,        [MOVIFB_FAULT_MOTOR_OVERLOAD] = 0x7120,
        [MOVIFB_FAULT_BUS] = 0x8100,          [MOVIFB_FAULT_SAFETY] = 0xFF00,
        [MOVIFB_FAULT_ENCODER] = 0x7300,      [MOVIFB_FAULT_BRAKE_CHOPPER] = 0x7110,
        [MOVIFB_FAULT_EXTERNAL] = 0x9000,     [MOVIFB_FAULT_FOLLOWING_ERROR] = 0x8611,
        [MOVIFB_FAULT_SETTINGS] = 0x6300};
    return fault == &profile->lost_master ? fault->number : codes[fault->fault_class];
}
