/* A DFE11B's address on an lwIP interface. This lwIP has no DHCP client. */
#include "fake_drive.h"
#include "wire.h"

#include "movifb/lwip/dfe11b.h"
#include "movifb/lwip/modbus.h"

enum {
    P780_ADDRESS = 8992,
    P781_MASK,
    P782_GATEWAY,
    P783_LINK_SPEED
};

static fake_drive fake;
static movifb_dfe11b card;
static movifb_lwip_modbus adapter;
static movifb_lwip_dfe11b network;
static peer plc;

static uint32_t poll_card(void *user)
{
    return movifb_dfe11b_poll(user);
}

static err_t power_up(uint8_t address_switch, bool dhcp_switch)
{
    static movifb_lwip_client clients[MOVIFB_DFE11B_CONNECTIONS];
    static const movifb_lwip_modbus_config adapter_config = {.server = &card.slave.server,
                                                             .clients = clients,
                                                             .client_count = MOVIFB_COUNT(clients),
                                                             .user = &card,
                                                             .poll = poll_card};
    static movifb_dfe11b_config config = {
        .port = &adapter.port, .drive = &fake.drive, .storage = &fake.storage};
    config.address_switch = address_switch;
    config.dhcp_switch = dhcp_switch;
    movifb_lwip_modbus_stop(&adapter);
    movifb_lwip_modbus_init(&adapter, &adapter_config);
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_OK);
    assert_int_equal(movifb_lwip_modbus_listen(&adapter, IP_ANY_TYPE, WIRE_TCP_PORT), ERR_OK);
    network =
        (movifb_lwip_dfe11b){.card = &card, .netif = &wire.netif, .bits_per_second = 100000000};
    return movifb_lwip_dfe11b_start(&network);
}

static int start(void **state)
{
    (void)state;
    fake_drive_init(&fake);
    wire_start();
    return 0;
}

static int stop(void **state)
{
    (void)state;
    movifb_lwip_modbus_stop(&adapter);
    wire_stop();
    return 0;
}

static uint32_t read_parameter(uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    assert_int_equal(movifb_drive_access(&card.parameters, &access), MOVIFB_OK);
    return access.value;
}

static void the_card_serves_at_its_factory_address(void **state)
{
    (void)state;
    assert_int_equal(power_up(0, false), ERR_OK);
    assert_string_equal(ip4addr_ntoa(netif_ip4_addr(&wire.netif)), "192.168.10.4");
    assert_string_equal(ip4addr_ntoa(netif_ip4_netmask(&wire.netif)), "255.255.255.0");
    assert_int_equal(movifb_dfe11b_get_leds(&card).green, MOVIFB_LED_ON);
    peer_connect(&plc);
    peer_send(&plc, "0001 0000 0013 00 17 0200 0004 0200 0004 08 3100 2320 0000 0000");
    peer_expect(&plc, "0001 0000 000B 00 17 08 3100 2320 C0A8 0A04");
}

static void the_switch_and_a_stored_gateway_count_at_the_next_start(void **state)
{
    movifb_access write = {.index = P782_GATEWAY, .service = MOVIFB_WRITE, .value = 0xC0A80A01};
    (void)state;
    assert_int_equal(power_up(0, false), ERR_OK);
    assert_int_equal(movifb_drive_access(&card.parameters, &write), MOVIFB_OK);
    assert_int_equal(power_up(77, false), ERR_OK);
    assert_string_equal(ip4addr_ntoa(netif_ip4_addr(&wire.netif)), "192.168.10.77");
    assert_string_equal(ip4addr_ntoa(netif_ip4_gw(&wire.netif)), "192.168.10.1");
}

static void a_card_that_cannot_have_its_address_leaves_the_network(void **state)
{
    static const struct {
        uint8_t address_switch;
        bool dhcp_switch;
        err_t error;
    } cases[] = {{255, false, ERR_VAL}, {0, true, ERR_IF}};
    (void)state;
    FOR_EACH (i, cases) {
        assert_int_equal(power_up(0, false), ERR_OK);
        assert_int_equal(power_up(cases[i].address_switch, cases[i].dhcp_switch), cases[i].error);
        assert_false(netif_is_up(&wire.netif));
        assert_string_equal(ip4addr_ntoa(netif_ip4_addr(&wire.netif)), "0.0.0.0");
        movifb_lwip_dfe11b_report(&network);
        assert_int_equal(movifb_dfe11b_get_leds(&card).red, MOVIFB_LED_ON);
    }
}

/* The test does to the interface what a DHCP client would. */
static void a_lease_shows_in_the_parameters(void **state)
{
    (void)state;
    power_up(0, true);
    netif_set_up(&wire.netif);
    netif_set_addr(&wire.netif, &(ip4_addr_t){ipaddr_addr("10.1.2.3")},
                   &(ip4_addr_t){ipaddr_addr("255.255.0.0")},
                   &(ip4_addr_t){ipaddr_addr("10.1.0.1")});
    movifb_lwip_dfe11b_report(&network);
    assert_int_equal(read_parameter(P780_ADDRESS), 0x0A010203);
    assert_int_equal(read_parameter(P781_MASK), 0xFFFF0000);
    assert_int_equal(read_parameter(P782_GATEWAY), 0x0A010001);
}

static void the_speed_shows_while_the_link_is_up(void **state)
{
    (void)state;
    assert_int_equal(power_up(0, false), ERR_OK);
    assert_int_equal(read_parameter(P783_LINK_SPEED), 100000000);
    netif_set_link_down(&wire.netif);
    movifb_lwip_dfe11b_report(&network);
    assert_int_equal(read_parameter(P783_LINK_SPEED), 0);
}

#define on_the_wire(test) cmocka_unit_test_setup_teardown(test, start, stop)

int main(void)
{
    const struct CMUnitTest tests[] = {
        on_the_wire(the_card_serves_at_its_factory_address),
        on_the_wire(the_switch_and_a_stored_gateway_count_at_the_next_start),
        on_the_wire(a_card_that_cannot_have_its_address_leaves_the_network),
        on_the_wire(a_lease_shows_in_the_parameters),
        on_the_wire(the_speed_shows_while_the_link_is_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
