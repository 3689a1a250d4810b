/* Starts a DFE11B with DHCP, without it, and with it again, and prints its P780 each time. */
#include <lwip/dhcp.h>
#include <movifb/lwip/dfe11b.h>
#include <movifb/lwip/modbus.h>
#include <movifb/profidrive/telegrams.h>

#include "motor.h"
#include "mps2.h"
#include "network.h"

enum {
    P780_INDEX = 8992
};

static movifb_profidrive_axis profile; /* any drive will do */
static movifb_dfe11b card;
static movifb_lwip_modbus tcp;
static movifb_lwip_dfe11b network = {.card = &card, .bits_per_second = 100000000};

static void report(struct netif *netif)
{
    (void)netif;
    movifb_lwip_dfe11b_report(&network);
}

static void start(bool dhcp_switch)
{
    static movifb_dfe11b_config config = {.port = &tcp.port, .drive = &profile.drive};
    config.dhcp_switch = dhcp_switch;
    board_require(movifb_dfe11b_init(&card, &config));
    if (movifb_lwip_dfe11b_start(&network) != ERR_OK) {
        board_restart();
    }
    while (dhcp_switch && !dhcp_supplied_address(network.netif)) {
        network_poll();
        movifb_cortex_m_sleep(NETWORK_CYCLE_US);
    }
    movifb_access access = {.service = MOVIFB_READ, .index = P780_INDEX};
    board_require(movifb_drive_access(&card.parameters, &access));
    board_print(dhcp_supplied_address(network.netif) ? "leased " : "static ");
    board_print(ip4addr_ntoa(&(ip4_addr_t){lwip_htonl(access.value)}));
    board_print("\n");
}

int main(void)
{
    static const movifb_lwip_modbus_config tcp_config = {.server = &card.slave.server};
    movifb_lwip_modbus_init(&tcp, &tcp_config);
    board_require(motor_init());
    board_require(movifb_profidrive_axis_init(&profile, &motor_axis, MOVIFB_SOURCE_MODBUS));
    network.netif = network_init();
    netif_set_status_callback(network.netif, report);
    start(true);
    start(false);
    start(true);
    return 0;
}
