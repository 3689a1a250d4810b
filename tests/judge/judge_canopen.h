/* Reads CANopen for the judge. It follows the node's set-up by the SDO writes that succeed. */
#ifndef MOVIFB_TEST_JUDGE_CANOPEN_H
#define MOVIFB_TEST_JUDGE_CANOPEN_H

#include "judge.h"

#include "movifb/canopen/node.h"

enum {
    JUDGE_RPDOS = 8,
    JUDGE_CONSUMERS = 4,
    JUDGE_ENTRIES = 8
};

typedef struct judge_rpdo {
    uint32_t id;
    uint16_t deadline_ms;
    uint8_t type, count;
    uint32_t entries[JUDGE_ENTRIES];
} judge_rpdo;

/* What the EDS file says. */
typedef struct judge_node {
    uint8_t node_id;
    uint16_t control_index;
    bool packs_words; /* The RPDOs lie end to end in the words, as on the UFO11A. */
    judge_rpdo rpdos[JUDGE_RPDOS];
} judge_node;

/* What a master has set. */
typedef struct judge_setup {
    judge_rpdo rpdos[JUDGE_RPDOS];
    uint32_t consumers[JUDGE_CONSUMERS], sync_id, sync_period_us;
    uint16_t guard_ms, heartbeat_ms;
    uint8_t life_factor, sync_counter;
} judge_setup;

typedef struct judge_canopen {
    judge court;
    const judge_node *node;
    judge_setup setup, saved; /* The second is what a reset gives. */
    uint32_t begun_watches;
    uint8_t waiting_rpdos;
    uint8_t next_in_block; /* The segment that an open block download awaits, or 0. */
    uint8_t block_segments;
    bool awaits_block_end;
    uint8_t write[8]; /* The last one to a communication object, until it is answered. */
    uint8_t gathered[8],
        gathered_bytes; /* A segmented write so far, laid out as an expedited one. */
    bool is_started;
    bool is_mute; /* It has yet to send its boot-up, or may be changing its rate. */
} judge_canopen;

/* Takes the RPDOs' defaults from the records of a node that has just been initialised. */
void judge_canopen_describe(judge_node *node, const movifb_canopen_pdo *rpdos, size_t count);
void judge_canopen_start(judge_canopen *bus, uint64_t now_us, const judge_node *node);
/* Before the node gets a frame that has waited this long. */
void judge_canopen_frame(judge_canopen *bus, const movifb_can_frame *frame, uint32_t age_us);
/* Each time that the node offers the port a frame. */
void judge_canopen_sent(judge_canopen *bus, const movifb_can_frame *frame, bool is_sent);
/* The node's storage has taken its communication objects, or else has forgotten them. */
void judge_canopen_stored(judge_canopen *bus, bool has_objects);
/* Before the node hears of it. */
void judge_canopen_report(judge_canopen *bus, movifb_can_state state);
/* In place of judge_drive_heard_loss(). */
void judge_canopen_loss(judge_canopen *bus);
void judge_canopen_rest(judge_canopen *bus);

#endif
