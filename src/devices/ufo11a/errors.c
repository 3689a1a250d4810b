#include "errors.h"

#include "../../core/bytes.h"
#include "../../core/drive_calls.h"
#include "drives.h"
#include "movifb/movilink/words.h"
#include "ufo11a_params.h"

#define EMCY_GATEWAY_FAULT 0xFF00U
#define EMCY_DRIVE_FAULT   0xFF10U
#define EMCY_ONLY_24V      0x3100U

/* Places among an emergency's five bytes. */
enum {
    STATUS_LOW = 1,
    STATUS_HIGH = 2,
    ADDRESS = 4
};

static bool withdraw(movifb_ufo11a *gateway, movifb_canopen_error *error)
{
    put_le16(error->emcy.data + STATUS_LOW, 0);
    return movifb_canopen_node_set_error(&gateway->node, error, false) == MOVIFB_OK;
}

/* Another fault number or another drive is another error, so the old one goes first. */
static void report(movifb_ufo11a *gateway, movifb_canopen_error *error, uint16_t code,
                   bool is_present, uint16_t status, uint8_t address)
{
    movifb_emcy *emcy = &error->emcy;
    bool is_same =
        is_present && emcy->data[STATUS_HIGH] == status >> 8 && emcy->data[ADDRESS] == address;
    if (!is_same && (!withdraw(gateway, error) || !is_present)) {
        return;
    }
    emcy->code = code;
    emcy->error_register =
        code == EMCY_ONLY_24V ? MOVIFB_CANOPEN_VOLTAGE : MOVIFB_CANOPEN_MANUFACTURER;
    emcy->data[ADDRESS] = address;
    put_le16(emcy->data + STATUS_LOW, status);
    movifb_canopen_node_set_error(&gateway->node, error, true);
}

void movifb_ufo11a_forget_emergencies(movifb_ufo11a *gateway)
{
    gateway->own_error.is_announced = false;
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        gateway->watches[i].fault.is_announced = gateway->watches[i].supply.is_announced = false;
    }
}

static bool has_only_24v(uint16_t status)
{
    return status >> 8 == MOVIFB_SEW_STATE_24V &&
           !(status & (MOVIFB_SEW_STATUS_FAULT | MOVIFB_SEW_STATUS_READY));
}

/* After a new map. Were a drive's error to go from its old place only after it had come at the new
 * one, the master would take the drive for healthy. */
static void release_moved_drives(movifb_ufo11a *gateway)
{
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        struct movifb_ufo11a_watch *watch = &gateway->watches[i];
        uint8_t address = i < gateway->map_v2.count ? gateway->map_v2.routes[i].address : 0;
        if (watch->fault.emcy.data[ADDRESS] != address) {
            withdraw(gateway, &watch->fault);
        }
        if (watch->supply.emcy.data[ADDRESS] != address) {
            withdraw(gateway, &watch->supply);
        }
    }
}

void movifb_ufo11a_watch(movifb_ufo11a *gateway)
{
    struct movifb_ufo11a_values *values = &gateway->values;
    uint16_t *inputs = values->words + MOVIFB_UFO11A_WORDS;
    bool shows_timeout = gateway->node.has_lost_master && values->reaction != REACTION_NONE;
    uint8_t fault = gateway->fault == 0 && shows_timeout ? (uint8_t)MOVIFB_SEW_FAULT_BUS_TIMEOUT
                                                         : gateway->fault;
    values->status = movifb_sew_status_word(0, MOVIFB_SEW_STATE_24V, fault);
    values->life_time_ms = (uint32_t)gateway->node.guard_ms * gateway->node.life_factor;
    /* The timeout has an emergency of its own. */
    report(gateway, &gateway->own_error, EMCY_GATEWAY_FAULT, gateway->fault != 0, values->status,
           0);

    read_inputs(&gateway->parameters, inputs, MOVIFB_UFO11A_WORDS);
    movifb_ufo11a_readmit_drives(gateway);
    release_moved_drives(gateway);
    gateway->misses_drives = gateway->map_v2.count == 0 || gateway->missing_routes != 0;
    for (unsigned i = 0; i < MOVIFB_UFO11A_DRIVES; i++) {
        const movifb_ufo11a_route_v2 *route = &gateway->map_v2.routes[i];
        bool is_mapped = i < gateway->map_v2.count;
        uint16_t status = is_mapped ? gateway->statuses[i] : 0;
        report(gateway, &gateway->watches[i].fault, EMCY_DRIVE_FAULT,
               (status & MOVIFB_SEW_STATUS_FAULT) != 0, status, route->address);
        report(gateway, &gateway->watches[i].supply, EMCY_ONLY_24V,
               is_mapped && has_only_24v(status), 0, route->address);
    }
}
