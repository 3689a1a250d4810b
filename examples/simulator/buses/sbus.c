#include "sbus.h"

#include "transport.h"

enum {
    /* A virtual drive answers within the same poll, so waiting long would only slow autosetup. */
    VIRTUAL_TIMEOUT_MS = 25
};

sbus_station *sbus_station_at(sbus_line *line, uint8_t address)
{
    for (size_t i = 0; i < line->station_count; i++) {
        if (line->stations[i].config.address == address) {
            return &line->stations[i];
        }
    }
    return NULL;
}

bool sbus_misses(sbus_line *line, uint8_t address)
{
    movifb_access status = {.index = MOVIDRIVE_INDEX_STATUS, .service = MOVIFB_READ};
    return movifb_drive_access(movifb_sbus_master_drive(&line->master, address), &status) ==
           MOVIFB_ERR_TIMEOUT;
}

/* Neither side sends from its receive call, so a frame can be handed straight over. */
static bool send_to_drives(void *user, const movifb_can_frame *frame)
{
    sbus_line *line = user;
    for (size_t i = 0; i < line->station_count; i++) {
        if (!line->stations[i].is_offline) {
            movifb_sbus_slave_receive(&line->stations[i].slave, frame);
        }
    }
    return true;
}

static void receive(void *user, const movifb_can_frame *frame)
{
    sbus_line *line = user;
    movifb_sbus_master_receive(&line->master, frame);
}

static bool send_to_master(void *user, const movifb_can_frame *frame)
{
    receive(user, frame);
    return true;
}

static bool add_station(sbus_line *line, sim_state *state, uint8_t address)
{
    sbus_station *station = &line->stations[line->station_count++];
    station->config = (movifb_sbus_slave_config){
        .port = &line->drive_port, .drive = &station->unit.drive, .address = address};
    return movidrive_init(&station->unit, state, address) &&
           status_of_init(movifb_sbus_slave_init(&station->slave, &station->config)) == 0;
}

static bool open_virtual(sbus_line *line, sim_station *gateway)
{
    const sim_options *options = gateway->options;
    line->master_port =
        (movifb_port){.user = line, .now_us = movifb_posix_now_us, .send_frame = send_to_drives};
    line->drive_port =
        (movifb_port){.user = line, .now_us = movifb_posix_now_us, .send_frame = send_to_master};
    line->config.port = &line->master_port;
    line->config.timeout_ms = VIRTUAL_TIMEOUT_MS;
    bool is_open = true;
    for (size_t i = 0; is_open && i < options->drive_count; i++) {
        is_open = add_station(line, &gateway->state, options->drives[i]);
    }
    return is_open;
}

/* The interface has one gateway, and stays open while that has no power. */
static bool open_real(sbus_line *line, const sim_station *gateway)
{
    static movifb_posix_socketcan socketcan;
    static bool is_open;
    if (!is_open) {
        movifb_posix_socketcan_init(&socketcan,
                                    &(movifb_posix_can_sink){.user = line, .receive = receive});
        is_open = transport_open_can(&socketcan, gateway->options->sbus, gateway->loop);
    }
    line->config.port = &socketcan.port;
    return is_open;
}

bool sbus_open(sbus_line *line, sim_station *gateway)
{
    line->config.links = line->links;
    line->config.link_count = MOVIFB_COUNT(line->links);
    bool is_open =
        gateway->options->sbus != NULL ? open_real(line, gateway) : open_virtual(line, gateway);
    return is_open && status_of_init(movifb_sbus_master_init(&line->master, &line->config)) == 0;
}

uint32_t sbus_poll(sbus_line *line)
{
    uint32_t idle_us = movifb_sbus_master_poll(&line->master);
    for (size_t i = 0; i < line->station_count; i++) {
        movidrive_update(&line->stations[i].unit);
        uint32_t station_idle_us = movifb_sbus_slave_poll(&line->stations[i].slave);
        idle_us = station_idle_us < idle_us ? station_idle_us : idle_us;
    }
    return idle_us;
}
