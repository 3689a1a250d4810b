#include "movifb/lwip/dfe11b.h"

#include <lwip/dhcp.h>

#if !LWIP_DHCP
#define dhcp_start(netif) ERR_IF
#define dhcp_release_and_stop(netif)
#endif

static void set_address(struct netif *netif, const movifb_ip_settings *settings)
{
    ip4_addr_t address = {lwip_htonl(settings->address)};
    ip4_addr_t mask = {lwip_htonl(settings->mask)};
    ip4_addr_t gateway = {lwip_htonl(settings->gateway)};
    netif_set_addr(netif, &address, &mask, &gateway);
}

static err_t bring_up(struct netif *netif, movifb_addressing addressing,
                      const movifb_ip_settings *settings)
{
    static const movifb_ip_settings none = {0};
    dhcp_release_and_stop(netif);
    set_address(netif, addressing == MOVIFB_ADDRESS_STATIC ? settings : &none);
    if (addressing == MOVIFB_ADDRESS_INVALID) {
        return ERR_VAL;
    }
    netif_set_up(netif);
    if (addressing == MOVIFB_ADDRESS_DHCP) {
        return dhcp_start(netif);
    }
    return ERR_OK;
}

err_t movifb_lwip_dfe11b_start(movifb_lwip_dfe11b *network)
{
    movifb_ip_settings settings;
    movifb_addressing addressing = movifb_dfe11b_get_address(network->card, &settings);
    err_t error = bring_up(network->netif, addressing, &settings);
    network->has_failed = error != ERR_OK;
    if (network->has_failed) {
        netif_set_down(network->netif);
    }
    movifb_lwip_dfe11b_report(network);
    return error;
}

void movifb_lwip_dfe11b_report(const movifb_lwip_dfe11b *network)
{
    const struct netif *netif = network->netif;
    movifb_dfe11b_network news = {.bits_per_second =
                                      netif_is_link_up(netif) ? network->bits_per_second : 0,
                                  .has_failed = network->has_failed};
    if (netif_is_up(netif)) {
        news.settings.address = lwip_ntohl(netif_ip4_addr(netif)->addr);
        news.settings.mask = lwip_ntohl(netif_ip4_netmask(netif)->addr);
        news.settings.gateway = lwip_ntohl(netif_ip4_gw(netif)->addr);
    }
    movifb_dfe11b_report(network->card, &news);
}
