/* The LSS slave: its two states, and the node id and bit rate that a master sets. */
#include "movifb/canopen/lss.h"

#include "emergencies.h"
#include "link.h"
#include "lss_search.h"
#include "nmt.h"
#include "options.h"
#include "saving.h"
#include "wire.h"

/* The first byte of a request or a reply. */
enum {
    SWITCH_GLOBAL = 0x04,
    CONFIGURE_ID = 0x11,
    CONFIGURE_RATE = 0x13,
    ACTIVATE_RATE = 0x15,
    STORE = 0x17,
    FIRST_SELECT = 0x40,
    SELECTED = 0x44,
    FIRST_IDENTIFY = 0x46,
    IDENTIFY_UNCONFIGURED = 0x4C,
    IDENTIFIED = 0x4F,
    IDENTIFIED_UNCONFIGURED = 0x50,
    FASTSCAN = 0x51,
    FIRST_INQUIRE = 0x5A,
    INQUIRE_ID = 0x5E
};

enum {
    DONE,
    REFUSED,
    STORE_FAILED
};

enum {
    MODE_WAITING,
    MODE_CONFIGURATION
};

enum {
    NOT_SWITCHING,
    BEFORE_SWITCH,
    AFTER_SWITCH
};

/* Offsets in the stored block, and its rate if no master has chosen one. */
enum {
    AT_ID = 1,
    AT_RATE,
    NO_RATE = 0xFF
};

/* --- Replies */

/* Past the link, which is silent while the node has no id. */
static void send_reply(movifb_canopen_lss *lss)
{
    movifb_canopen_link *link = &lss->option.node->link;
    movifb_can_frame frame = {.id = LSS_REPLY, .data = {lss->reply_command}, .length = FRAME_BYTES};
    store_le32(frame.data + 1, lss->reply_value);
    lss->owes_reply = !link->port->send_frame(link->port->user, &frame);
    if (lss->owes_reply) {
        link->needs_poll = true;
    } else {
        link->counters->sent++;
    }
}

static void reply(movifb_canopen_lss *lss, unsigned command, uint32_t value)
{
    lss->reply_command = (uint8_t)command;
    lss->reply_value = value;
    send_reply(lss);
}

static void follow_silence(const movifb_canopen_lss *lss)
{
    movifb_canopen_link *link = &lss->option.node->link;
    bool is_silent = lss->node_id == UNCONFIGURED || lss->switch_step != NOT_SWITCHING;
    link->mutes = (uint8_t)((link->mutes & MUTED_UNTIL_BOOT_UP) | (is_silent ? SILENCED : 0));
    link->needs_poll = true;
}

/* --- The node id and the bit rate */

static bool is_node_id(uint8_t id)
{
    return id != 0 && (id <= NODE_ID_MASK || id == UNCONFIGURED);
}

/* By its index in CiA 305's table, or 0 if the node cannot run at it. */
static uint32_t rate_of(const movifb_canopen_lss *lss, unsigned index)
{
    static const uint16_t kbps[] = {1000, 800, 500, 250, 125, 0, 50, 20, 10};
    uint32_t rate = index < MOVIFB_COUNT(kbps) ? kbps[index] * UINT32_C(1000) : 0;
    bool is_supported = rate != 0 && lss->option.node->link.port->set_rate != NULL &&
                        (lss->config->supports_rate == NULL || lss->config->supports_rate(rate));
    return is_supported ? rate : 0;
}

static void set_pending_rate(movifb_canopen_lss *lss)
{
    const movifb_port *port = lss->option.node->link.port;
    uint32_t rate = rate_of(lss, lss->pending_rate);
    lss->bits_per_second = rate != 0 ? rate : lss->config->bits_per_second;
    if (lss->bits_per_second != 0) {
        port->set_rate(port->user, lss->bits_per_second);
    }
}

static void enter_switch_step(movifb_canopen_lss *lss, unsigned step)
{
    lss->switch_step = (uint8_t)step;
    movifb_can_timer_start_ms(&lss->switch_timer, &lss->option.node->link,
                              step != NOT_SWITCHING ? lss->switch_delay_ms : 0);
    follow_silence(lss);
}

/* If the master does not follow to the new rate, no stop could reach the motor. */
static void stop_drive(const movifb_canopen_lss *lss)
{
    movifb_canopen_node *node = lss->option.node;
    if (lss->node_id != UNCONFIGURED) {
        movifb_nmt_obey(node, node->state == MOVIFB_NMT_STOPPED ? MOVIFB_NMT_STOP
                                                                : MOVIFB_NMT_ENTER_PRE_OPERATIONAL);
    }
}

static void activate_rate(movifb_canopen_lss *lss, uint16_t delay_ms)
{
    stop_drive(lss);
    lss->switch_delay_ms = delay_ms;
    enter_switch_step(lss, BEFORE_SWITCH);
}

static void go_on_switching(movifb_canopen_lss *lss)
{
    movifb_can_timer_runs_out(&lss->switch_timer, &lss->option.node->link);
    if (lss->switch_step == BEFORE_SWITCH && lss->switch_timer.state != TIMER_RUNNING) {
        stop_drive(lss); /* which a master may have started again during the delay */
        set_pending_rate(lss);
        enter_switch_step(lss, AFTER_SWITCH);
    }
    if (lss->switch_step == AFTER_SWITCH && lss->switch_timer.state != TIMER_RUNNING) {
        enter_switch_step(lss, NOT_SWITCHING);
    }
}

/* --- Storage */

static void begin_storing(movifb_canopen_lss *lss)
{
    if (lss->saving.storage == NULL) {
        reply(lss, STORE, REFUSED);
        return;
    }
    movifb_saving_begin(&lss->saving, lss->option.node);
    lss->is_storing = lss->option.node->link.needs_poll = true;
}

static void go_on_storing(movifb_canopen_lss *lss)
{
    uint8_t block[MOVIFB_CANOPEN_LSS_BYTES] = {
        [AT_ID] = lss->pending_id, [AT_RATE] = lss->pending_rate};
    movifb_result result =
        movifb_saving_go_on(&lss->saving, &lss->option.node->link, block, sizeof block);
    lss->is_storing = result == MOVIFB_PENDING;
    lss->is_damaged &= result != MOVIFB_OK;
    if (!lss->is_storing) {
        reply(lss, STORE, result == MOVIFB_OK ? DONE : STORE_FAILED);
    }
}

static void load(movifb_canopen_lss *lss)
{
    uint8_t block[MOVIFB_CANOPEN_LSS_BYTES];
    size_t length = movifb_saving_load(&lss->saving, block, sizeof block);
    if (length == sizeof block && is_node_id(block[AT_ID]) &&
        (block[AT_RATE] == NO_RATE || rate_of(lss, block[AT_RATE]) != 0)) {
        lss->pending_id = block[AT_ID];
        lss->pending_rate = block[AT_RATE];
    } else {
        lss->is_damaged = length != NOTHING_SAVED;
    }
}

/* --- Requests */

static void switch_global(movifb_canopen_lss *lss, unsigned mode)
{
    if (mode > MODE_CONFIGURATION) {
        return;
    }
    lss->is_configuring = mode == MODE_CONFIGURATION;
    if (mode == MODE_WAITING && lss->node_id == UNCONFIGURED && lss->pending_id != UNCONFIGURED) {
        movifb_nmt_reset_communication(lss->option.node);
    }
}

static void in_waiting(movifb_canopen_lss *lss, const uint8_t *request)
{
    unsigned command = request[0];
    if (command >= FIRST_SELECT && command < SELECTED) {
        if (movifb_lss_select(lss, command - FIRST_SELECT, get_le32(request + 1))) {
            reply(lss, SELECTED, 0);
        }
    } else if (command == FASTSCAN && lss->node_id == UNCONFIGURED &&
               movifb_lss_fastscan(lss, request)) {
        reply(lss, IDENTIFIED, 0);
    }
}

static void in_configuration(movifb_canopen_lss *lss, const uint8_t *request)
{
    unsigned command = request[0];
    if (command == CONFIGURE_ID) {
        bool is_good = is_node_id(request[1]);
        lss->pending_id = is_good ? request[1] : lss->pending_id;
        reply(lss, command, is_good ? DONE : REFUSED);
    } else if (command == CONFIGURE_RATE) {
        bool is_good = request[1] == 0 && rate_of(lss, request[2]) != 0;
        lss->pending_rate = is_good ? request[2] : lss->pending_rate;
        reply(lss, command, is_good ? DONE : REFUSED);
    } else if (command == ACTIVATE_RATE) {
        activate_rate(lss, get_le16(request + 1));
    } else if (command == STORE) {
        begin_storing(lss);
    } else if (command >= FIRST_INQUIRE && command < INQUIRE_ID) {
        reply(lss, command, movifb_lss_address(lss, command - FIRST_INQUIRE));
    } else if (command == INQUIRE_ID) {
        reply(lss, command, lss->node_id);
    }
}

static void on_request(movifb_canopen_lss *lss, const uint8_t *request)
{
    unsigned command = request[0];
    lss->owes_reply = false; /* it would now pass for the answer to this request */
    if (command == SWITCH_GLOBAL) {
        switch_global(lss, request[1]);
    } else if (command >= FIRST_IDENTIFY && command < IDENTIFY_UNCONFIGURED) {
        if (movifb_lss_identify(lss, command - FIRST_IDENTIFY, get_le32(request + 1))) {
            reply(lss, IDENTIFIED, 0);
        }
    } else if (command == IDENTIFY_UNCONFIGURED) {
        if (lss->node_id == UNCONFIGURED) {
            reply(lss, IDENTIFIED_UNCONFIGURED, 0);
        }
    } else if (lss->is_configuring) {
        in_configuration(lss, request);
    } else {
        in_waiting(lss, request);
    }
}

static bool receive(movifb_canopen_option *option, const movifb_can_frame *frame)
{
    movifb_canopen_lss *lss = (movifb_canopen_lss *)option;
    if (frame->id != LSS_REQUEST || !is_data_frame(frame, FRAME_BYTES)) {
        return lss->node_id == UNCONFIGURED; /* which keeps NMT and SDOs from the node */
    }
    if (lss->switch_step == NOT_SWITCHING) {
        on_request(lss, frame->data);
    }
    return true;
}

/* --- The node's calls */

static void on_reset(movifb_canopen_option *option)
{
    movifb_canopen_lss *lss = (movifb_canopen_lss *)option;
    withdraw_error(&option->node->emergencies, &lss->error);
    option->node->link.node_id = lss->node_id = lss->pending_id;
    lss->is_configuring = false;
    follow_silence(lss);
}

static void on_defaults(movifb_canopen_option *option)
{
    if (option->node->link.node_id == UNCONFIGURED) {
        option->node->state = MOVIFB_NMT_BOOT_UP;
    }
}

static void poll(movifb_canopen_option *option)
{
    movifb_canopen_lss *lss = (movifb_canopen_lss *)option;
    go_on_switching(lss);
    if (lss->switch_step == NOT_SWITCHING && lss->owes_reply) {
        send_reply(lss);
    } else if (lss->switch_step == NOT_SWITCHING && lss->is_storing) {
        go_on_storing(lss);
    }
    option->node->link.needs_poll |= lss->is_storing;
    movifb_emergencies_set(&option->node->emergencies, &lss->error, lss->is_damaged);
}

static bool owns_block(const movifb_canopen_option *option, const movifb_canopen_storage *storage,
                       uint8_t block)
{
    const movifb_canopen_lss_config *config = ((const movifb_canopen_lss *)option)->config;
    return config->storage != NULL && is_same_storage(config->storage, storage) &&
           block == config->block;
}

movifb_result movifb_canopen_add_lss(movifb_canopen_node *node, movifb_canopen_lss *lss,
                                     const movifb_canopen_lss_config *config)
{
    static const movifb_canopen_option_calls calls = {.receive = receive,
                                                      .on_reset = on_reset,
                                                      .on_defaults = on_defaults,
                                                      .poll = poll,
                                                      .owns_block = owns_block,
                                                      .is_lss = true};
    if ((config->storage != NULL && !is_usable_storage(config->storage)) ||
        (config->bits_per_second != 0 && node->link.port->set_rate == NULL)) {
        return MOVIFB_ERR_PORT;
    }
    if (config->storage != NULL &&
        options_own_block(node->options, config->storage, config->block)) {
        return MOVIFB_ERR_SETTING;
    }
    *lss = (movifb_canopen_lss){.config = config,
                                .pending_id = config->starts_unconfigured ? (uint8_t)UNCONFIGURED
                                                                          : node->config->node_id,
                                .pending_rate = NO_RATE,
                                .error.emcy.code = EMCY_DATA_SET,
                                .saving = {.storage = config->storage, .block = config->block}};
    attach_option(node, &lss->option, &calls);
    if (config->storage != NULL) {
        load(lss);
    }
    set_pending_rate(lss);
    movifb_nmt_reset_communication(node);
    return MOVIFB_OK;
}
