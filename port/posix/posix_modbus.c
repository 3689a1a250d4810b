#include "movifb/posix/modbus.h"

#include "arrival.h"
#include "protocol.h"

static uint8_t admit(void *user)
{
    movifb_posix_modbus *adapter = user;
    uint8_t connection = movifb_modbus_server_open(adapter->server);
    if (connection >= MOVIFB_POSIX_PEERS) {
        movifb_modbus_server_close(adapter->server, connection);
    }
    return connection;
}

static size_t on_bytes(void *user, uint8_t peer, const uint8_t *bytes, size_t count)
{
    movifb_posix_modbus *adapter = user;
    const movifb_posix_relay *relay = adapter->stream.relay;
    return relay != NULL ? relay->receive(relay->user, peer, bytes, count)
                         : movifb_modbus_server_receive(adapter->server, peer, bytes, count);
}

static void on_close(void *user, uint8_t peer)
{
    movifb_posix_modbus *adapter = user;
    movifb_modbus_server_close(adapter->server, peer);
}

static bool send_reply(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    movifb_posix_modbus *adapter = user;
    return movifb_posix_write(&adapter->stream, connection, bytes, count);
}

static void close_socket(void *user, uint8_t connection)
{
    movifb_posix_modbus *adapter = user;
    movifb_stream_drop(&adapter->stream, connection);
}

static uint32_t input_age_us(void *user)
{
    const movifb_posix_modbus *adapter = user;
    return movifb_arrival_age_us(adapter->stream.offered_since_us);
}

void movifb_posix_modbus_init(movifb_posix_modbus *adapter, movifb_modbus_server *server)
{
    static const movifb_posix_protocol protocol = {
        .admit = admit, .on_bytes = on_bytes, .on_close = on_close};
    adapter->port = (movifb_port){.user = adapter,
                                  .now_us = movifb_posix_now_us,
                                  .send = send_reply,
                                  .close = close_socket,
                                  .input_age_us = input_age_us};
    adapter->server = server;
    movifb_stream_init(&adapter->stream, &protocol, adapter);
}
