#include "movifb/devices/dfe11b.h"

#include "../../core/bytes.h"
#include "../../core/table.h"
#include "../../modbus/drive_map.h"
#include "../../modbus/tcp_drive.h"
#include "../../modbus/wire.h"
#include "../../movilink/supervision.h"
#include "network.h"

enum {
    PROCESS_ADDRESS = 0x004,
    READ_BACK_ALIAS = 0x100,
    READ_BACK_ADDRESS = 0x104,
    CHANNEL_ADDRESS = 0x200,
    CHANNEL_WORDS = MOVIFB_MOVILINK_BYTES / 2,
    DEFAULT_TIMEOUT_MS = 500,
    CONFORMITY_LEVEL = 2
};

static const movifb_modbus_object sew_objects[] = {
    {0, "SEW-EURODRIVE"}, {1, "MDX61B0008-5A3-4-00"}, {2, "823 568 0.10"},
    {3, "www.sew.de"},    {4, "MOVIDRIVE"},           {5, "B"},
};

static void follow_drive_parameters(movifb_dfe11b *card)
{
    movifb_modbus_drive_config *config = &card->slave_config;
    uint32_t timeout_us =
        sew_follow_timeout_us(config->drive, MOVIFB_SEW_INDEX_BUS_TIMEOUT, &card->timeout_ms);
    config->timeout_us = timeout_us != 0 ? timeout_us : MOVIFB_MODBUS_NO_TIMEOUT;
    config->hold_outputs = sew_holds_outputs(config->drive);
}

static void watch_master(movifb_dfe11b *card)
{
    follow_drive_parameters(card);
    card->channel_idle_us = movifb_modbus_drive_run_timers(&card->slave, card->channel_idle_us);
}

static bool is_channel_or_absent(uint16_t address, uint16_t count)
{
    return count == 0 || (address == CHANNEL_ADDRESS && count == CHANNEL_WORDS);
}

static movifb_modbus_exception
run_service(movifb_dfe11b *card, const movifb_modbus_request *request, const uint16_t *words)
{
    movifb_movilink_channel *channel = &card->channels[request->connection];
    uint32_t now_us = port_now_us(card->slave_config.port);
    if (!request->repeated) {
        uint8_t bytes[MOVIFB_MOVILINK_BYTES];
        put_be_words(bytes, words, CHANNEL_WORDS);
        card->has_asked[request->connection] = true;
        /* It may write P819. The old time counts up to now and the new one from now, however late
         * the next poll is. */
        watch_master(card);
        movifb_movilink_channel_receive(channel, bytes, now_us);
        watch_master(card);
    }
    if (!movifb_movilink_channel_poll(channel, now_us, &card->channel_idle_us)) {
        return MOVIFB_MODBUS_PENDING;
    }
    memcpy(card->latest_reply, channel->reply, MOVIFB_MOVILINK_BYTES);
    movifb_movilink_message reply;
    movifb_movilink_decode(&reply, channel->reply);
    bool would_go_unseen = reply.failed && is_write(reply.service) && request->read_count == 0;
    return would_go_unseen ? MOVIFB_MODBUS_DEVICE_FAILURE : MOVIFB_MODBUS_OK;
}

static movifb_modbus_exception serve_channel(movifb_dfe11b *card,
                                             const movifb_modbus_request *request, uint16_t *words)
{
    uint8_t connection = request->connection;
    movifb_modbus_exception answer =
        request->write_count != 0 ? run_service(card, request, words) : MOVIFB_MODBUS_OK;
    get_be_words(
        words, card->has_asked[connection] ? card->channels[connection].reply : card->latest_reply,
        CHANNEL_WORDS);
    return answer;
}

static movifb_modbus_exception check_identify(const movifb_modbus_request *request)
{
    if (request->read_code > MOVIFB_MODBUS_REGULAR) {
        return MOVIFB_MODBUS_ILLEGAL_VALUE;
    }
    return request->object == 0 ? MOVIFB_MODBUS_PASS : MOVIFB_MODBUS_ILLEGAL_ADDRESS;
}

static bool starts_block(uint16_t address, uint16_t first)
{
    return address >= first && address < first + MOVIFB_DFE11B_WORDS;
}

static bool is_process_access(const movifb_modbus_request *request)
{
    switch (request->function) {
    case MOVIFB_MODBUS_READ:
        return starts_block(request->read_address, PROCESS_ADDRESS) ||
               starts_block(request->read_address, READ_BACK_ADDRESS);
    case MOVIFB_MODBUS_WRITE:
        return starts_block(request->write_address, PROCESS_ADDRESS);
    default:
        return request->read_address == PROCESS_ADDRESS &&
               request->write_address == PROCESS_ADDRESS &&
               request->read_count == request->write_count;
    }
}

static movifb_modbus_exception on_request(void *user, movifb_modbus_request *request,
                                          uint16_t *words)
{
    movifb_dfe11b *card = user;
    if (request->function == MOVIFB_MODBUS_IDENTIFY) {
        return check_identify(request);
    }
    if (is_channel_or_absent(request->read_address, request->read_count) &&
        is_channel_or_absent(request->write_address, request->write_count)) {
        return serve_channel(card, request, words);
    }
    if (request->read_address == READ_BACK_ALIAS) {
        request->read_address = READ_BACK_ADDRESS;
    }
    follow_drive_parameters(card);
    if (is_process_access(request)) {
        return MOVIFB_MODBUS_PASS;
    }
    movifb_modbus_map_drop_outputs(&card->slave.map, request, words);
    return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
}

static void on_close(void *user, uint8_t connection)
{
    movifb_dfe11b *card = user;
    card->has_asked[connection] = false;
}

/* The card reads from object 0 only, so a master could never fetch what does not fit. */
static bool fits_one_reply(const movifb_modbus_identity *identity)
{
    uint8_t pdu[MOVIFB_MODBUS_MAX_PDU_BYTES];
    const movifb_modbus_request request = {.read_code = MOVIFB_MODBUS_REGULAR};
    movifb_modbus_encode_identity(pdu, &request, identity);
    return pdu[IDENTITY_OBJECT_COUNT] == identity->count;
}

movifb_result movifb_dfe11b_init(movifb_dfe11b *card, const movifb_dfe11b_config *config)
{
    memset(card, 0, sizeof *card);
    card->timeout_ms = DEFAULT_TIMEOUT_MS;
    card->slave_config = (movifb_modbus_drive_config){
        .port = config->port,
        .drive = config->drive,
        .connections = card->connections,
        .connection_count = MOVIFB_DFE11B_CONNECTIONS,
        .strict_unit = !config->any_unit,
        .identity = config->identity,
        .output_words = MOVIFB_DFE11B_WORDS,
        .input_words = MOVIFB_DFE11B_WORDS,
        .process_address = PROCESS_ADDRESS,
        .no_params = true,
        .user = card,
        .on_request = on_request,
        .on_close = on_close,
        .keeps_place_for_master = config->keeps_place_for_master,
        .no_single_writes = true,
    };
    movifb_modbus_identity *identity = &card->slave_config.identity;
    if (identity->count == 0) {
        identity->objects = sew_objects;
        identity->count = MOVIFB_COUNT(sew_objects);
    }
    if (identity->conformity == 0) {
        identity->conformity = CONFORMITY_LEVEL;
    }
    for (unsigned i = 0; i < MOVIFB_DFE11B_CONNECTIONS; i++) {
        movifb_movilink_channel_init(&card->channels[i], &card->parameters, false);
    }
    movifb_result result = movifb_modbus_drive_init(&card->slave, &card->slave_config);
    if (result != MOVIFB_OK) {
        return result;
    }
    return fits_one_reply(identity) ? movifb_dfe11b_init_network(card, config)
                                    : MOVIFB_ERR_IDENTITY;
}

size_t movifb_dfe11b_receive(movifb_dfe11b *card, uint8_t connection, const uint8_t *bytes,
                             size_t count)
{
    return movifb_modbus_drive_receive(&card->slave, connection, bytes, count);
}

uint32_t movifb_dfe11b_poll(movifb_dfe11b *card)
{
    follow_drive_parameters(card);
    card->channel_idle_us = MOVIFB_MAX_IDLE_US;
    uint32_t idle_us = movifb_modbus_drive_poll(&card->slave);
    wake_within(&idle_us, card->channel_idle_us);
    movifb_dfe11b_watch_activity(card, &idle_us);
    return idle_us;
}
