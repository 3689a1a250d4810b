/* A board for movifb::template that has only the functions of the first release. */
#include <movifb/template/board.h>
#include <movifb/template/port.h>

#include "../rig.h"

static unsigned frames_sent;

uint32_t movifb_board_now_us(void *user)
{
    (void)user;
    return rig.now_us;
}

bool movifb_board_can_send(void *user, const movifb_can_frame *frame)
{
    (void)user, (void)frame;
    frames_sent++;
    return true;
}

bool movifb_board_can_receive(movifb_can_frame *frame)
{
    *frame = (movifb_can_frame){0};
    return false;
}

bool movifb_board_can_news(movifb_can_state *state)
{
    *state = MOVIFB_CAN_PASSIVE;
    return false;
}

bool movifb_board_tcp_send(void *user, uint8_t connection, const uint8_t *bytes, size_t count)
{
    (void)user;
    return rig_port.send(rig_port.user, connection, bytes, count);
}

void movifb_board_tcp_close(void *user, uint8_t connection)
{
    (void)user;
    rig_port.close(rig_port.user, connection);
}

bool movifb_board_tcp_has_client(void)
{
    return true;
}

void movifb_board_tcp_accept(uint8_t connection)
{
    CHECK(connection == 0);
}

bool movifb_board_tcp_peek(uint8_t connection, const uint8_t **bytes, size_t *count)
{
    *bytes = hex("0001 0000 0006 FF 03 0064 0001");
    *count = 12;
    return connection == 0;
}

void movifb_board_tcp_consume(uint8_t connection, size_t count)
{
    CHECK(connection == 0 && count == 12);
}

int main(void)
{
    static movifb_modbus_connection connection;
    static const movifb_modbus_drive_config modbus_config = {.port = &movifb_template_modbus_port,
                                                             .drive = &rig_drive,
                                                             .connections = &connection,
                                                             .connection_count = 1};
    static uint16_t words[1];
    static movifb_canopen_pdo pdos[1];
    static const movifb_canopen_node_config canopen_config = {.node_id = 8,
                                                              .params_offset = 0x2000,
                                                              .port = &movifb_template_canopen_port,
                                                              .drive = &rig_drive,
                                                              .words = words,
                                                              .pdos = pdos};
    static movifb_modbus_drive slave;
    static movifb_canopen_node node;
    rig_reset();
    rig.values.limit_rpm = 0x1234;
    CHECK_OK(movifb_modbus_drive_init(&slave, &modbus_config));
    CHECK(movifb_template_modbus_feed(&slave.server, 1));
    CHECK_BYTES(rig.sent, rig.sent_count, "0001 0000 0005 FF 03 02 1234");
    CHECK_OK(movifb_canopen_node_init(&node, &canopen_config));
    movifb_template_canopen_feed(&node);
    movifb_canopen_node_poll(&node);
    CHECK(frames_sent == 1);
    return verdict();
}
