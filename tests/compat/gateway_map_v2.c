/* The gateway's 51-byte map, as its first release stored it, and the way there from 34 bytes. */
#include "rig.h"

#include <string.h>

static movifb_ufo11a gateway;
static uint8_t stored[51];

static const movifb_drive *drive_at(void *drives, uint8_t address)
{
    (void)drives;
    return address == 5 ? &rig_drive : NULL;
}

static bool store_map_v2(void *user, const movifb_ufo11a_map_v2 *map)
{
    memcpy(user, map, sizeof stored);
    return true;
}

static void start(const movifb_ufo11a_map *map, const movifb_ufo11a_map_v2 *map_v2)
{
    static movifb_ufo11a_config config;
    config = (movifb_ufo11a_config){.port = &rig_port,
                                    .map = map,
                                    .node_id = 3,
                                    .process_words = 3,
                                    .drive_at = drive_at,
                                    .user = stored,
                                    .map_v2 = map_v2,
                                    .store_map_v2 = store_map_v2,
                                    .seconds_on = 7200};
    rig_reset();
    rig.inputs[0] = 0x0B20;
    rig.inputs[1] = 0x0407;
    CHECK_OK(movifb_ufo11a_init(&gateway, &config));
    movifb_ufo11a_poll(&gateway);
}

static void send_gateway(uint32_t id, const char *data)
{
    movifb_ufo11a_receive(&gateway, can(id, data));
    movifb_ufo11a_poll(&gateway);
}

static void opens_the_second_format(void)
{
    /* Drive 5 takes outputs 0 to 2, and gives inputs 1 and 2. The second is its status word. */
    static const uint8_t block[51] = {0x82, 1, 1, 5, 0, 3, 1, 2, 2};
    static movifb_ufo11a_map_v2 map;
    CHECK(sizeof map == sizeof block);
    memcpy(&map, block, sizeof block);
    start(NULL, &map);
    send_gateway(0x000, "01 03");
    send_gateway(0x203, "0600 DC05 E803");
    send_gateway(0x080, "");
    CHECK_SENT(0x183, "0000 200B 0704");
    CHECK(rig.outputs[0] == 6 && rig.outputs[2] == 1000);
    rig.inputs[1] = 0x0C20;
    movifb_ufo11a_poll(&gateway);
    CHECK_SENT(0x083, "10FF 81 00 200C 00 05");
    CHECK(read_parameter(&gateway.parameters, 8328) == 7200);
}

static void stores_the_second_format(void)
{
    const movifb_ufo11a_route_v2 route = {.address = 5,
                                          .output_word = 4,
                                          .output_words = 1,
                                          .input_word = 7,
                                          .input_words = 3,
                                          .status_place = 2};
    const movifb_ufo11a_map_v2 map = {
        .format = MOVIFB_UFO11A_MAP_V2, .count = 1, .is_expert = 1, .routes = {route}};
    start(NULL, NULL);
    CHECK_OK(movifb_ufo11a_set_map_v2(&gateway, &map));
    CHECK_BYTES(stored, 9, "82 01 01 05 04 01 07 03 02");
}

static void migrates_the_first_format(void)
{
    static const uint8_t block[34] = {1, 1, 5, 2, 1, 0};
    static movifb_ufo11a_map map;
    memcpy(&map, block, sizeof block);
    start(&map, NULL);
    CHECK_BYTES((const uint8_t *)&gateway.map_v2, 9, "82 01 01 05 01 02 00 02 01");
    CHECK_SENT(0x083, "10FF 81 00 200B 00 05");
}

int main(void)
{
    opens_the_second_format();
    stores_the_second_format();
    migrates_the_first_format();
    return verdict();
}
