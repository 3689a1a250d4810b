/* The DFE11B's LEDs for its link. */
#include "rig.h"

int main(void)
{
    static movifb_dfe11b card;
    static const movifb_dfe11b_config config = {.port = &rig_port, .drive = &rig_drive};
    const movifb_dfe11b_network network = {.bits_per_second = 10000000};
    rig_reset();
    CHECK_OK(movifb_dfe11b_init(&card, &config));
    movifb_dfe11b_report(&card, &network);
    const movifb_dfe11b_leds leds = movifb_dfe11b_get_leds(&card);
    CHECK(leds.link == MOVIFB_LED_ON && leds.fast == MOVIFB_LED_OFF);
    return verdict();
}
