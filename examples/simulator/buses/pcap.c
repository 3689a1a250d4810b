#include "pcap.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "log.h"

static FILE *file;
static const char *file_path;
static bool failed;

static void fail(void)
{
    log_event("cannot write the capture %s: %s", file_path, strerror(errno));
    failed = true;
    pcap_close();
}

bool pcap_open(const char *path, uint32_t link_type)
{
    if (path == NULL) {
        return true;
    }
    /* The magic number tells readers that the fields are in this machine's byte order. */
    const struct {
        uint32_t magic;
        uint16_t major, minor;
        uint32_t zone, accuracy, longest_packet, link_type;
    } header = {0xA1B2C3D4, 2, 4, 0, 0, UINT16_MAX, link_type};
    file_path = path;
    file = fopen(path, "wbe");
    if (file == NULL || fwrite(&header, sizeof header, 1, file) != 1 || fflush(file) != 0) {
        fail();
    }
    return !failed;
}

bool pcap_is_open(void)
{
    return file != NULL;
}

void pcap_write(const void *packet, size_t length)
{
    if (file == NULL) {
        return;
    }
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const uint32_t header[] = {(uint32_t)now.tv_sec, (uint32_t)(now.tv_nsec / 1000),
                               (uint32_t)length, (uint32_t)length};
    if (fwrite(header, sizeof header, 1, file) != 1 || fwrite(packet, length, 1, file) != 1 ||
        fflush(file) != 0) {
        fail();
    }
}

bool pcap_close(void)
{
    if (file != NULL) {
        (void)fclose(file);
        file = NULL;
    }
    return !failed;
}
