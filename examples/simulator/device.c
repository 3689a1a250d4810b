#include "device.h"

#include <stdlib.h>

const sim_device *const sim_devices[] = {&sim_dfe11b, &sim_dfp21a,       &sim_xfp11a, &sim_mw500,
                                         &sim_ufo11a, &sim_drive_modbus, NULL};

const sim_fault *faults_at(const sim_device *device, uint8_t address)
{
    return address != 0 ? device->drive_faults : device->faults;
}

int status_of_init(movifb_result result)
{
    if (result != MOVIFB_OK) {
        log_event("the device refuses its configuration: %s", movifb_result_text(result));
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
