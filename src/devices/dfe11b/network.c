/* The DFE11B's address: its parameters, its switches and its LEDs. */
#include "network.h"

#include "../../core/bytes.h"
#include "../../core/deadline.h"
#include "../../core/drive_calls.h"
#include "../../core/table.h"

#define FAST_RATE   UINT32_C(100000000)
#define ACTIVITY_US (200 * US_PER_MS)

enum {
    INDEX_ADDRESS = 8992,
    INDEX_MASK,
    INDEX_GATEWAY,
    INDEX_LINK_RATE,
    INDEX_MAC_HIGH,
    INDEX_MAC_LOW,
    INVALID_SWITCH = 255
};

/* A limit is an int32_t, so an address from 128.0.0.0 on is written as its negative twin. */
#define IP(a, b, c, d)                                                                             \
    ((int32_t)((a) - ((a) > 127 ? 256 : 0)) * 0x1000000 + (int32_t)(b)*0x10000 +                   \
     (int32_t)(c)*0x100 + (d))
#define LOWEST_ADDRESS  IP(1, 0, 0, 0)
#define HIGHEST_ADDRESS IP(223, 255, 255, 255)

#define FIELD(number, member, label)                                                               \
    .index = (number), MOVIFB_FIELD(MOVIFB_U32, struct movifb_dfe11b_values, member),              \
    .name = (label)

static const movifb_param entries[] = {
    {FIELD(INDEX_ADDRESS, settings.address, "P780 IP address"), .flags = MOVIFB_SETTING,
     .minimum = LOWEST_ADDRESS, .maximum = HIGHEST_ADDRESS, .initial = IP(192, 168, 10, 4)},
    {FIELD(INDEX_MASK, settings.mask, "P781 Subnet mask"), .flags = MOVIFB_SETTING,
     .initial = IP(255, 255, 255, 0)},
    {FIELD(INDEX_GATEWAY, settings.gateway, "P782 Gateway"), .flags = MOVIFB_SETTING,
     .maximum = HIGHEST_ADDRESS},
    {FIELD(INDEX_LINK_RATE, bits_per_second, "P783 Link speed")},
    {FIELD(INDEX_MAC_HIGH, mac_high, "P784 MAC address, first two bytes")},
    {FIELD(INDEX_MAC_LOW, mac_low, "P784 MAC address, last four bytes")},
};

static movifb_result check(void *user, const movifb_access *access)
{
    (void)user;
    bool is_in_gap =
        access->index == INDEX_GATEWAY && access->value != 0 && access->value < LOWEST_ADDRESS;
    return is_in_gap ? MOVIFB_ERR_TOO_SMALL : MOVIFB_OK;
}

static uint32_t with_switch(const movifb_dfe11b *card, uint32_t address)
{
    bool is_set = card->address_switch != 0 && card->address_switch != INVALID_SWITCH;
    return is_set ? (address & ~(uint32_t)UINT8_MAX) | card->address_switch : address;
}

/* The parameters keep what was written, and show what overrides it. */
static uint32_t shown_value(const movifb_dfe11b *card, uint16_t index, uint32_t setting)
{
    const movifb_ip_settings *lease = &card->in_force;
    if (!card->uses_dhcp) {
        return index == INDEX_ADDRESS ? with_switch(card, setting) : setting;
    }
    if (index == INDEX_ADDRESS) {
        return lease->address;
    }
    return index == INDEX_MASK ? lease->mask : lease->gateway;
}

static movifb_result access_parameter(void *user, movifb_access *access)
{
    const movifb_dfe11b *card = user;
    uint16_t index = access->index;
    movifb_result result =
        movifb_overlay_access(&card->own_params, card->slave_config.drive, access);
    if (result == MOVIFB_OK && access->service == MOVIFB_READ && index >= INDEX_ADDRESS &&
        index <= INDEX_GATEWAY) {
        access->value = shown_value(card, index, access->value);
    }
    return result;
}

movifb_result movifb_dfe11b_init_network(movifb_dfe11b *card, const movifb_dfe11b_config *config)
{
    card->own_params = (movifb_params){.entries = entries,
                                       .count = MOVIFB_COUNT(entries),
                                       .values = &card->values,
                                       .storage = config->storage,
                                       .check = check};
    card->parameters = (movifb_drive){.user = card,
                                      .params = &card->own_params,
                                      .access = access_parameter,
                                      .access_limit_us = config->drive->access_limit_us};
    card->values.mac_high = get_be16(config->mac);
    card->values.mac_low = get_be32(config->mac + 2);
    card->address_switch = config->address_switch;
    card->uses_dhcp = config->dhcp_switch;
    movifb_result result = movifb_params_load(&card->own_params);
    if (!card->uses_dhcp) {
        card->in_force = card->values.settings;
        card->in_force.address = with_switch(card, card->in_force.address);
    }
    return result;
}

movifb_addressing movifb_dfe11b_get_address(const movifb_dfe11b *card, movifb_ip_settings *settings)
{
    *settings = card->in_force;
    if (card->uses_dhcp) {
        return MOVIFB_ADDRESS_DHCP;
    }
    return card->address_switch == INVALID_SWITCH ? MOVIFB_ADDRESS_INVALID : MOVIFB_ADDRESS_STATIC;
}

void movifb_dfe11b_report(movifb_dfe11b *card, const movifb_dfe11b_network *network)
{
    card->is_started = true;
    card->has_failed = network->has_failed;
    card->has_address = network->settings.address != 0;
    card->values.bits_per_second = network->bits_per_second;
    if (card->uses_dhcp) {
        card->in_force = network->settings;
    }
}

void movifb_dfe11b_watch_activity(movifb_dfe11b *card, uint32_t *idle_us)
{
    uint32_t requests = card->slave.server.counters.requests;
    bool has_heard = requests != card->seen_requests;
    if (card->values.bits_per_second == 0 || !(has_heard || card->shows_activity)) {
        card->shows_activity = false;
        return;
    }
    uint32_t now_us = port_now_us(card->slave_config.port);
    if (has_heard) {
        card->seen_requests = requests;
        card->activity_due_us = now_us + ACTIVITY_US;
    }
    card->shows_activity = !has_passed(card->activity_due_us, now_us, idle_us);
}

static movifb_dfe11b_leds status_led(const movifb_dfe11b *card)
{
    movifb_ip_settings settings;
    if (card->has_failed || movifb_dfe11b_get_address(card, &settings) == MOVIFB_ADDRESS_INVALID) {
        return (movifb_dfe11b_leds){.red = MOVIFB_LED_ON};
    }
    if (card->has_address) {
        return (movifb_dfe11b_leds){.green = MOVIFB_LED_ON};
    }
    return (movifb_dfe11b_leds){.yellow = card->is_started ? MOVIFB_LED_FLASHING : MOVIFB_LED_ON};
}

movifb_dfe11b_leds movifb_dfe11b_get_leds(const movifb_dfe11b *card)
{
    movifb_dfe11b_leds leds = status_led(card);
    if (card->values.bits_per_second != 0) {
        leds.link = card->shows_activity ? MOVIFB_LED_FLASHING : MOVIFB_LED_ON;
    }
    leds.fast = card->values.bits_per_second >= FAST_RATE ? MOVIFB_LED_ON : MOVIFB_LED_OFF;
    return leds;
}
