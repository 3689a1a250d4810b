#include "network.h"

#include <lwip/init.h>
#include <lwip/sys.h>
#include <lwip/timeouts.h>
#include <movifb/cortex_m/core.h>
#include <netif/ethernet.h>

#include "lan9118.h"

static struct netif netif;

/* lwIP's milliseconds must wrap at 2^32, which microseconds divided by 1000 would not. */
u32_t sys_now(void)
{
    static uint32_t now_ms;
    static uint32_t counted_us;
    uint32_t passed_ms = (movifb_cortex_m_now_us(NULL) - counted_us) / 1000;
    counted_us += passed_ms * 1000;
    now_ms += passed_ms;
    return now_ms;
}

struct netif *network_init(void)
{
    lwip_init();
    netif_add_noaddr(&netif, NULL, lan9118_init, ethernet_input);
    netif_set_default(&netif);
    return &netif;
}

void network_poll(void)
{
    lan9118_poll(&netif);
    sys_check_timeouts();
}
