/* Debian's lwIP takes all its memory from malloc. These take the place of its allocators, and
 * refuse what a build with lwIP's default pools and heap would. They do not model fragmentation. */
#include <lwip/mem.h>
#include <lwip/memp.h>
#include <stdlib.h>

typedef struct block {
    size_t cost, padding;
} block;

enum {
    HEAP_HEADER_BYTES = 8
};

static const unsigned limits[MEMP_MAX] = {[MEMP_TCP_PCB] = MEMP_NUM_TCP_PCB,
                                          [MEMP_TCP_SEG] = MEMP_NUM_TCP_SEG,
                                          [MEMP_PBUF_POOL] = PBUF_POOL_SIZE};
static unsigned taken[MEMP_MAX];
static size_t heap_bytes;

void *memp_malloc(memp_t type)
{
    if (limits[type] != 0 && taken[type] == limits[type]) {
        return NULL;
    }
    taken[type]++;
    return malloc(memp_pools[type]->size);
}

void memp_free(memp_t type, void *mem)
{
    taken[type] -= mem != NULL;
    free(mem);
}

void *mem_malloc(mem_size_t size)
{
    size_t cost = HEAP_HEADER_BYTES + size;
    if (heap_bytes + cost > MEM_SIZE) {
        return NULL;
    }
    block *header = malloc(sizeof *header + size);
    header->cost = cost;
    heap_bytes += cost;
    return header + 1;
}

void mem_free(void *mem)
{
    block *header = (block *)mem - 1;
    heap_bytes -= header->cost;
    free(header);
}
