/* A drive on Modbus/TCP, with PROFIdrive's words. It takes its address from DHCP. */
#include <lwip/dhcp.h>
#include <movifb/lwip/modbus.h>
#include <movifb/modbus/drive.h>
#include <movifb/profidrive/telegrams.h>

#include "motor.h"
#include "mps2.h"
#include "network.h"

enum {
    CLIENTS = 3, /* lwipopts.h has the memory for them */
    MODBUS_PORT = 502,
    /* Long enough for a master that is run by hand. The default is 500 ms. */
    BUS_TIMEOUT_US = 2000000
};

static movifb_profidrive_axis profile;
static movifb_modbus_drive drive;
static movifb_modbus_connection connections[CLIENTS];
static movifb_lwip_modbus tcp;
static movifb_lwip_client clients[CLIENTS];

static uint32_t poll_drive(void *user)
{
    (void)user;
    return movifb_modbus_drive_poll(&drive);
}

static const movifb_lwip_modbus_config tcp_config = {
    .server = &drive.server, .clients = clients, .client_count = CLIENTS, .poll = poll_drive};

static const movifb_modbus_drive_config config = {
    .port = &tcp.port,
    .drive = &profile.drive,
    .connections = connections,
    .connection_count = CLIENTS,
    MOVIFB_PROFIDRIVE_WORDS,
    .timeout_us = BUS_TIMEOUT_US,
};

static void show_address(struct netif *netif)
{
    board_print("address ");
    board_print(ip4addr_ntoa(netif_ip4_addr(netif)));
    board_print("\n");
}

int main(void)
{
    struct netif *netif = network_init();
    movifb_lwip_modbus_init(&tcp, &tcp_config);
    board_require(motor_init());
    board_require(movifb_profidrive_axis_init(&profile, &motor_axis, MOVIFB_SOURCE_MODBUS));
    board_require(movifb_modbus_drive_init(&drive, &config));

    netif_set_up(netif);
    netif_set_status_callback(netif, show_address);
    if (dhcp_start(netif) != ERR_OK ||
        movifb_lwip_modbus_listen(&tcp, IP_ANY_TYPE, MODBUS_PORT) != ERR_OK) {
        board_print("lwipopts.h gives too little memory\n");
        return 1;
    }
    for (;;) {
        motor_control();
        uint32_t idle_us = motor_poll();
        network_poll(); /* in which the adapter receives and polls */
        movifb_cortex_m_sleep(sooner(idle_us, NETWORK_CYCLE_US));
    }
}
