#include "judge_modbus.h"

#include <string.h>

/* Places in a frame. */
enum {
    PROTOCOL = 2,
    LENGTH = 4,
    UNIT = 6,
    PDU = 7
};

enum {
    OWN_UNIT = 0xFF,
    EXCEPTION = 0x80,
    BUSY = 6,
    MOST_REQUESTS = 16
};

void judge_modbus_start(judge_modbus *bus, uint64_t now_us, const judge_map *map,
                        uint32_t timeout_us)
{
    memset(bus, 0, sizeof *bus);
    judge_start(&bus->court, now_us);
    bus->map = *map;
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
        if (offer->is_queued && !judge_is_stop(court, offer) && offer->sent_us >= court->lost_us &&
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
        if (offer->binds && judge_is_stop(court, offer) && offer->is_queued &&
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

static judge_write_kind read_request(judge_modbus *bus, uint8_t connection)
{
    judge *court = &bus->court;
    const judge_client *client = &bus->clients[connection];
    const uint8_t *head = client->head;
    judge_write write = judge_read_pdu(&bus->map, head + PDU, (size_t)client->length - PDU);
    if (write.kind != JUDGE_CONTROL_WORD) {
        return write.kind;
    }
    judge_add(court, (judge_offer){
                         .source = connection,
                         .word = write.word,
                         .kept_bits = write.kept_bits,
                         .sent_us = client->began_us,
                         .stale_us = court->now_us + judge_stall_us(bus->timeout_us),
                         .watch_us = bus->timeout_us,
                         .binds = connection == court->commander && write.is_well_formed &&
                                  judge_word_at(head + PROTOCOL) == 0 && head[UNIT] == OWN_UNIT,
                         .is_queued = client->request_count != 0,
                     });
    return write.kind;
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
    client->heard_us = bus->court.now_us;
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
        if (client->length > UNIT &&
            client->length == UNIT + judge_word_at(client->head + LENGTH)) {
            end_frame(bus, connection);
        }
    }
}

void judge_modbus_request(judge_modbus *bus, uint8_t connection, const uint8_t *pdu, size_t length)
{
    const uint8_t header[PDU] = {[LENGTH + 1] = (uint8_t)(length + 1), [UNIT] = OWN_UNIT};
    judge_modbus_bytes(bus, connection, header, sizeof header);
    judge_modbus_bytes(bus, connection, pdu, length);
}

static void judge_answer(judge_modbus *bus, uint8_t connection, const uint8_t *reply)
{
    judge *court = &bus->court;
    judge_write_kind kind = (judge_write_kind)(bus->clients[connection].requests & 3);
    bool is_taken = !(reply[0] & EXCEPTION);
    judge_offer *offer = kind == JUDGE_CONTROL_WORD ? judge_oldest(court, connection) : NULL;
    if (offer != NULL) {
        bool was_in_turn = offer->sent_us == court->now_us && !offer->is_void &&
                           bus->clients[connection].request_count == 1 && !offer->is_queued;
        judge_require(court,
                      is_taken || reply[1] != BUSY || !was_in_turn ||
                          court->commander == JUDGE_NOBODY || !is_dead(bus, court->commander) ||
                          court->commander == connection,
                      "rule 6: a dead client kept a live one from command");
        offer->binds = offer->binds && connection == court->commander;
        judge_finish(court, offer, is_taken);
    } else if (kind == JUDGE_LATER_WORDS && is_taken) {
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

void judge_modbus_reply(judge_modbus *bus, uint8_t connection, const uint8_t *pdu, bool is_sent)
{
    judge_client *client = &bus->clients[connection];
    if (!client->is_answered) {
        judge_answer(bus, connection, pdu);
        client->heard_us = bus->court.now_us;
    }
    client->is_answered = !is_sent;
    if (is_sent && client->request_count != 0) {
        client->request_count--;
        client->requests >>= 2;
        judge_offer *next = judge_oldest(&bus->court, connection);
        if (next != NULL && (client->requests & 3) == JUDGE_CONTROL_WORD) {
            next->is_queued = false;
        }
    }
}

/* Only the drive shows whether it was taken. */
void judge_modbus_no_reply(judge_modbus *bus, uint8_t connection)
{
    const judge_offer *offer = judge_oldest(&bus->court, connection);
    const uint8_t outcome[] = {offer != NULL && offer->is_taken ? 0 : EXCEPTION, 0};
    judge_modbus_reply(bus, connection, outcome, true);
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
