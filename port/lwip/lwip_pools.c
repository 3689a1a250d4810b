#include "movifb/lwip/private/pools.h"

#include <lwip/priv/tcp_priv.h>
#include <lwip/timeouts.h>
#include <netif/ppp/ppp_opts.h> /* lwIP's own count of timeouts uses PPP_NUM_TIMEOUTS */

#include "movifb/modbus/tcp.h"

#define HAS_POOLS    (!MEMP_MEM_MALLOC)
#define HAS_OWN_HEAP (!MEM_LIBC_MALLOC && !MEM_USE_POOLS && !HAS_CUSTOM_HEAP)

/* lwIP has this option from 2.2 on. */
#if defined MEM_CUSTOM_ALLOCATOR && MEM_CUSTOM_ALLOCATOR
#define HAS_CUSTOM_HEAP 1
#else
#define HAS_CUSTOM_HEAP 0
#endif

#if HAS_POOLS && LWIP_TIMERS && !LWIP_TIMERS_CUSTOM &&                                             \
    MEMP_NUM_SYS_TIMEOUT <= LWIP_NUM_SYS_TIMEOUT_INTERNAL
#error "Add 1 to MEMP_NUM_SYS_TIMEOUT: without the adapter's timeout, a lost bus stops no motor."
#endif
#if HAS_POOLS && MEMP_NUM_TCP_PCB < 2
#error                                                                                             \
    "MEMP_NUM_TCP_PCB needs one for each client, and one for the client that replaces a dead one."
#endif

/* The heap's own header for a block, with rounding, at most. */
#define BLOCK_BYTES 16
/* What a queued segment takes from the heap beside its data. */
#define SEGMENT_BYTES                                                                              \
    (BLOCK_BYTES + sizeof(struct pbuf) + PBUF_TRANSPORT +                                          \
     (HAS_POOLS ? 0 : BLOCK_BYTES + sizeof(struct tcp_seg)))
#define PCB_BYTES (HAS_POOLS ? 0 : BLOCK_BYTES + sizeof(struct tcp_pcb))

enum {
    /* For a new client's handshake, and for an acknowledgement or a reset beside it. */
    SPARE_SEGMENTS = 2,
    OPTION_BYTES = 24,
    /* Each small segment pins a whole buffer. */
    MOST_UNREAD_PBUFS = 4
};

static size_t share_of(size_t total, size_t spare, uint8_t client_count)
{
    return total > spare ? (total - spare) / LWIP_MAX(client_count, 1U) : 0;
}

static size_t heap_share_bytes(uint8_t client_count)
{
    if (!HAS_OWN_HEAP) {
        return SIZE_MAX;
    }
    size_t spare =
        SPARE_SEGMENTS * (SEGMENT_BYTES + OPTION_BYTES) + (client_count + 1U) * PCB_BYTES;
    return share_of(MEM_SIZE, spare, client_count);
}

static size_t segment_share(uint8_t client_count)
{
    return HAS_POOLS ? share_of(MEMP_NUM_TCP_SEG, SPARE_SEGMENTS, client_count) : SIZE_MAX;
}

/* A driver that brings its own buffers has no pool. */
static size_t pbuf_share(uint8_t client_count)
{
    return HAS_POOLS && PBUF_POOL_SIZE != 0 ? share_of(PBUF_POOL_SIZE, 1, client_count) : SIZE_MAX;
}

static bool fits(size_t segments, size_t bytes, uint8_t client_count)
{
    /* With this option lwIP allocates every segment at full size. */
    size_t data_bytes = LWIP_NETIF_TX_SINGLE_PBUF ? segments * TCP_MSS : bytes;
    return segments <= segment_share(client_count) &&
           segments * SEGMENT_BYTES + data_bytes <= heap_share_bytes(client_count);
}

bool movifb_lwip_pools_suffice(uint8_t client_count)
{
    /* A client is evicted only once the new one has a pcb of its own. */
    bool has_pcbs = !HAS_POOLS || MEMP_NUM_TCP_PCB > client_count;
    return has_pcbs && fits(1, MOVIFB_MODBUS_MAX_FRAME_BYTES, client_count) &&
           movifb_lwip_unread_pbufs(client_count) != 0;
}

bool movifb_lwip_reply_fits(const struct tcp_pcb *pcb, size_t length, uint8_t client_count)
{
    size_t queued_bytes = (size_t)(TCP_SND_BUF - pcb->snd_buf);
    return fits(tcp_sndqueuelen(pcb) + 1U, queued_bytes + length, client_count);
}

/* One more is pinned in lwIP, once the adapter has refused it. */
unsigned movifb_lwip_unread_pbufs(uint8_t client_count)
{
    size_t share = pbuf_share(client_count);
    return (unsigned)LWIP_MIN(share != 0 ? share - 1 : 0, MOST_UNREAD_PBUFS);
}
