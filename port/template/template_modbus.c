#include "movifb/template/board.h"
#include "movifb/template/port.h"

const movifb_port movifb_template_modbus_port = {
    .now_us = movifb_board_now_us,
    .send = movifb_board_tcp_send,
    .close = movifb_board_tcp_close,
};

static bool feed_connection(movifb_modbus_server *server, uint8_t connection)
{
    const uint8_t *bytes = NULL;
    size_t count = 0;
    if (!movifb_board_tcp_peek(connection, &bytes, &count)) {
        movifb_modbus_server_close(server, connection);
        movifb_board_tcp_close(NULL, connection);
        return true;
    }
    size_t taken = count != 0 ? movifb_modbus_server_receive(server, connection, bytes, count) : 0;
    if (taken != 0) {
        movifb_board_tcp_consume(connection, taken);
    }
    return taken != 0;
}

bool movifb_template_modbus_feed(movifb_modbus_server *server, uint8_t connection_count)
{
    bool has_fed = movifb_board_tcp_has_client();
    if (has_fed) {
        movifb_board_tcp_accept(movifb_modbus_server_open(server));
    }
    for (uint8_t connection = 0; connection < connection_count; connection++) {
        has_fed |= feed_connection(server, connection);
    }
    return has_fed;
}
