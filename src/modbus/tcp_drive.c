/* Puts the drive map on the TCP server, and tells it what only the connections know. */
#include "tcp_drive.h"

#include "command.h"
#include "drive_map.h"
#include "param_registers.h"

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    movifb_modbus_map *map = user;
    const movifb_modbus_connection *client = &map->config->connections[request->connection];
    command_hear(&map->command, request->connection, client->heard_us);
    return movifb_modbus_map_serve(map, request, words, client->frame_arrived_us);
}

static void on_news(void *user, uint8_t news, const movifb_modbus_request *request,
                    const uint16_t *words)
{
    movifb_modbus_map *map = user;
    const movifb_modbus_connection *client = &map->config->connections[request->connection];
    movifb_modbus_map_take_news(map, news, request, words, client->frame_arrived_us);
}

static void on_close(void *user, uint8_t connection)
{
    movifb_modbus_map *map = user;
    const movifb_modbus_drive_config *config = map->config;
    movifb_modbus_command_part(&map->command, connection,
                               config->connections[connection].has_backlog);
    param_job_part(&map->param_job, connection);
    if (config->on_close != NULL) {
        config->on_close(config->user, connection);
    }
}

movifb_result movifb_modbus_drive_init(movifb_modbus_drive *slave,
                                       const movifb_modbus_drive_config *config)
{
    movifb_result result = movifb_modbus_map_init(&slave->map, &slave->server_config, config);
    if (result != MOVIFB_OK) {
        return result;
    }
    slave->server_config.on_request = on_request;
    slave->server_config.on_close = on_close;
    slave->server_config.on_news = on_news;
    result = movifb_modbus_server_init(&slave->server, &slave->server_config);
    if (result == MOVIFB_OK) {
        movifb_modbus_command_init(&slave->map.command, config, &slave->server.favoured);
    }
    return result;
}

size_t movifb_modbus_drive_receive(movifb_modbus_drive *slave, uint8_t connection,
                                   const uint8_t *bytes, size_t count)
{
    return movifb_modbus_server_receive(&slave->server, connection, bytes, count);
}

/* Bytes wait behind a slow request, or behind a reply that the client does not read. */
static void watch_writer(movifb_modbus_map *map, uint32_t now_us)
{
    if (map->command.writer == MOVIFB_MODBUS_NO_CONNECTION) {
        return;
    }
    const movifb_modbus_connection *writer = &map->config->connections[map->command.writer];
    if (writer->has_backlog) {
        movifb_modbus_command_watch_backlog(&map->command, writer->input_arrived_us, now_us);
    }
}

uint32_t movifb_modbus_drive_run_timers(movifb_modbus_drive *slave, uint32_t idle_us)
{
    movifb_modbus_map *map = &slave->map;
    uint32_t now_us = port_now_us(map->config->port);
    movifb_modbus_command_poll(&map->command, now_us, &idle_us);
    watch_writer(map, now_us);
    param_job_poll(&map->param_job, map->config, now_us, &idle_us);
    return idle_us;
}

uint32_t movifb_modbus_drive_poll(movifb_modbus_drive *slave)
{
    /* First, since a request that ends here may write outputs, or change the timeout. */
    uint32_t idle_us = movifb_modbus_server_poll(&slave->server);
    return movifb_modbus_drive_run_timers(slave, idle_us);
}
