#include "ufo11a_params.h"

#include "../../core/deadline.h"
#include "../../core/table.h"
#include "drives.h"
#include "movifb/movilink/words.h"

enum {
    INDEX_SECONDS_ON = 8328,
    INDEX_FACTORY_SETTING = 8594,
    INDEX_RESET = 8617,
    SLOWEST_SBUS_KBPS = 125
};

#define FIXED(number, value, label)                                                                \
    {                                                                                              \
        .index = (number), .type = MOVIFB_U32, .flags = MOVIFB_CONSTANT, .initial = (value),       \
        .name = (label)                                                                            \
    }
#define WORD(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_U16, struct movifb_ufo11a_values, member),              \
    .name = (label)
#define LONG(number, member, label)                                                                \
    .index = (number), MOVIFB_FIELD(MOVIFB_U32, struct movifb_ufo11a_values, member),              \
    .name = (label)

static const movifb_param entries[] = {
    FIXED(MOVIFB_SEW_INDEX_FIRMWARE, 824372710, "P076 Firmware"),
    FIXED(8301, 0, "P070 Unit type"),
    FIXED(8304, 12, "P870 Meaning of PO1"),
    FIXED(8305, 12, "P871 Meaning of PO2"),
    FIXED(8306, 12, "P872 Meaning of PO3"),
    FIXED(8307, 9, "P873 Meaning of PI1"),
    FIXED(8308, 9, "P874 Meaning of PI2"),
    FIXED(8309, 9, "P875 Meaning of PI3"),
    {WORD(8310, status, "P010 Status word")},
    {LONG(INDEX_SECONDS_ON, seconds_on, "P015 Time switched on"), .quantity = MOVIFB_SECONDS},
    {WORD(8451, word_count, "P090 Process words")},
    FIXED(8452, 2, "P091 Bus type"),
    {LONG(8453, bits_per_second, "P092 Bus rate")},
    {WORD(8454, node_id, "P093 Bus address")},
    {WORD(8455, words[0], "P094 PO1")},
    {WORD(8456, words[1], "P095 PO2")},
    {WORD(8457, words[2], "P096 PO3")},
    {WORD(8458, words[MOVIFB_UFO11A_WORDS], "P097 PI1")},
    {WORD(8459, words[MOVIFB_UFO11A_WORDS + 1], "P098 PI2")},
    {WORD(8460, words[MOVIFB_UFO11A_WORDS + 2], "P099 PI3")},
    {WORD(INDEX_FACTORY_SETTING, factory_setting, "P802 Factory setting"), .flags = MOVIFB_SETTING,
     .maximum = 2},
    FIXED(8597, 0, "P810 RS-485 address"),
    {WORD(8599, rs485_timeout, "P812 RS-485 timeout"), .flags = MOVIFB_SETTING, .maximum = 650,
     .initial = 1, .quantity = MOVIFB_SECONDS},
    {WORD(8603, sbus_rate, "P816 SBus rate"), .flags = MOVIFB_SETTING, .maximum = 3},
    {LONG(MOVIFB_SEW_INDEX_BUS_TIMEOUT, life_time_ms, "P819 Bus timeout"),
     .quantity = MOVIFB_SECONDS, .exponent = -3},
    {WORD(MOVIFB_SEW_INDEX_TIMEOUT_REACTION, reaction, "P831 Timeout reaction"),
     .flags = MOVIFB_SETTING, .maximum = REACTION_ZERO_OUTPUTS, .initial = REACTION_ZERO_OUTPUTS},
    {WORD(INDEX_RESET, reset, "P840 Reset"), .flags = MOVIFB_WRITABLE, .maximum = 1},
};

void movifb_ufo11a_obey_params(movifb_ufo11a *gateway)
{
    struct movifb_ufo11a_values *values = &gateway->values;
    const movifb_port *port = gateway->config->sbus_port;
    uint32_t rate = SLOWEST_SBUS_KBPS * UINT32_C(1000) << values->sbus_rate;
    values->factory_setting = values->reset = 0;
    gateway->node_config.hold_outputs = values->reaction == REACTION_NONE;
    if (rate != gateway->sbus_bits_per_second && port != NULL && port->set_rate != NULL) {
        port->set_rate(port->user, rate);
    }
    gateway->sbus_bits_per_second = rate;
}

void movifb_ufo11a_count_seconds(movifb_ufo11a *gateway, uint32_t now_us)
{
    uint32_t seconds = (now_us - gateway->counted_us) / US_PER_S;
    gateway->values.seconds_on += seconds;
    gateway->counted_us += seconds * US_PER_S;
}

static movifb_result check(void *user, const movifb_access *access)
{
    (void)user;
    bool is_gap = access->index == MOVIFB_SEW_INDEX_TIMEOUT_REACTION &&
                  access->value % REACTION_ZERO_OUTPUTS != 0;
    return is_gap ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

static void on_change(void *user, const movifb_access *access)
{
    (void)access;
    movifb_ufo11a *gateway = user;
    if (gateway->values.reset != 0) {
        movifb_ufo11a_set_fault(gateway, 0);
    }
    if (gateway->values.factory_setting != 0) {
        movifb_params defaults = gateway->own_params;
        defaults.storage = NULL;
        movifb_params_load(&defaults);
    }
    movifb_ufo11a_obey_params(gateway);
}

static void on_event(void *user, movifb_event event)
{
    movifb_ufo11a *gateway = user;
    if (event == MOVIFB_EVENT_RESET) {
        movifb_ufo11a_obey_params(gateway);
        movifb_ufo11a_set_fault(gateway, 0);
    } else {
        movifb_ufo11a_tell_drives(gateway, event);
    }
}

static movifb_result route_access(void *user, movifb_access *access)
{
    movifb_ufo11a *gateway = user;
    uint8_t address = access->subindex;
    if (address == 0) {
        if (access->index == INDEX_SECONDS_ON) {
            /* Without drives, the last poll may be a minute ago. */
            movifb_ufo11a_count_seconds(gateway, port_now_us(gateway->config->port));
        }
        return movifb_params_access(&gateway->own_params, access);
    }
    if (address > MOVIFB_SBUS_MAX_ADDRESS) {
        return MOVIFB_ERR_NO_SUBINDEX;
    }
    if (gateway->is_in_autosetup) {
        access->value = MOVIFB_MOVILINK_REFUSED(MOVIFB_MOVILINK_AUTOSETUP_ON);
        return MOVIFB_ERR_VENDOR;
    }
    const movifb_drive *drive = movifb_ufo11a_drive_at(gateway, address);
    access->subindex = 0;
    return drive != NULL ? movifb_drive_access(drive, access) : MOVIFB_ERR_TIMEOUT;
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const movifb_storage *storage = ((const movifb_ufo11a *)user)->config->storage;
    return storage->load != NULL && storage->load(storage->user, index, subindex, value);
}

static movifb_result store(void *user, const movifb_access *access)
{
    const movifb_storage *storage = ((const movifb_ufo11a *)user)->config->storage;
    if (access->index != INDEX_FACTORY_SETTING || access->value == 0 ||
        storage->store_all == NULL) {
        return storage->store(storage->user, access);
    }
    movifb_access reset = *access;
    reset.service = MOVIFB_FACTORY_RESET;
    return storage->store_all(storage->user, &reset);
}

movifb_result movifb_ufo11a_load_params(movifb_ufo11a *gateway)
{
    const movifb_storage *storage = gateway->config->storage;
    if (storage != NULL && storage->store == NULL) {
        return MOVIFB_ERR_PARAMS;
    }
    gateway->own_storage = (movifb_storage){.user = gateway, .load = load, .store = store};
    gateway->own_params = (movifb_params){
        .entries = entries,
        .count = MOVIFB_COUNT(entries),
        .values = &gateway->values,
        .storage = storage != NULL ? &gateway->own_storage : NULL,
        .user = gateway,
        .check = check,
        .changed = on_change,
    };
    gateway->parameters = (movifb_drive){
        .user = gateway,
        .set_outputs = movifb_ufo11a_set_outputs,
        .get_inputs = movifb_ufo11a_get_inputs,
        .on_event = on_event,
        .params = &gateway->own_params,
        .access = route_access,
    };
    return movifb_params_load(&gateway->own_params);
}
