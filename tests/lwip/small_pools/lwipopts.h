/* Makes the port believe in lwIP's default pools and heap, which small_pools.c then enforces. None
 * of these options changes the layout of what the port shares with the system's library. */
#include_next <lwipopts.h>

#undef MEM_LIBC_MALLOC
#undef MEMP_MEM_MALLOC
#undef TCP_MSS
#define TCP_MSS 536

#ifndef MEMP_NUM_SYS_TIMEOUT
#define MEMP_NUM_SYS_TIMEOUT (LWIP_NUM_SYS_TIMEOUT_INTERNAL + 1)
#endif
