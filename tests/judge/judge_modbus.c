#include "judge_modbus.h"

#include <string.h>

/* Places in a frame. */
enum {
    PROTOCOL = 2,
    LENGTH = 4,
    UNIT = 6,
    FUNCTION = 7,
    FIRST_RANGE = 8,
    SECOND_RANGE = 12
};

enum {
    WRITE = 16,
    READ_WRITE = 23,
    EXCEPTION = 0x80,
    BUSY = 6,
    MOST_REQUESTS = 16
};

typedef enum request_kind {
    OTHER,
    LATER_WORDS,
    CONTROL_WORD
} request_kind;

static unsigned word_at(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

void judge_modbus_start(judge_modbus *bus, uint64_t now_us, uint16_t process_address, uint8_t words,
                        uint32_t timeout_us)
{
    memset(bus, 0, sizeof *bus);
    judge_start(&bus->court, now_us);
    bus->process_address = process_address;
    bus->words = words;
    bus->timeout_us = timeout_us;
    bus->author = JUDGE_NOBODY;
}

void judge_modbus_set_timeout(judge_modbus *bus, uint32_t timeout_us)
{
    judge *court = &bus->court;
    if (timeout_us == bus->timeout_us) {
        return;
    }
    bus->timeout_us = timeout_us;
    judge_change_watch(court, JUDGE_OUTPUTS_WATCH, judge_is_running(court) ? timeout_us : 0);
    for (size_t i = 0; i < court->offer_count; i++) {
        judge_offer *offer = &court->offers[i];
        offer->watch_us = timeout_us;
        offer->stale_us = offer->sent_us + JUDGE_STALL_US;
        /* A queued command is as old as the timeout says that holds when its turn comes. */
        if (offer->is_queued && offer->word != JUDGE_STOP && offer->sent_us >= court->lost_us &&
            court->now_us - offer->sent_us < judge_stall_us(timeout_us)) {
            offer->is_void = false;
        }
    }
}

static bool is_dead(const judge_modbus *bus, uint8_t connection)
{
    const judge_client *client = &bus->clients[connection];
    return client->is_open && bus->court.now_us - client->heard_us >= JUDGE_DEAD_US;
}

void judge_modbus_opened(judge_modbus *bus, uint8_t connection)
{
    if (connection < JUDGE_CLIENTS) {
        bus->clients[connection].is_open = true;
        bus->clients[connection].heard_us = bus->court.now_us;
        return;
    }
    for (uint8_t i = 0; i < (uint8_t)JUDGE_CLIENTS; i++) {
        judge_require(&bus->court, !is_dead(bus, i), "rule 6: a dead client kept a new one out");
    }
}

void judge_modbus_closed(judge_modbus *bus, uint8_t connection)
{
    judge *court = &bus->court;
    for (judge_offer *offer = judge_oldest(court, connection); offer != NULL;
         offer = judge_oldest(court, connection)) {
        /* A stop that the slave was never given is lost with its connection. */
        if (offer->binds && offer->word == JUDGE_STOP && offer->is_queued &&
            bus->clients[connection].has_waited) {
            judge_stop(court, false);
        }
        offer->binds = false;
        judge_finish(court, offer, false);
    }
    if (court->commander == connection) {
        court->commander = JUDGE_NOBODY;
    }
    if (bus->author == connection) {
        bus->author = JUDGE_NOBODY;
    }
    memset(&bus->clients[connection], 0, sizeof bus->clients[connection]);
}

static bool is_well_formed(const judge_modbus *bus, const judge_client *client,
                           const uint8_t *range)
{
    const uint8_t *head = client->head;
    unsigned count = word_at(range + 2);
    return word_at(head + PROTOCOL) == 0 && head[UNIT] == 0xFF && count != 0 &&
           count <= bus->words && range[4] == 2 * count &&
           client->length == range - head + 5 + 2 * (long)count &&
           memcmp(head + FIRST_RANGE, range, 4) == 0;
}

static request_kind read_request(judge_modbus *bus, uint8_t connection)
{
    judge *court = &bus->court;
    const judge_client *client = &bus->clients[connection];
    uint8_t function = client->head[FUNCTION];
    const uint8_t *range = client->head + (function == WRITE ? FIRST_RANGE : SECOND_RANGE);
    unsigned first_word = word_at(range) - bus->process_address;
    if ((function != WRITE && function != READ_WRITE) || first_word >= 32 || bus->words == 0) {
        return OTHER;
    }
    if (first_word != 0) {
        return LATER_WORDS;
    }
    judge_add(court,
              (judge_offer){
                  .source = connection,
                  .word = (uint16_t)word_at(range + 5),
                  .sent_us = client->began_us,
                  .stale_us = court->now_us + judge_stall_us(bus->timeout_us),
                  .watch_us = bus->timeout_us,
                  .binds = connection == court->commander && is_well_formed(bus, client, range),
                  .is_queued = client->request_count != 0,
              });
    return CONTROL_WORD;
}

static void end_frame(judge_modbus *bus, uint8_t connection)
{
    judge_client *client = &bus->clients[connection];
    if (client->request_count == MOST_REQUESTS) {
        bus->court.abstains = true;
    } else {
        client->requests |= (uint32_t)read_request(bus, connection) << 2 * client->request_count;
        client->request_count++;
    }
    client->length = 0;
    client->began_us = client->stalled_us = 0;
    memset(client->head, 0, sizeof client->head);
}

void judge_modbus_bytes(judge_modbus *bus, uint8_t connection, const uint8_t *bytes, size_t count)
{
    judge_client *client = &bus->clients[connection];
    for (size_t i = 0; i < count && client->is_open; i++) {
        if (client->length == 0) {
            client->began_us = bus->court.now_us;
        }
        if (client->length < sizeof client->head) {
            client->head[client->length] = bytes[i];
        }
        client->length++;
        if (client->length > UNIT && client->length == UNIT + word_at(client->head + LENGTH)) {
            end_frame(bus, connection);
        }
    }
}

static void judge_answer(judge_modbus *bus, uint8_t connection, const uint8_t *reply)
{
    judge *court = &bus->court;
    request_kind kind = (request_kind)(bus->clients[connection].requests & 3);
    bool is_taken = !(reply[FUNCTION] & EXCEPTION);
    judge_offer *offer = kind == CONTROL_WORD ? judge_oldest(court, connection) : NULL;
    if (offer != NULL) {
        bool was_in_turn = offer->sent_us == court->now_us && !offer->is_void &&
                           bus->clients[connection].request_count == 1 && !offer->is_queued;
        judge_require(court,
                      is_taken || reply[FUNCTION + 1] != BUSY || !was_in_turn ||
                          court->commander == JUDGE_NOBODY || !is_dead(bus, court->commander) ||
                          court->commander == connection,
                      "rule 6: a dead client kept a live one from command");
        offer->binds = offer->binds && connection == court->commander;
        judge_finish(court, offer, is_taken);
    } else if (kind == LATER_WORDS && is_taken) {
        /* These keep alive only a control word that the same client wrote. */
        if (connection == bus->author || court->is_held) {
            judge_feed(court, JUDGE_OUTPUTS_WATCH, bus->timeout_us);
        }
        court->is_held = false;
        court->commander = connection;
        for (size_t i = 0; i < court->offer_count; i++) {
            court->offers[i].binds &= court->offers[i].source == connection;
        }
    }
    if (offer != NULL && is_taken) {
        bus->author = connection;
    }
}

void judge_modbus_reply(judge_modbus *bus, uint8_t connection, const uint8_t *bytes, bool is_sent)
{
    judge_client *client = &bus->clients[connection];
    if (!client->is_answered) {
        judge_answer(bus, connection, bytes);
        client->heard_us = bus->court.now_us;
    }
    client->is_answered = !is_sent;
    if (is_sent && client->request_count != 0) {
        client->request_count--;
        client->requests >>= 2;
        judge_offer *next = judge_oldest(&bus->court, connection);
        if (next != NULL && (client->requests & 3) == CONTROL_WORD) {
            next->is_queued = false;
        }
    }
}

void judge_modbus_rest(judge_modbus *bus)
{
    judge *court = &bus->court;
    for (size_t i = 0; i < JUDGE_CLIENTS; i++) {
        judge_client *client = &bus->clients[i];
        client->has_waited = client->request_count > 1;
        if (client->request_count != 0) {
            client->heard_us = court->now_us;
        }
        /* The time counts only while the slave is free to read. */
        if (client->length == 0 || client->request_count != 0) {
            client->stalled_us = 0;
        } else if (client->stalled_us == 0) {
            client->stalled_us = court->now_us + JUDGE_STALL_US;
        }
        judge_require(court, client->stalled_us == 0 || court->now_us < client->stalled_us,
                      "rule 5: half a frame is still waiting to join the next");
    }
    judge_rest(court);
}
