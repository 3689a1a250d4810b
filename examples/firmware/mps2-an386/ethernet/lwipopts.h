/* lwIP without an operating system, in static memory. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_LWIPOPTS_H
#define MOVIFB_EXAMPLES_FIRMWARE_MPS2_AN386_ETHERNET_LWIPOPTS_H

#define NO_SYS               1
#define SYS_LIGHTWEIGHT_PROT 0
#define LWIP_NETCONN         0
#define LWIP_SOCKET          0
#define LWIP_STATS           0
#define IP_REASSEMBLY        0
#define MEM_ALIGNMENT        4

#define LWIP_DHCP                  1
#define LWIP_NETIF_STATUS_CALLBACK 1

/* The adapter's timeout, and memory for up to eight clients and DHCP. */
#define MEMP_NUM_SYS_TIMEOUT (LWIP_NUM_SYS_TIMEOUT_INTERNAL + 1)
#define MEMP_NUM_TCP_PCB     9
#define PBUF_POOL_SIZE       17
#define MEM_SIZE             4000

#endif
