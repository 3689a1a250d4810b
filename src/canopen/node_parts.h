/* What the parts of the node share. A uint32_t result is 0 or an abort code. */
#ifndef MOVIFB_SRC_CANOPEN_NODE_PARTS_H
#define MOVIFB_SRC_CANOPEN_NODE_PARTS_H

#include "movifb/canopen/node.h"

#include "wire.h"

enum {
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

/* Messages that wait for room in the port's queue. */
enum {
    OWES_BOOT_UP = 0x01,
    OWES_STATE = 0x02, /* a heartbeat, or the answer to a guard request */
    OWES_SDO = 0x04
};

/* Life guarding, and each heartbeat consumer. */
enum {
    WATCH_OFF,
    WATCH_RUNNING,
    WATCH_EXPIRED
};

/* The node's own errors: positions in own_errors, and bits in causes. */
enum {
    CAUSE_OVERRUN,
    CAUSE_PASSIVE,
    CAUSE_SILENCE,
    CAUSE_WAS_BUS_OFF,
    CAUSE_SHORT_RPDO,
    CAUSE_LATE_RPDO,
    CAUSE_COUNT
};

enum {
    PDO_IS_DUE = 0x01, /* a TPDO waits to be sent, or an RPDO for the SYNC */
    PDO_IS_TIMED = 0x02,
    PDO_IS_INHIBITED = 0x04,
    PDO_IS_SAMPLED = 0x08,
    PDO_IS_SHORT = 0x10,
    PDO_IS_LATE = 0x20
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

/* Where one of the node's own writable numbers lives, and its value before any hook. */
typedef struct movifb_canopen_field {
    void *place;
    uint32_t value;
    uint8_t size;
} movifb_canopen_field;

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

static inline movifb_canopen_pdo *tpdos_of(const movifb_canopen_node_config *config)
{
    return config->pdos + config->rpdo_count;
}

static inline movifb_canopen_pdo *end_of_pdos(const movifb_canopen_node_config *config)
{
    return tpdos_of(config) + config->tpdo_count;
}

static inline uint16_t *inputs_of(const movifb_canopen_node_config *config)
{
    return config->words + config->output_words;
}

static inline bool is_valid_on(uint32_t cob_id, uint32_t id)
{
    return (cob_id & ~MOVIFB_CANOPEN_NO_REMOTE) == id;
}

static inline bool carries_data(const movifb_canopen_pdo *pdo)
{
    return !(pdo->id & MOVIFB_CANOPEN_INVALID) && pdo->length != 0;
}

/* node.c. Nothing goes out before the boot-up. */
uint32_t movifb_canopen_now_us(const movifb_canopen_node *node);
bool movifb_canopen_send(movifb_canopen_node *node, uint32_t id, const uint8_t *eight_bytes,
                         uint8_t length);

/* nmt.c */
void movifb_canopen_on_nmt(movifb_canopen_node *node, uint8_t command);
void movifb_canopen_lose_master(movifb_canopen_node *node);
void movifb_canopen_obey_error_behaviour(movifb_canopen_node *node);
bool movifb_canopen_reset_communication(movifb_canopen_node *node);

/* error_control.c */
void movifb_canopen_on_guard_request(movifb_canopen_node *node);
bool movifb_canopen_on_heartbeat(movifb_canopen_node *node, uint8_t node_id);
void movifb_canopen_restart_life_time(movifb_canopen_node *node);
/* Returns whether the master, or any watched node, has gone silent. */
bool movifb_canopen_poll_error_control(movifb_canopen_node *node, uint32_t now_us,
                                       uint32_t *idle_us);

/* emcy.c */
void movifb_canopen_init_errors(movifb_canopen_node *node);
void movifb_canopen_forget_own_errors(movifb_canopen_node *node);
void movifb_canopen_poll_emcy(movifb_canopen_node *node, unsigned causes, uint32_t now_us,
                              uint32_t *idle_us);

/* dictionary.c. MOVIFB_CANOPEN_PASS means that the drive must be asked. */
uint32_t movifb_canopen_describe(movifb_canopen_node *node, movifb_canopen_object *object,
                                 movifb_canopen_field *field);
movifb_canopen_pdo *movifb_canopen_pdo_at(const movifb_canopen_node_config *config, uint16_t index);
uint16_t *movifb_canopen_word_at(const movifb_canopen_node *node, uint16_t index, bool is_input);

/* object_write.c. The object is as described, with the new value. */
uint32_t movifb_canopen_write(movifb_canopen_node *node, movifb_canopen_object *object,
                              const movifb_canopen_field *field);
bool movifb_canopen_may_change_id(uint32_t from, uint32_t to);

/* pdo_setup.c */
bool movifb_canopen_reset_pdos(movifb_canopen_node *node);
uint32_t movifb_canopen_check_pdo_write(movifb_canopen_node *node, movifb_canopen_pdo *pdo,
                                        const movifb_canopen_object *object);
void movifb_canopen_restart_pdo(movifb_canopen_node *node, movifb_canopen_pdo *pdo);

/* rpdo.c */
bool movifb_canopen_on_rpdo(movifb_canopen_node *node, const movifb_can_frame *frame);
void movifb_canopen_apply_held_rpdos(movifb_canopen_node *node);
void movifb_canopen_deliver_outputs(movifb_canopen_node *node);
/* Returns bits for causes. */
unsigned movifb_canopen_poll_rpdos(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us);

/* tpdo.c */
bool movifb_canopen_on_remote(movifb_canopen_node *node, uint32_t id);
void movifb_canopen_send_synchronous(movifb_canopen_node *node);
void movifb_canopen_poll_tpdos(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us);

/* sdo_server.c */
void movifb_canopen_on_sdo(movifb_canopen_node *node, const uint8_t *request);
void movifb_canopen_poll_sdo(movifb_canopen_node *node, uint32_t now_us, uint32_t *idle_us);

/* sdo_params.c */
uint32_t movifb_canopen_abort_for(const movifb_canopen_node *node, movifb_result result,
                                  uint32_t vendor_code);
uint8_t movifb_canopen_highest_subindex(const movifb_params *params, uint16_t index);
movifb_result movifb_canopen_read_param(movifb_canopen_node *node);
movifb_result movifb_canopen_write_param(movifb_canopen_node *node, uint32_t value, unsigned size);
uint32_t movifb_canopen_check_writable(movifb_canopen_node *node);
/* The size of the value that was read; and the size by the table, which is 4 if that lacks it. */
uint8_t movifb_canopen_param_bytes(const movifb_canopen_node *node);
uint8_t movifb_canopen_table_bytes(const movifb_canopen_node *node);

#endif
