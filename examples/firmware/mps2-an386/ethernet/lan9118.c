#include "lan9118.h"

#include <lwip/etharp.h>

#define REGISTER(offset) (((volatile uint32_t *)0x40200000U)[(offset) / 4])
#define RX_DATA          REGISTER(0x00)
#define TX_DATA          REGISTER(0x20)
#define RX_STATUS        REGISTER(0x40)
#define TX_CFG           REGISTER(0x70)
#define RX_FIFO_INF      REGISTER(0x7C)
#define TX_FIFO_INF      REGISTER(0x80)
#define MAC_CSR_CMD      REGISTER(0xA4)
#define MAC_CSR_DATA     REGISTER(0xA8)

#define MAC_BUSY 0x80000000U
#define MAC_READ 0x40000000U

enum {
    MAC_CR = 1,
    MAC_ADDRH = 2,
    MAC_ADDRL = 3,
    MAC_SEND_AND_RECEIVE = 0xC,
    TX_ON_WITHOUT_STATUS = 0x6,
    TX_WHOLE_FRAME = 0x3000,
    TX_COMMAND_BYTES = 8,
    RX_ERROR = 0x8000,
    CRC_BYTES = 4,
    MTU_BYTES = 1500
};

/* The FIFOs move whole words. */
static uint32_t frame[(SIZEOF_ETH_HDR + MTU_BYTES + CRC_BYTES + 3) / 4];

static uint32_t run_mac_command(uint32_t command)
{
    MAC_CSR_CMD = MAC_BUSY | command;
    while (MAC_CSR_CMD & MAC_BUSY) {
    }
    return MAC_CSR_DATA;
}

static err_t send_frame(struct netif *netif, struct pbuf *chain)
{
    (void)netif;
    uint32_t length = pbuf_copy_partial(chain, frame, sizeof frame, 0);
    uint32_t words = (length + 3) / 4;
    if ((TX_FIFO_INF & 0xFFFF) < TX_COMMAND_BYTES + 4 * words) {
        return ERR_MEM;
    }
    TX_DATA = TX_WHOLE_FRAME | length;
    TX_DATA = length;
    for (uint32_t i = 0; i < words; i++) {
        TX_DATA = frame[i];
    }
    return ERR_OK;
}

/* Returns NULL for a frame that is bad or finds no memory. It leaves the FIFO in any case. */
static struct pbuf *take_frame(void)
{
    uint32_t status = RX_STATUS;
    uint32_t length = status >> 16 & 0x3FFF;
    for (uint32_t i = 0; i < (length + 3) / 4; i++) {
        frame[i % LWIP_ARRAYSIZE(frame)] = RX_DATA;
    }
    if ((status & RX_ERROR) || length <= CRC_BYTES || length > sizeof frame) {
        return NULL;
    }
    struct pbuf *chain = pbuf_alloc(PBUF_RAW, (u16_t)(length - CRC_BYTES), PBUF_POOL);
    if (chain != NULL) {
        pbuf_take(chain, frame, chain->tot_len);
    }
    return chain;
}

/* Frames that come meanwhile wait, so that a flood cannot hold off the bus timeout. */
void lan9118_poll(struct netif *netif)
{
    for (uint32_t waiting = RX_FIFO_INF >> 16 & 0xFF; waiting != 0; waiting--) {
        struct pbuf *chain = take_frame();
        if (chain != NULL && netif->input(chain, netif) != ERR_OK) {
            pbuf_free(chain);
        }
    }
}

err_t lan9118_init(struct netif *netif)
{
    /* The controller has loaded its address from an EEPROM. */
    const uint32_t address[] = {run_mac_command(MAC_READ | MAC_ADDRL),
                                run_mac_command(MAC_READ | MAC_ADDRH)};
    for (unsigned i = 0; i < ETH_HWADDR_LEN; i++) {
        netif->hwaddr[i] = (uint8_t)(address[i / 4] >> 8 * (i % 4));
    }
    netif->hwaddr_len = ETH_HWADDR_LEN;
    netif->mtu = MTU_BYTES;
    netif->flags = NETIF_FLAG_BROADCAST | NETIF_FLAG_ETHARP | NETIF_FLAG_LINK_UP;
    netif->output = etharp_output;
    netif->linkoutput = send_frame;

    TX_CFG = TX_ON_WITHOUT_STATUS;
    MAC_CSR_DATA = MAC_SEND_AND_RECEIVE;
    run_mac_command(MAC_CR);
    return ERR_OK;
}
