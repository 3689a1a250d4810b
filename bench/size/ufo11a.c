/* The gateway with an SBus master for the addresses 1 to 8. */
#include <movifb/devices/ufo11a.h>

#include "platform.h"

static movifb_sbus_link links[8];
static movifb_sbus_master master;
static movifb_ufo11a gateway;
static const movifb_sbus_master_config sbus_config = {
    .port = &can_port, .links = links, .link_count = MOVIFB_COUNT(links)};
static const movifb_ufo11a_config config = {.port = &can_port,
                                            .node_id = 63,
                                            .process_words = 24,
                                            .drives = &master,
                                            .drive_at = movifb_sbus_master_drive};

int main(void)
{
    movifb_sbus_master_init(&master, &sbus_config);
    movifb_ufo11a_init(&gateway, &config);
    movifb_ufo11a_autosetup(&gateway);
    for (;;) {
        movifb_ufo11a_receive(&gateway, RECEIVED_FRAME);
        movifb_sbus_master_receive(&master, RECEIVED_FRAME);
        movifb_ufo11a_poll(&gateway);
        movifb_sbus_master_poll(&master);
    }
}
