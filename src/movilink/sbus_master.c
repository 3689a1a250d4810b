#include <string.h>

#include "../core/deadline.h"
#include "../core/table.h"
#include "sbus_wire.h"
#include "stand_in.h"

/* After a cycle this late, a drive may have timed out unseen. */
#define STALL_US (500 * US_PER_MS)

enum {
    DEFAULT_CYCLE_MS = 10,
    DEFAULT_TIMEOUT_MS = 200
};

enum {
    NO_REQUEST,
    REQUEST_UNSENT,
    REQUEST_SENT
};

static uint32_t timeout_us(const movifb_sbus_master_config *config)
{
    return (config->timeout_ms != 0 ? config->timeout_ms : (uint32_t)DEFAULT_TIMEOUT_MS) *
           US_PER_MS;
}

static unsigned address_of(const movifb_sbus_link *link)
{
    return (unsigned)(link - link->master->config->links) + 1;
}

static void forget_inputs(movifb_sbus_link *link)
{
    memset(link->inputs, 0, sizeof link->inputs);
    link->inputs[0] = STATUS_UNHEARD;
    link->owes_fault = link->has_inputs = false;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    static const uint16_t zeros[MOVIFB_SBUS_WORDS];
    movifb_sbus_link *link = user;
    if (count == 0) {
        return;
    }
    count = count < MOVIFB_SBUS_WORDS ? count : MOVIFB_SBUS_WORDS;
    if (!link->is_cyclic) {
        /* What it reported before it was detached is stale, but only an answer ends an absence. */
        forget_inputs(link);
    }
    if (link->is_missing) {
        words = zeros;
    }
    link->owes_outputs |= !link->is_cyclic || count != link->word_count ||
                          memcmp(link->outputs, words, count * sizeof *words) != 0;
    link->is_cyclic = true;
    link->word_count = (uint8_t)count;
    memcpy(link->outputs, words, count * sizeof *words);
}

/* A fault shows at least once, so that no caller misses that its outputs were dropped. */
static bool shows_fault(const movifb_sbus_link *link)
{
    return link->is_missing || link->owes_fault;
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    movifb_sbus_link *link = user;
    if (count != 0 && shows_fault(link)) {
        link->owes_fault = false;
        words[0] = STATUS_MISSING;
        return;
    }
    memcpy(words, link->inputs,
           (count < MOVIFB_SBUS_WORDS ? count : MOVIFB_SBUS_WORDS) * sizeof *words);
}

/* Outputs that are still owed go out all the same: they are the zeros that stop the drive. */
static void on_event(void *user, movifb_event event)
{
    movifb_sbus_link *link = user;
    if (event == MOVIFB_EVENT_DETACHED) {
        link->is_cyclic = link->awaits_inputs = false;
    }
}

static movifb_result start_access(void *user, movifb_access *access)
{
    movifb_sbus_link *link = user;
    const movifb_sbus_master_config *config = link->master->config;
    if (access->service > MOVIFB_READ_ATTRIBUTES) {
        return MOVIFB_ERR_UNSUPPORTED;
    }
    if (is_write(access->service) && access->data != NULL) {
        return MOVIFB_ERR_TOO_WIDE; /* a request has 32 bits */
    }
    if (!access->may_wait && access->index == INDEX_STATUS_WORD &&
        (shows_fault(link) || !link->has_inputs)) {
        return shows_fault(link) ? MOVIFB_ERR_TIMEOUT : MOVIFB_ERR_WRONG_STATE;
    }
    if (!access->may_wait || link->request != NO_REQUEST) {
        return MOVIFB_ERR_BUSY;
    }
    link->access = *access;
    link->request = REQUEST_UNSENT;
    link->access_due_us = port_now_us(config->port) + timeout_us(config);
    return MOVIFB_PENDING;
}

movifb_result movifb_sbus_master_init(movifb_sbus_master *master,
                                      const movifb_sbus_master_config *config)
{
    if (!is_can_port(config->port)) {
        return MOVIFB_ERR_PORT;
    }
    if (config->links == NULL || config->link_count == 0 ||
        config->link_count > MOVIFB_SBUS_MAX_ADDRESS) {
        return MOVIFB_ERR_MEMORY;
    }
    *master = (movifb_sbus_master){.config = config, .cycle_due_us = port_now_us(config->port)};
    for (movifb_sbus_link *link = config->links; link != config->links + config->link_count;
         link++) {
        *link = (movifb_sbus_link){
            .master = master,
            .drive = {.user = link,
                      .set_outputs = set_outputs,
                      .get_inputs = get_inputs,
                      .on_event = on_event,
                      .access = start_access,
                      .access_limit_us = 2 * timeout_us(config)},
        };
        forget_inputs(link);
    }
    return MOVIFB_OK;
}

static movifb_sbus_link *link_at(const movifb_sbus_master *master, uint32_t address)
{
    return address != 0 && address <= master->config->link_count
               ? &master->config->links[address - 1]
               : NULL;
}

const movifb_drive *movifb_sbus_master_drive(void *master, uint8_t address)
{
    const movifb_sbus_link *link = link_at(master, address);
    return link != NULL ? &link->drive : NULL;
}

static void finish_access(movifb_sbus_link *link, movifb_result result)
{
    link->request = NO_REQUEST;
    movifb_access_complete(&link->access, result);
}

static void on_response(movifb_sbus_link *link, const uint8_t *bytes)
{
    movifb_access *access = &link->access;
    movifb_movilink_message response;
    movifb_movilink_decode(&response, bytes);
    if (link->request == REQUEST_SENT && response.handshake == link->handshake &&
        response.service == access->service && response.index == access->index &&
        response.subindex == access->subindex) {
        access->value = response.value;
        access->type = MOVIFB_NUMBER;
        finish_access(link, response.failed ? movifb_movilink_result(response.value) : MOVIFB_OK);
    }
}

void movifb_sbus_master_receive(movifb_sbus_master *master, const movifb_can_frame *frame)
{
    bool is_response = frame->id >= SBUS_RESPONSE;
    uint32_t offset = frame->id - (is_response ? SBUS_RESPONSE : SBUS_INPUTS);
    movifb_sbus_link *link = link_at(master, offset / SBUS_IDS_PER_ADDRESS);
    if (frame->extended || frame->remote || offset % SBUS_IDS_PER_ADDRESS != 0 || link == NULL) {
        return;
    }
    if (is_response && frame->length == MOVIFB_MOVILINK_BYTES) {
        on_response(link, frame->data);
    } else if (!is_response && link->word_count != 0 &&
               sbus_word_count(frame) >= link->word_count) {
        memset(link->inputs, 0, sizeof link->inputs);
        get_be_words(link->inputs, frame->data, sbus_word_count(frame));
        link->awaits_inputs = link->is_missing = false;
        link->has_inputs = true;
    }
}

/* The drive echoes the handshake bit, which tells a late response from the one that is awaited. */
static bool send_request(const movifb_port *port, const movifb_sbus_link *link)
{
    const movifb_access *access = &link->access;
    const movifb_movilink_message request = {
        .service = access->service,
        .index = access->index,
        .subindex = access->subindex,
        .value = is_write(access->service) ? access->value : 0,
        .length = 4,
        .handshake = !link->handshake,
    };
    movifb_can_frame frame = {.id = sbus_id(address_of(link), SBUS_REQUEST),
                              .length = MOVIFB_MOVILINK_BYTES};
    movifb_movilink_encode(frame.data, &request);
    return port->send_frame(port->user, &frame);
}

/* The drive stops by its own timeout, and its return must not bring the old words back. */
static void miss_drive(movifb_sbus_link *link)
{
    link->owes_fault |= !link->is_missing;
    link->is_missing = true;
    link->awaits_inputs = false;
    memset(link->outputs, 0, sizeof link->outputs);
}

/* Silence is counted from the first unanswered outputs, so a late poll does not cause it. */
static void watch_link(movifb_sbus_link *link, uint32_t now_us, uint32_t *idle_us)
{
    if (link->is_cyclic && link->owes_outputs && !link->awaits_inputs) {
        link->awaits_inputs = true;
        link->words_due_us = now_us + timeout_us(link->master->config);
    }
    if (link->awaits_inputs && has_passed(link->words_due_us, now_us, idle_us)) {
        miss_drive(link);
    }
}

/* It goes on where a full queue stopped it, so that no drive is starved. */
static bool send_outputs(movifb_sbus_master *master)
{
    const movifb_sbus_master_config *config = master->config;
    for (unsigned i = 0; i < config->link_count; i++) {
        movifb_sbus_link *link = &config->links[master->next_link];
        if (link->owes_outputs &&
            !sbus_send_words(config->port, sbus_id(address_of(link), SBUS_OUTPUTS), link->outputs,
                             link->word_count)) {
            return false;
        }
        link->owes_outputs = false;
        master->next_link = (uint8_t)((master->next_link + 1) % config->link_count);
    }
    return true;
}

/* A drive's time to answer starts when its request goes out, however late the poll is. Returns
 * whether the port still has room. */
static bool poll_request(movifb_sbus_link *link, bool has_room, uint32_t now_us, uint32_t *idle_us)
{
    const movifb_sbus_master_config *config = link->master->config;
    if (link->request == REQUEST_UNSENT && has_room) {
        has_room = send_request(config->port, link);
        if (has_room) {
            link->request = REQUEST_SENT;
            link->handshake = !link->handshake;
            link->access_due_us = now_us + timeout_us(config);
        }
    }
    if (link->request != NO_REQUEST && has_passed(link->access_due_us, now_us, idle_us)) {
        finish_access(link, MOVIFB_ERR_TIMEOUT);
    }
    return has_room;
}

uint32_t movifb_sbus_master_poll(movifb_sbus_master *master)
{
    const movifb_sbus_master_config *config = master->config;
    uint32_t now_us = port_now_us(config->port);
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    uint32_t cycle_left_us = MOVIFB_MAX_IDLE_US;
    bool starts_cycle = has_passed(master->cycle_due_us, now_us, &cycle_left_us);
    bool has_stalled =
        master->is_cycling && starts_cycle && now_us - master->cycle_due_us >= STALL_US;
    bool has_cyclic_link = false;
    for (movifb_sbus_link *link = config->links; link != config->links + config->link_count;
         link++) {
        if (has_stalled && link->is_cyclic) {
            miss_drive(link);
        }
        has_cyclic_link |= link->is_cyclic;
        link->owes_outputs |= starts_cycle && link->is_cyclic;
        watch_link(link, now_us, &idle_us);
    }
    master->is_cycling = has_cyclic_link;
    if (!has_cyclic_link) {
        master->cycle_due_us = now_us;
    } else if (starts_cycle) {
        master->cycle_due_us =
            now_us +
            (config->cycle_ms != 0 ? config->cycle_ms : (uint32_t)DEFAULT_CYCLE_MS) * US_PER_MS;
    }
    has_passed(master->cycle_due_us, now_us, &idle_us);
    bool has_room = send_outputs(master);
    for (unsigned i = 0; i < config->link_count; i++) {
        has_room = poll_request(&config->links[i], has_room, now_us, &idle_us);
    }
    if (!has_room) {
        wake_within(&idle_us, SEND_RETRY_US);
    }
    return idle_us;
}
