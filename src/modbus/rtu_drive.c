/* Puts the drive map on the RTU slave. */
#include "movifb/modbus/rtu.h"

#include "command.h"
#include "drive_map.h"
#include "param_registers.h"

/* The options need the map as the handler's `user`. */
static const movifb_modbus_rtu *server_of(const movifb_modbus_map *map)
{
    const void *slave = (const char *)map - offsetof(movifb_modbus_rtu_drive, map);
    return &((const movifb_modbus_rtu_drive *)slave)->server;
}

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    movifb_modbus_map *map = user;
    uint32_t arrived_us = server_of(map)->heard_us;
    command_hear(&map->command, request->connection, arrived_us);
    return movifb_modbus_map_serve(map, request, words, arrived_us);
}

static void on_news(void *user, uint8_t news, const movifb_modbus_request *request,
                    const uint16_t *words)
{
    movifb_modbus_map *map = user;
    movifb_modbus_map_take_news(map, news, request, words, server_of(map)->heard_us);
}

static void on_close(void *user, uint8_t connection)
{
    movifb_modbus_map *map = user;
    const movifb_modbus_drive_config *config = map->config;
    param_job_part(&map->param_job, connection);
    if (server_of(map)->is_listen_only) {
        movifb_modbus_command_refuse(&map->command, port_now_us(config->port));
    }
    if (config->on_close != NULL) {
        config->on_close(config->user, connection);
    }
}

/* The server calls it, so that a program that polls only the server still sees a lost master. */
static uint32_t poll_drive(movifb_modbus_rtu *server, uint32_t idle_us)
{
    movifb_modbus_map *map = server->config->user;
    uint32_t now_us = port_now_us(map->config->port);
    movifb_modbus_command_poll(&map->command, now_us, &idle_us);
    param_job_poll(&map->param_job, map->config, now_us, &idle_us);
    return idle_us;
}

movifb_result movifb_modbus_rtu_drive_init(movifb_modbus_rtu_drive *slave,
                                           const movifb_modbus_drive_config *config)
{
    movifb_result result = movifb_modbus_map_init(&slave->map, &slave->server_config, config);
    if (result != MOVIFB_OK) {
        return result;
    }
    slave->server_config.on_request = on_request;
    slave->server_config.on_close = on_close;
    slave->server_config.on_news = on_news;
    slave->commander = MOVIFB_MODBUS_NO_CONNECTION;
    result = movifb_modbus_rtu_init(&slave->server, &slave->server_config);
    if (result == MOVIFB_OK) {
        movifb_modbus_command_init(&slave->map.command, config, &slave->commander);
        slave->server.poll_drive = poll_drive;
    }
    return result;
}

void movifb_modbus_rtu_drive_receive(movifb_modbus_rtu_drive *slave, const uint8_t *bytes,
                                     size_t count)
{
    movifb_modbus_rtu_receive(&slave->server, bytes, count);
}

uint32_t movifb_modbus_rtu_drive_poll(movifb_modbus_rtu_drive *slave)
{
    return movifb_modbus_rtu_poll(&slave->server);
}
