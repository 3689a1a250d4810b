#include <movifb/movilink/words.h>

#include "views.h"

enum {
    INDEX_WORD_COUNT = 8451
};

void view_dfp21a(sim_view *view, const movifb_dfp21a *card, uint16_t ident, movidrive *drive)
{
    const movifb_drive *keypad = &card->parameters;
    view_fact(&view->identity, "Vendor", "SEW-EURODRIVE");
    view_fact(&view->identity, "Product", "MOVIDRIVE, DFP21A");
    view_fact(&view->identity, "Firmware", "%u", view_peek(keypad, MOVIFB_SEW_INDEX_FIRMWARE));
    view_dp_slave(view, &card->slave, ident);
    view_sew_leds(view, movifb_dfp21a_get_leds(card));
    view->formats = sew_formats;
    uint32_t word_count = view_peek(keypad, INDEX_WORD_COUNT);
    view_unit *unit = view_add_unit(view, "MOVIDRIVE", 0);
    view_movidrive(unit, drive, word_count != 0 ? word_count : MOVIDRIVE_ASSIGNED_WORDS);
    unit->keypad = keypad;
    unit->card_params = keypad->params;
}
