/* P780 to P784, the switches and the LEDs. Expected values are the manual's. */
#include "movifb/devices/dfe11b.h"

#include <string.h>

#include "fake_drive.h"
#include "fake_port.h"
#include "unit.h"

enum {
    P780 = 8992,
    P781,
    P782,
    P783,
    P784_HIGH,
    P784_LOW
};

static uint32_t stored[3];
static bool is_stored[3];
static movifb_dfe11b card;
static movifb_dfe11b_config config;
static fake_port port;
static fake_drive drive;

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)subindex;
    *value = stored[index - P780];
    return is_stored[index - P780];
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user;
    stored[access->index - P780] = access->value;
    is_stored[access->index - P780] = true;
    return MOVIFB_OK;
}

static void start(uint8_t address_switch, bool dhcp_switch)
{
    static const movifb_storage storage = {.load = load, .store = store};
    config = (movifb_dfe11b_config){.port = &port.port,
                                    .drive = &drive.drive,
                                    .storage = &storage,
                                    .address_switch = address_switch,
                                    .dhcp_switch = dhcp_switch,
                                    .mac = {0x00, 0x0F, 0x69, 0xFF, 0xFF, 0x06}};
    assert_int_equal(movifb_dfe11b_init(&card, &config), MOVIFB_OK);
}

static int set_up(void **state)
{
    (void)state;
    fake_port_init(&port);
    fake_drive_init(&drive);
    memset(is_stored, 0, sizeof is_stored);
    start(0, false);
    return 0;
}

static movifb_result set(uint16_t index, uint32_t value)
{
    return movifb_drive_access(
        &card.parameters,
        &(movifb_access){.index = index, .service = MOVIFB_WRITE, .value = value});
}

static uint32_t get(uint16_t index)
{
    movifb_access access = {.index = index, .service = MOVIFB_READ};
    assert_int_equal(movifb_drive_access(&card.parameters, &access), MOVIFB_OK);
    return access.value;
}

static void expect_address(movifb_addressing addressing, uint32_t address, uint32_t mask,
                           uint32_t gateway)
{
    movifb_ip_settings settings;
    assert_int_equal(movifb_dfe11b_get_address(&card, &settings), addressing);
    assert_int_equal(settings.address, address);
    assert_int_equal(settings.mask, mask);
    assert_int_equal(settings.gateway, gateway);
}

static void expect_leds(movifb_led red, movifb_led yellow, movifb_led green)
{
    movifb_dfe11b_leds leds = movifb_dfe11b_get_leds(&card);
    assert_int_equal(leds.red, red);
    assert_int_equal(leds.yellow, yellow);
    assert_int_equal(leds.green, green);
}

static void leaves_the_factory_at_192_168_10_4(void **state)
{
    (void)state;
    expect_address(MOVIFB_ADDRESS_STATIC, 0xC0A80A04, 0xFFFFFF00, 0);
    assert_int_equal(get(P780), 0xC0A80A04);
    assert_int_equal(get(P781), 0xFFFFFF00);
    assert_int_equal(get(P783), 0);
    assert_int_equal(get(P784_HIGH), 0x000F);
    assert_int_equal(get(P784_LOW), 0x69FFFF06);
}

static void checks_each_range(void **state)
{
    (void)state;
    static const struct {
        uint16_t index;
        uint32_t value;
        movifb_result result;
    } cases[] = {
        {P780, 0, MOVIFB_ERR_TOO_SMALL},
        {P780, 0x00FFFFFF, MOVIFB_ERR_TOO_SMALL},
        {P780, 0x01000000, MOVIFB_OK},
        {P780, 0xDFFFFFFF, MOVIFB_OK},
        {P780, 0xE0000000, MOVIFB_ERR_TOO_LARGE},
        {P781, 0, MOVIFB_OK},
        {P781, 0xFFFFFFFF, MOVIFB_OK},
        {P782, 0, MOVIFB_OK},
        {P782, 0x00FFFFFF, MOVIFB_ERR_TOO_SMALL},
        {P782, 0x01000000, MOVIFB_OK},
        {P782, 0xDFFFFFFF, MOVIFB_OK},
        {P782, 0xE0000000, MOVIFB_ERR_TOO_LARGE},
        {P783, 1, MOVIFB_ERR_READ_ONLY},
        {P784_HIGH, 1, MOVIFB_ERR_READ_ONLY},
        {P784_LOW, 1, MOVIFB_ERR_READ_ONLY},
    };
    for (size_t i = 0; i < MOVIFB_COUNT(cases); i++) {
        uint32_t before = get(cases[i].index);
        assert_int_equal(set(cases[i].index, cases[i].value), cases[i].result);
        assert_int_equal(get(cases[i].index),
                         cases[i].result == MOVIFB_OK ? cases[i].value : before);
    }
}

static void a_change_takes_effect_at_the_next_start(void **state)
{
    (void)state;
    set(P780, 0x0A000007);
    set(P781, 0xFF000000);
    set(P782, 0x0A000001);
    expect_address(MOVIFB_ADDRESS_STATIC, 0xC0A80A04, 0xFFFFFF00, 0);
    start(0, false);
    expect_address(MOVIFB_ADDRESS_STATIC, 0x0A000007, 0xFF000000, 0x0A000001);
}

static void the_switch_replaces_the_last_byte(void **state)
{
    (void)state;
    start(254, false);
    expect_address(MOVIFB_ADDRESS_STATIC, 0xC0A80AFE, 0xFFFFFF00, 0);
    assert_int_equal(get(P780), 0xC0A80AFE);
    start(255, false);
    expect_address(MOVIFB_ADDRESS_INVALID, 0xC0A80A04, 0xFFFFFF00, 0);
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_OFF, MOVIFB_LED_OFF);
}

static void dhcp_overrides_all_and_shows_its_lease(void **state)
{
    (void)state;
    start(255, true);
    expect_address(MOVIFB_ADDRESS_DHCP, 0, 0, 0);
    expect_leds(MOVIFB_LED_OFF, MOVIFB_LED_ON, MOVIFB_LED_OFF);
    movifb_dfe11b_report(&card, &(movifb_dfe11b_network){.bits_per_second = 100000000});
    expect_leds(MOVIFB_LED_OFF, MOVIFB_LED_FLASHING, MOVIFB_LED_OFF);
    assert_int_equal(get(P783), 100000000);
    movifb_dfe11b_report(
        &card, &(movifb_dfe11b_network){.settings = {0x0A010203, 0xFFFF0000, 0x0A010001}});
    expect_leds(MOVIFB_LED_OFF, MOVIFB_LED_OFF, MOVIFB_LED_ON);
    assert_int_equal(get(P780), 0x0A010203);
    assert_int_equal(get(P781), 0xFFFF0000);
    assert_int_equal(get(P782), 0x0A010001);
    start(0, false);
    expect_address(MOVIFB_ADDRESS_STATIC, 0xC0A80A04, 0xFFFFFF00, 0);
}

static void a_report_does_not_move_a_static_address(void **state)
{
    (void)state;
    movifb_dfe11b_report(&card, &(movifb_dfe11b_network){.settings.address = 0x0A010203});
    expect_leds(MOVIFB_LED_OFF, MOVIFB_LED_OFF, MOVIFB_LED_ON);
    expect_address(MOVIFB_ADDRESS_STATIC, 0xC0A80A04, 0xFFFFFF00, 0);
    movifb_dfe11b_report(&card, &(movifb_dfe11b_network){.has_failed = true});
    expect_leds(MOVIFB_LED_ON, MOVIFB_LED_OFF, MOVIFB_LED_OFF);
}

static void expect_link_leds(uint32_t bits_per_second, movifb_led link, movifb_led fast)
{
    movifb_dfe11b_report(&card, &(movifb_dfe11b_network){.bits_per_second = bits_per_second});
    assert_int_equal(movifb_dfe11b_get_leds(&card).link, link);
    assert_int_equal(movifb_dfe11b_get_leds(&card).fast, fast);
}

static void two_leds_show_the_link_and_its_speed(void **state)
{
    (void)state;
    expect_link_leds(10000000, MOVIFB_LED_ON, MOVIFB_LED_OFF);
    expect_link_leds(100000000, MOVIFB_LED_ON, MOVIFB_LED_ON);
    expect_link_leds(0, MOVIFB_LED_OFF, MOVIFB_LED_OFF);
}

static void the_link_led_flashes_after_a_request(void **state)
{
    (void)state;
    hex_bytes request = hex("0001 0000 0006 FF 03 0004 0001");
    expect_link_leds(100000000, MOVIFB_LED_ON, MOVIFB_LED_ON);
    uint8_t connection = movifb_modbus_server_open(&card.slave.server);
    movifb_dfe11b_receive(&card, connection, request.bytes, request.count);
    assert_int_equal(movifb_dfe11b_poll(&card), 200000);
    port.now_us += 199999;
    movifb_dfe11b_poll(&card);
    expect_link_leds(100000000, MOVIFB_LED_FLASHING, MOVIFB_LED_ON);
    port.now_us += 1;
    assert_true(movifb_dfe11b_poll(&card) > 200000);
    expect_link_leds(100000000, MOVIFB_LED_ON, MOVIFB_LED_ON);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(leaves_the_factory_at_192_168_10_4, set_up),
        cmocka_unit_test_setup(checks_each_range, set_up),
        cmocka_unit_test_setup(a_change_takes_effect_at_the_next_start, set_up),
        cmocka_unit_test_setup(the_switch_replaces_the_last_byte, set_up),
        cmocka_unit_test_setup(dhcp_overrides_all_and_shows_its_lease, set_up),
        cmocka_unit_test_setup(a_report_does_not_move_a_static_address, set_up),
        cmocka_unit_test_setup(two_leds_show_the_link_and_its_speed, set_up),
        cmocka_unit_test_setup(the_link_led_flashes_after_a_request, set_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
