#include "movifb/movilink/channel.h"

#include <string.h>

#include "../core/table.h"

enum {
    HANDSHAKE = 0x40,
    /* A conversion is a power of ten, except that 0.001 rpm has a number of its own. */
    MILLI_RPM_AS_POWER = MOVIFB_RPM << 8 | (uint8_t)-3,
    MILLI_RPM = MOVIFB_RPM << 8 | 66
};

void movifb_movilink_channel_init(movifb_movilink_channel *channel, const movifb_drive *drive,
                                  bool has_subindex)
{
    memset(channel, 0, sizeof *channel);
    channel->drive = drive;
    channel->has_subindex = has_subindex;
}

static uint32_t coding_error(const movifb_movilink_message *request, bool has_subindex)
{
    if (request->failed || request->service > MOVIFB_READ_ATTRIBUTES ||
        (request->subindex != 0 && !has_subindex)) {
        return MOVIFB_MOVILINK_BAD_MANAGEMENT;
    }
    if (is_write(request->service) && request->length != 4) {
        return movifb_movilink_error(MOVIFB_ERR_TOO_NARROW, 0);
    }
    return 0;
}

void movifb_movilink_channel_receive(movifb_movilink_channel *channel, const uint8_t *request,
                                     uint32_t now_us)
{
    movifb_movilink_message message;
    movifb_movilink_decode(&message, request);
    uint32_t error = coding_error(&message, channel->has_subindex);
    channel->busy = error == 0 && message.service != 0;
    if (channel->busy) {
        movifb_access access = {.index = message.index,
                                .subindex = message.subindex,
                                .service = message.service,
                                .value = message.value};
        movifb_job_start(&channel->job, channel->drive, &access, now_us);
    } else if (error != 0) {
        message.failed = true;
        message.value = error;
    }
    movifb_movilink_encode(channel->reply, &message);
}

bool movifb_movilink_channel_poll(movifb_movilink_channel *channel, uint32_t now_us,
                                  uint32_t *idle_us)
{
    if (!channel->busy) {
        return true;
    }
    movifb_result result = movifb_job_poll(&channel->job, now_us, idle_us);
    if (result == MOVIFB_PENDING) {
        return false;
    }
    movifb_movilink_message message;
    movifb_movilink_decode(&message, channel->reply);
    if (result == MOVIFB_OK && is_wide_type(channel->job.type)) {
        result = MOVIFB_ERR_TOO_NARROW; /* the channel has 32 bits */
    }
    if (result != MOVIFB_OK) {
        message.failed = true;
        message.value = movifb_movilink_error(result, channel->job.value);
    } else if (message.service == MOVIFB_READ_SCALE && channel->job.value == MILLI_RPM_AS_POWER) {
        message.value = MILLI_RPM;
    } else if (!is_write(message.service)) {
        message.value = channel->job.value;
    }
    movifb_movilink_encode(channel->reply, &message);
    channel->busy = false;
    return true;
}

void movifb_movilink_cyclic_init(movifb_movilink_cyclic *cyclic, const movifb_drive *drive,
                                 bool has_subindex)
{
    memset(cyclic, 0, sizeof *cyclic);
    movifb_movilink_channel_init(&cyclic->channel, drive, has_subindex);
}

/* The slave's handshake bit is the one in its reply. */
void movifb_movilink_cyclic_receive(movifb_movilink_cyclic *cyclic, const uint8_t *request,
                                    uint32_t now_us)
{
    bool edited = memcmp(cyclic->request, request, MOVIFB_MOVILINK_BYTES) != 0;
    bool toggled = ((request[0] ^ cyclic->reply[0]) & HANDSHAKE) != 0;
    memcpy(cyclic->request, request, MOVIFB_MOVILINK_BYTES);
    if (cyclic->running) {
        return;
    }
    if (edited || toggled) {
        memcpy(cyclic->reply, request, MOVIFB_MOVILINK_BYTES);
    }
    if (toggled) {
        cyclic->reply[0] ^= HANDSHAKE;
        cyclic->running = true;
        movifb_movilink_channel_receive(&cyclic->channel, request, now_us);
    }
}

void movifb_movilink_cyclic_poll(movifb_movilink_cyclic *cyclic, uint32_t now_us, uint32_t *idle_us)
{
    if (cyclic->running && movifb_movilink_channel_poll(&cyclic->channel, now_us, idle_us)) {
        memcpy(cyclic->reply, cyclic->channel.reply, MOVIFB_MOVILINK_BYTES);
        cyclic->running = false;
    }
}
