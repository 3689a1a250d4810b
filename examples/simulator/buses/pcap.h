/* A capture file. Without one, writing does nothing. */
#ifndef MOVIFB_SIM_BUSES_PCAP_H
#define MOVIFB_SIM_BUSES_PCAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LINK_TYPE_RAW_IP = 101,
    LINK_TYPE_SOCKETCAN = 227
};

/* A NULL path opens nothing. Logs a failure. */
bool pcap_open(const char *path, uint32_t link_type);

bool pcap_is_open(void);

/* A failure is logged and ends the capture, not the program. */
void pcap_write(const void *packet, size_t length);

/* False if the capture is incomplete. */
bool pcap_close(void);

#endif
