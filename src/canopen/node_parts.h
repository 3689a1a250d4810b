/* What the parts of the node share. */
#ifndef MOVIFB_SRC_CANOPEN_NODE_PARTS_H
#define MOVIFB_SRC_CANOPEN_NODE_PARTS_H

#include "movifb/canopen/node.h"

#include "../core/gate.h"
#include "wire.h"

enum {
    INDEX_DEVICE_TYPE = 0x1000,
    INDEX_ERROR_REGISTER = 0x1001,
    INDEX_HISTORY = 0x1003,
    INDEX_SYNC_ID = 0x1005,
    INDEX_NAME = 0x1008,
    INDEX_GUARD_TIME = 0x100C,
    INDEX_LIFE_FACTOR = 0x100D,
    INDEX_EMCY_ID = 0x1014,
    INDEX_EMCY_INHIBIT = 0x1015,
    INDEX_CONSUMERS = 0x1016,
    INDEX_HEARTBEAT = 0x1017,
    INDEX_IDENTITY = 0x1018,
    INDEX_ERROR_BEHAVIOUR = 0x1029,
    INDEX_SDO_SERVER = 0x1200,
    INDEX_RPDO = 0x1400,
    INDEX_TPDO = 0x1800,
    MAPPING_OFFSET = 0x200, /* from a PDO's communication record */
    INDEX_FIRST_PARAM = 0x2000
};

/* What becomes of an access: a drive's result, or an abort that only CANopen has. */
typedef enum verdict {
    ACCEPTED = MOVIFB_OK,
    PASSED_ON = MOVIFB_PENDING, /* by on_object, to the node */
    ABORT_NO_OBJECT = MOVIFB_ERR_NO_INDEX,
    ABORT_NO_SUBINDEX = MOVIFB_ERR_NO_SUBINDEX,
    ABORT_READ_ONLY = MOVIFB_ERR_READ_ONLY,
    ABORT_INVALID_VALUE = MOVIFB_ERR_INVALID_VALUE,
    ABORT_TOO_LONG = MOVIFB_ERR_TOO_WIDE,
    ABORT_TOO_SHORT = MOVIFB_ERR_TOO_NARROW,
    ABORT_WRONG_STATE = MOVIFB_ERR_WRONG_STATE,
    ABORT_UNSUPPORTED = MOVIFB_ERR_UNSUPPORTED,
    ABORT_TIMEOUT = MOVIFB_ERR_TIMEOUT,
    ABORT_HARDWARE = MOVIFB_ERR_INTERNAL,
    ABORT_TOGGLE,
    ABORT_COMMAND,
    ABORT_NOT_MAPPABLE,
    ABORT_PDO_TOO_LONG,
    ABORT_INCOMPATIBLE,
    ABORT_NO_DATA,
    ABORT_BY_HOOK /* with the node's abort_code */
} verdict;

/* What is checked before an object is written, and what follows. */
enum {
    RULE_READ_ONLY,
    RULE_ANY_VALUE,
    RULE_HISTORY,
    RULE_GUARDING,
    RULE_HEARTBEAT,
    RULE_SYNC_ID,
    RULE_EMCY_ID,
    RULE_CONSUMER,
    RULE_ERROR_BEHAVIOUR,
    RULE_OUTPUT,
    RULE_PDO_ID,
    RULE_PDO_TYPE,
    RULE_PDO_INHIBIT,
    RULE_PDO_COUNT,
    RULE_PDO_ENTRY
};

/* Bits, so that the states of several timers can be gathered. */
enum {
    TIMER_OFF = 0,
    TIMER_RUNNING = 1,
    TIMER_EXPIRED = 2
};

enum {
    NOT_MAPPED = FRAME_BYTES
};

/* Positions in the node's areas. */
enum {
    OUTPUTS,
    INPUTS
};

/* The node's own errors: positions in own_errors, and bits in causes. */
enum {
    CAUSE_OVERRUN,
    CAUSE_PASSIVE,
    CAUSE_SILENCE,
    CAUSE_WAS_BUS_OFF,
    CAUSE_SHORT_RPDO,
    CAUSE_LATE_RPDO,
    CAUSE_DROPPED_OUTPUTS,
    CAUSE_REFUSED_VALUE,
    CAUSE_COUNT
};

enum {
    TYPE_LAST_SYNCHRONOUS = 240,
    TYPE_REMOTE_AT_SYNC = 252,
    TYPE_REMOTE = 253,
    TYPE_VENDOR_EVENT = 254,
    TYPE_EVENT = 255
};

/* The subindexes of a PDO's communication record. */
enum {
    PDO_ID = 1,
    PDO_TYPE = 2,
    PDO_INHIBIT = 3,
    PDO_EVENT = 5
};

/* The last two wait for the drive. */
enum {
    SDO_IDLE,
    SDO_UPLOADING,
    SDO_DOWNLOADING,
    SDO_READING,
    SDO_WRITING
};

typedef struct movifb_canopen_lookup lookup;
typedef struct movifb_canopen_area word_area;

/* Whether an entry of 0x1016 names a node and a time. */
static inline bool is_consuming(uint32_t entry)
{
    return (uint16_t)entry != 0 && entry >> 16 != 0;
}

static inline bool takes_outputs(const movifb_canopen_node *node)
{
    return node->state == MOVIFB_NMT_OPERATIONAL &&
           (!node->has_lost_master || node->config->hold_outputs);
}

/* A watch begins with its first frame. Once it has begun, or the motor may be running, a change of
 * it cannot wait for the next. */
static inline bool restarts_at_once(const movifb_canopen_node *node,
                                    const movifb_canopen_timer *timer)
{
    return timer->has_begun || gate_has_words_in_force(&node->gate);
}

static inline bool is_valid_on(uint32_t cob_id, uint32_t id)
{
    return (cob_id & ~MOVIFB_CANOPEN_NO_REMOTE) == id;
}

/* A PDO that is turned off, or badly mapped, has no length. */
static inline bool carries_data(const movifb_canopen_pdo *pdo)
{
    return pdo->frame.length != 0;
}

static inline void restart_pdo(movifb_canopen_pdo *pdo)
{
    pdo->is_due = pdo->is_sampled = pdo->is_short = pdo->is_refused = false;
    pdo->syncs = 0;
}

static inline bool allows_type(const movifb_canopen_pdo *pdo, uint32_t type)
{
    return type <= TYPE_LAST_SYNCHRONOUS ||
           type >= (pdo->is_tpdo ? TYPE_REMOTE_AT_SYNC : TYPE_VENDOR_EVENT);
}

/* node.c. Nothing goes out before the boot-up. */
bool movifb_canopen_send(movifb_canopen_node *node, const movifb_can_frame *frame);

/* poll.c. A time of 0 turns a timer off. Who starts one outside a poll must ask for a poll. */
void movifb_canopen_start_us(movifb_canopen_node *node, movifb_canopen_timer *timer,
                             uint32_t time_us);
void movifb_canopen_start_ms(movifb_canopen_node *node, movifb_canopen_timer *timer,
                             uint32_t time_ms);
/* For a timer that the frame now in receive has just started: its time in a queue counts. */
void movifb_canopen_count_from_arrival(movifb_canopen_node *node, movifb_canopen_timer *timer);
/* Within a poll: returns the timer's state, and has the node woken for one that runs. */
unsigned movifb_canopen_watch(movifb_canopen_node *node, movifb_canopen_timer *timer);
/* The same for a timer whose expiry means that the master is lost. */
unsigned movifb_canopen_watch_master(movifb_canopen_node *node, movifb_canopen_timer *timer);
/* A poll, whether or not anything is known to be due. */
uint32_t movifb_canopen_poll_all(movifb_canopen_node *node);

/* nmt.c */
void movifb_canopen_on_nmt(movifb_canopen_node *node, unsigned command);
void movifb_canopen_obey_error_behaviour(movifb_canopen_node *node);
bool movifb_canopen_reset_communication(movifb_canopen_node *node);

/* outputs.c */
void movifb_canopen_deliver_outputs(movifb_canopen_node *node);
/* Zeros, whatever was chosen. Nothing that has arrived is delivered afterwards. */
void movifb_canopen_stop_outputs(movifb_canopen_node *node, movifb_event event);
void movifb_canopen_lose_master(movifb_canopen_node *node);
/* Outputs other than those in force cannot be delivered. */
void movifb_canopen_refuse_outputs(movifb_canopen_node *node);
bool movifb_canopen_is_stale(const movifb_canopen_node *node, uint32_t age_us);
/* A write by SDO, in any state. */
verdict movifb_canopen_write_output(movifb_canopen_node *node, uint16_t *word, uint16_t value);
/* Drops the frame that waits for the SYNC. It may have been a stop. */
void movifb_canopen_drop_waiting(movifb_canopen_node *node, movifb_canopen_pdo *pdo);

/* error_control.c */
/* After its object has been written. */
void movifb_canopen_restart_consumer(movifb_canopen_node *node, movifb_canopen_consumer *consumer);
bool movifb_canopen_on_error_control(movifb_canopen_node *node, const movifb_can_frame *frame);
void movifb_canopen_restart_life_time(movifb_canopen_node *node);
/* Returns whether the master, or any watched node, has gone silent. */
bool movifb_canopen_poll_error_control(movifb_canopen_node *node);

/* emcy.c */
void movifb_canopen_set_own_errors(movifb_canopen_node *node, unsigned causes);
void movifb_canopen_poll_emcy(movifb_canopen_node *node, unsigned causes);

/* dictionary.c */
bool movifb_canopen_has_room_for_objects(const movifb_canopen_node *node);
verdict movifb_canopen_describe(movifb_canopen_node *node, lookup *found, unsigned index,
                                uint8_t subindex);
/* What `on_object` makes of an object; `own` if it passes. */
verdict movifb_canopen_ask_hook(movifb_canopen_node *node, lookup *found, verdict own);
uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, unsigned index, bool is_input);

/* own_objects.c. It asks the hook too. */
verdict movifb_canopen_describe_own(movifb_canopen_node *node, lookup *found);
movifb_canopen_pdo *movifb_canopen_pdo_at(const movifb_canopen_node_config *config, unsigned index);

/* object_write.c. The SDO's object is as described, with the new value. */
verdict movifb_canopen_write(movifb_canopen_node *node);
bool movifb_canopen_may_change_id(uint32_t from, uint32_t to);

/* pdo_setup.c */
bool movifb_canopen_reset_pdos(movifb_canopen_node *node);
bool movifb_canopen_is_mappable(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                uint32_t entry);
/* Checks the first `count` entries, and gives their length if they are good. */
verdict movifb_canopen_measure(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                               uint32_t count, uint8_t *length);
verdict movifb_canopen_map(movifb_canopen_node *node, movifb_canopen_pdo *pdo);

/* pdo_entries.c */
void movifb_canopen_pack_entries(movifb_canopen_node *node, movifb_canopen_pdo *pdo);
/* Applies the frame that an RPDO keeps. False if a parameter has refused its value. */
bool movifb_canopen_unpack_entries(movifb_canopen_node *node, const movifb_canopen_pdo *pdo);
/* Where in an RPDO's frame an output word lies, or NOT_MAPPED. */
unsigned movifb_canopen_offset_of(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                  const uint16_t *word);
/* Whether these bytes would change an output word. */
bool movifb_canopen_changes_words(const movifb_canopen_node *node, const movifb_canopen_pdo *pdo,
                                  const uint8_t *bytes);
/* Puts a newer value into the RPDOs that wait for the SYNC, so that none brings an older back. */
void movifb_canopen_supersede(movifb_canopen_node *node, const uint16_t *word, uint16_t value);

/* rpdo_changes.c. An RPDO's record has been written at this subindex; 0 stands for its mapping. */
verdict movifb_canopen_change_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                                   unsigned subindex);

/* rpdo.c */
void movifb_canopen_on_rpdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                            const movifb_can_frame *frame);
void movifb_canopen_apply_held_rpdos(movifb_canopen_node *node);
/* Returns bits for causes. */
unsigned movifb_canopen_poll_rpdos(movifb_canopen_node *node);

/* tpdo.c */
void movifb_canopen_read_inputs(const movifb_canopen_node *node);
bool movifb_canopen_on_remote(movifb_canopen_node *node, uint32_t id);
void movifb_canopen_send_synchronous(movifb_canopen_node *node);
void movifb_canopen_poll_tpdos(movifb_canopen_node *node);

/* sdo_server.c */
void movifb_canopen_on_sdo(movifb_canopen_node *node, const uint8_t *request);
void movifb_canopen_poll_sdo(movifb_canopen_node *node);

/* sdo_replies.c. The uploads are of objects other than parameters. */
void movifb_canopen_begin_reply(movifb_canopen_node *node, unsigned first, uint32_t number);
verdict movifb_canopen_start_upload(movifb_canopen_node *node);
void movifb_canopen_continue_upload(movifb_canopen_node *node);
verdict movifb_canopen_finish_access(movifb_canopen_node *node, movifb_result result);

/* sdo_download.c */
verdict movifb_canopen_start_download(movifb_canopen_node *node);
verdict movifb_canopen_continue_download(movifb_canopen_node *node, const uint8_t *request);

/* sdo_aborts.c */
uint32_t movifb_canopen_abort_code(const movifb_canopen_node *node, verdict reason);
/* For a result that is neither MOVIFB_OK nor MOVIFB_PENDING. */
verdict movifb_canopen_refusal(movifb_canopen_node *node, movifb_result result,
                               uint32_t vendor_code);

/* sdo_params.c, on the parameter that the SDO names. */
verdict movifb_canopen_access_param(movifb_canopen_node *node, uint8_t service);
/* After MOVIFB_ERR_NO_SUBINDEX: the result if subindex 0 of an array is taken to exist. */
movifb_result movifb_canopen_make_up_subindex(movifb_canopen_node *node);
/* Its size by the table, which is 4 if that lacks it. */
unsigned movifb_canopen_table_bytes(const movifb_canopen_node *node);
uint8_t movifb_canopen_highest_subindex(const movifb_params *params, uint16_t index);

#endif
