/* Holds a slave to the rules of docs/safety.md. It sees only what the masters sent, what came back,
 * the clock, and the drive's first output word, and shares no code with the library.
 *
 * This part knows no bus. The judge_BUS files read a bus's frames, and call it. A judge is plain
 * memory, so the explorer can copy it. */
#ifndef MOVIFB_TEST_JUDGE_H
#define MOVIFB_TEST_JUDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define JUDGE_MS       UINT32_C(1000)
#define JUDGE_STALL_US (2000 * JUDGE_MS)  /* rules 2, 3 and 5, if no supervision is shorter */
#define JUDGE_DEAD_US  (10000 * JUDGE_MS) /* rule 6 */
#define JUDGE_NEVER    UINT64_MAX

enum {
    JUDGE_STOP = 0, /* Any other control word turns the motor. */
    JUDGE_NOBODY = 0xFF,
    JUDGE_OFFERS = 12,
    JUDGE_WATCHES = 20,
    JUDGE_OUTPUTS_WATCH = 0, /* the one that an offer restarts */
    JUDGE_HALT_WATCH = 1,    /* for judge_halt() */
    JUDGE_FIRST_BUS_WATCH = 2
};

/* A control word that a master has sent, and that the slave has not finished with. */
typedef struct judge_offer {
    uint64_t sent_us, stale_us;
    uint32_t watch_us; /* The supervision that it starts, or 0. */
    uint16_t word;
    uint16_t kept_bits; /* A mask write adds these bits of the word in force at its turn. */
    uint8_t source;     /* A connection, a master or a PDO. Each one's offers end in order. */
    bool binds;         /* It is well formed, and from the commanding master. */
    bool waits;         /* For a Sync. */
    bool is_queued;     /* Behind another request, which the slave must answer first. */
    bool is_void, is_taken;
} judge_offer;

typedef struct judge_watch {
    uint64_t due_us;
    bool is_running, has_expired;
    bool was_changed; /* It runs from a reconfiguration, not from a sign of life. */
    bool bars;        /* Once it has expired, outputs do not end the loss. */
} judge_watch;

typedef struct judge {
    const char *verdict;               /* The first rule that was broken, or NULL. */
    bool holds_on_loss, holds_on_stop; /* The explicit choices, which the test keeps up to date. */
    bool abstains;                     /* The input has gone beyond what the judge can follow. */

    uint64_t now_us, lost_us;
    const char *must_stop; /* The verdict if the motor still runs at the next rest. */
    uint16_t word, word_in_force;
    uint8_t commander, offer_count;
    bool is_held;
    judge_offer offers[JUDGE_OFFERS];
    judge_watch watches[JUDGE_WATCHES];
} judge;

/* For the test. Give the time before anything else that happens at it. */
void judge_start(judge *court, uint64_t now_us);
void judge_time(judge *court, uint64_t now_us);
void judge_drive_got(judge *court, uint16_t word);
void judge_drive_heard_loss(judge *court);
/* Another bus has written the shared drive's words. */
void judge_overridden(judge *court);
/* The path to the drive is broken, or mended. No choice to hold covers this. */
void judge_halt(judge *court, bool is_halted);
/* The slave has had every poll that it asked for. A bus's own function calls this. */
void judge_rest(judge *court);

/* For the buses. */
bool judge_is_running(const judge *court);
bool judge_is_stop(const judge *court, const judge_offer *offer);
void judge_require(judge *court, bool condition, const char *verdict);
uint32_t judge_stall_us(uint32_t watch_us);
void judge_add(judge *court, judge_offer offer);
judge_offer *judge_oldest(judge *court, uint8_t source);
/* The slave has taken the offer, or refused it. */
void judge_finish(judge *court, judge_offer *offer, bool is_taken);
void judge_finish_all(judge *court, uint8_t source, bool are_taken);
/* A Sync has come; or it never will, since the mode has ended. */
void judge_end_wait(judge *court, uint8_t source, bool is_synced);
/* The master has told the slave to stop by other means than outputs. */
void judge_stop(judge *court, bool may_hold);
/* A time of 0 turns the watch off. */
void judge_feed(judge *court, unsigned watch, uint64_t time_us);
void judge_change_watch(judge *court, unsigned watch, uint64_t time_us);
void judge_expire(judge *court, unsigned watch);

#endif
