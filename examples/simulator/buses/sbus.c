#include "sbus.h"

#include "transport.h"

enum {
    /* A virtual drive answers within the same poll, so waiting long would only slow autosetup. */
    VIRTUAL_TIMEOUT_MS = 25
};

static movifb_sbus_master master;
static sbus_station stations[MAX_DRIVES];
static size_t station_count;

sbus_station *sbus_station_at(uint8_t address)
{
    for (size_t i = 0; i < station_count; i++) {
        if (stations[i].config.address == address) {
            return &stations[i];
        }
    }
    return NULL;
}

/* Neither side sends from its receive call, so a frame can be handed straight over. */
static bool send_to_drives(void *user, const movifb_can_frame *frame)
{
    (void)user;
    for (size_t i = 0; i < station_count; i++) {
        if (!stations[i].is_offline) {
            movifb_sbus_slave_receive(&stations[i].slave, frame);
        }
    }
    return true;
}

static void receive(void *user, const movifb_can_frame *frame)
{
    (void)user;
    movifb_sbus_master_receive(&master, frame);
}

static bool send_to_master(void *user, const movifb_can_frame *frame)
{
    receive(user, frame);
    return true;
}

static bool add_station(uint8_t address)
{
    static const movifb_port port = {.now_us = movifb_posix_now_us, .send_frame = send_to_master};
    sbus_station *station = &stations[station_count++];
    station->config = (movifb_sbus_slave_config){
        .port = &port, .drive = &station->unit.drive, .address = address};
    return movidrive_init(&station->unit, address) &&
           status_of_init(movifb_sbus_slave_init(&station->slave, &station->config)) == 0;
}

movifb_sbus_master *sbus_open(const sim_options *options, movifb_posix_loop *loop)
{
    static const movifb_port virtual_port = {.now_us = movifb_posix_now_us,
                                             .send_frame = send_to_drives};
    static movifb_posix_socketcan socketcan;
    static movifb_sbus_link links[MOVIFB_SBUS_MAX_ADDRESS];
    static movifb_sbus_master_config config = {.port = &virtual_port,
                                               .links = links,
                                               .link_count = MOVIFB_COUNT(links),
                                               .timeout_ms = VIRTUAL_TIMEOUT_MS};
    bool is_open = true;
    if (options->sbus != NULL) {
        movifb_posix_socketcan_init(&socketcan, &(movifb_posix_can_sink){.receive = receive});
        config.port = &socketcan.port;
        config.timeout_ms = 0;
        is_open = transport_open_can(&socketcan, options->sbus, loop);
    }
    for (size_t i = 0; options->sbus == NULL && is_open && i < options->drive_count; i++) {
        is_open = add_station(options->drives[i]);
    }
    return is_open && status_of_init(movifb_sbus_master_init(&master, &config)) == 0 ? &master
                                                                                     : NULL;
}

uint32_t sbus_poll(void)
{
    uint32_t idle_us = movifb_sbus_master_poll(&master);
    for (size_t i = 0; i < station_count; i++) {
        movidrive_update(&stations[i].unit);
        uint32_t station_idle_us = movifb_sbus_slave_poll(&stations[i].slave);
        idle_us = station_idle_us < idle_us ? station_idle_us : idle_us;
    }
    return idle_us;
}
