/** @file
 * @defgroup canopen_services The node's services
 * @ingroup canopen
 * The memory of each part of a node. They are here only for their size.
 * @{ */
#ifndef MOVIFB_CANOPEN_SERVICES_H
#define MOVIFB_CANOPEN_SERVICES_H

#include "movifb/canopen/object.h"
#include "movifb/canopen/sdo.h"
#include "movifb/core/gate.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Defaults and sizes. */
enum movifb_canopen_constant {
    MOVIFB_CANOPEN_OUTPUTS_INDEX = 0x5E00, /**< The default index of the first output word. */
    MOVIFB_CANOPEN_INPUTS_INDEX = 0x5F00,  /**< The default index of the first input word. */
    MOVIFB_PDO_MAX_ENTRIES = 8,            /**< The most entries of a mapping. */
    MOVIFB_CANOPEN_QUEUED_EMCYS = 8        /**< How many emergencies can wait to be sent. */
};

/** The memory for one timer. */
typedef struct movifb_canopen_timer {
    /** @privatesection */
    uint32_t due_us;
    uint8_t state;
    bool has_begun;
} movifb_canopen_timer;

/** The beginning of each service that can be added to a node. */
typedef struct movifb_canopen_option {
    /** @privatesection */
    const struct movifb_canopen_option_calls *calls;
    struct movifb_canopen_option *next;
    struct movifb_canopen_node *node;
} movifb_canopen_option;

/** What a device profile shows to the node. */
typedef struct movifb_canopen_profile {
    /** @privatesection */
    const struct movifb_canopen_profile_calls *calls;
    uint8_t reported_news; /* the node's own errors that a fault of the profile's stands for */
} movifb_canopen_profile;

/** The clock and the transmit path, which every service uses. */
typedef struct movifb_canopen_link {
    /** @privatesection */
    const movifb_port *port;
    struct movifb_canopen_counters *counters;
    uint32_t polled_us, idle_us; /* the last full poll, and how long after it the next is due */
    uint8_t node_id, mutes;
    bool needs_poll;
} movifb_canopen_link;

/** What a PDO can carry. */
typedef struct movifb_canopen_image {
    /** @privatesection */
    const movifb_drive *drive;
    struct movifb_canopen_area {
        uint16_t *words;
        uint16_t index, count;
    } outputs, inputs;
    const uint8_t *error_register;
    const struct movifb_canopen_bit_calls *bit_mapping;
    movifb_canopen_profile *profile;
    uint16_t params_offset;
} movifb_canopen_image;

/** The RPDOs. */
typedef struct movifb_canopen_rpdos {
    /** @privatesection */
    movifb_canopen_link *link;
    const movifb_canopen_image *image;
    struct movifb_canopen_pdo *first, *end;
    uint8_t bucket_count;
    bool overlap;   /* some identifier or output word is used twice */
    bool are_timed; /* a synchronous one may come too late after its SYNC */
} movifb_canopen_rpdos;

/** The TPDOs. */
typedef struct movifb_canopen_tpdos {
    /** @privatesection */
    movifb_canopen_link *link;
    const movifb_canopen_image *image;
    const struct movifb_canopen_node_config *config;
    struct movifb_canopen_pdo *first, *end;
    bool has_work;
} movifb_canopen_tpdos;

/** The way from RPDOs and SDOs to the gate. */
typedef struct movifb_canopen_outputs {
    /** @privatesection */
    bool has_refused, is_transfer_stale;
    movifb_canopen_rpdos *rpdos;
    movifb_gate gate;
} movifb_canopen_outputs;

/** The boot-up, heartbeats and guarding. */
typedef struct movifb_canopen_error_control {
    /** @privatesection */
    movifb_canopen_link *link;
    struct movifb_canopen_consumer *consumers;
    uint8_t consumer_count, life_factor, life_left, guard_toggle;
    uint16_t guard_ms, heartbeat_ms;
    bool owes_state;
    movifb_canopen_timer heartbeat, life;
} movifb_canopen_error_control;

/** The error register, the history, and the emergencies that wait. */
typedef struct movifb_canopen_emergencies {
    /** @privatesection */
    movifb_canopen_link *link;
    uint8_t *error_register;
    uint32_t *history;
    uint8_t history_length, history_count, queued, oldest;
    uint8_t present_causes, announced_causes;
    uint16_t inhibit_100us;
    uint32_t id;
    movifb_canopen_timer inhibit;
    uint8_t causes_of_bit[8];
    uint8_t queue[MOVIFB_CANOPEN_QUEUED_EMCYS][8];
} movifb_canopen_emergencies;

/** One access to the object dictionary. */
typedef struct movifb_canopen_dictionary {
    /** @privatesection */
    struct movifb_canopen_node *node;
    uint16_t index;
    uint8_t subindex;
    bool is_param, is_empty, is_reading, is_waiting;
    bool is_own_writable; /* these two: what the node has, before `on_object` */
    uint32_t own_value;
    uint32_t late_outcome; /* of an option's write that has made it wait */
    movifb_canopen_object object;
    movifb_job job;
    uint8_t number[8]; /* a value on its way in segments, unless it is a longer string */
} movifb_canopen_dictionary;

/** The SDO server. */
typedef struct movifb_canopen_sdo_server {
    /** @privatesection */
    movifb_canopen_link *link;
    movifb_canopen_dictionary *dictionary;
    const struct movifb_canopen_node_config *config;
    uint8_t mode, toggle, subindex;
    bool has_size, owes_reply;
    uint16_t request_id, index, done_bytes, total_bytes;
    uint8_t *gathered;
    movifb_canopen_timer timeout;
    movifb_can_frame reply;
} movifb_canopen_sdo_server;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
