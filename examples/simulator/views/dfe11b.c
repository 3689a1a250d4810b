#include <movifb/movilink/words.h>

#include "views.h"

enum {
    INDEX_MAC_HIGH = 8996,
    INDEX_MAC_LOW = 8997
};

static void add_address(view_facts *facts, const char *name, uint32_t address)
{
    view_fact(facts, name, "%u.%u.%u.%u", address >> 24, address >> 16 & 0xFF, address >> 8 & 0xFF,
              address & 0xFF);
}

static void show_identity(view_facts *facts, const movifb_dfe11b *card)
{
    uint32_t high = view_peek(&card->parameters, INDEX_MAC_HIGH);
    uint32_t low = view_peek(&card->parameters, INDEX_MAC_LOW);
    movifb_ip_settings settings;
    movifb_dfe11b_get_address(card, &settings);
    view_fact(facts, "Vendor", "SEW-EURODRIVE");
    view_fact(facts, "Product", "MOVIDRIVE B, DFE11B");
    view_fact(facts, "Firmware", "%u", view_peek(&card->parameters, MOVIFB_SEW_INDEX_FIRMWARE));
    view_fact(facts, "MAC address", "%02X:%02X:%02X:%02X:%02X:%02X", high >> 8, high & 0xFF,
              low >> 24, low >> 16 & 0xFF, low >> 8 & 0xFF, low & 0xFF);
    add_address(facts, "IP address", settings.address);
    add_address(facts, "Subnet mask", settings.mask);
    add_address(facts, "Gateway", settings.gateway);
}

static void show_bus(sim_view *view, const movifb_dfe11b *card, const movidrive *drive)
{
    const movifb_modbus_server *server = &card->slave.server;
    view_modbus_server(view, server, drive->warning != 0);
    view_fact(&view->bus, "Timeout, P819", "%d ms", drive->values.bus_timeout_ms);
}

static view_led status_led(movifb_dfe11b_leds leds)
{
    if (leds.red != MOVIFB_LED_OFF) {
        return (view_led){"STATUS", "red", leds.red};
    }
    return leds.yellow != MOVIFB_LED_OFF ? (view_led){"STATUS", "yellow", leds.yellow}
                                         : (view_led){"STATUS", "green", leds.green};
}

void view_dfe11b(sim_view *view, const movifb_dfe11b *card, movidrive *drive)
{
    show_identity(&view->identity, card);
    show_bus(view, card, drive);
    movifb_dfe11b_leds leds = movifb_dfe11b_get_leds(card);
    view->leds[0] = status_led(leds);
    view->leds[1] = (view_led){"100MBit", "green", leds.fast};
    view->leds[2] = (view_led){"Link/Activity", "green", leds.link};
    view->formats = sew_formats;
    view_unit *unit = view_add_unit(view, "MOVIDRIVE", 0);
    view_movidrive(unit, drive, MOVIFB_DFE11B_WORDS);
    unit->keypad = &card->parameters;
    unit->card_params = card->parameters.params;
}
