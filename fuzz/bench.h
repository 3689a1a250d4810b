/* Runs an input's steps against a state machine, with a clock, drives and a port that may refuse.
 */
#ifndef MOVIFB_FUZZ_BENCH_H
#define MOVIFB_FUZZ_BENCH_H

#include <movifb/core/port.h>

#include "courts.h"
#include "drive.h"

#define MS UINT32_C(1000)

typedef struct machine {
    /* It also starts the judges, and adds them to the courts. */
    void (*power_up)(uint8_t variant);
    void (*send)(span request);
    void (*raw)(span bytes);
    void (*event)(span data);
    uint32_t (*poll)(void);
    /* Polls have brought the machine to rest: tells the judge, and checks what it does not. */
    void (*check)(void);
    /* With all faults mended and no power cycle, a master must be able to take over. */
    void (*start_up)(void);
} machine;

extern struct bench {
    const machine *subject;
    uint64_t now_us;
    uint32_t idle_us;
    unsigned step, blocked_sends;
    bool is_at_rest;      /* nothing has happened since the last poll */
    bool has_backlog;     /* a gateway has yet to pass something on to its drives */
    test_drive drives[2]; /* only a gateway has the second */
} bench;

void bench_run(const machine *subject, span input);
void bench_settle(void);
void bench_wait(uint32_t time_us);

/* For a port. */
uint32_t bench_now_us(void *user);
bool bench_takes_send(void);

/* The bytes of a string literal. */
#define BYTES(literal) ((span){(const uint8_t *)(literal), sizeof(literal) - 1})

#endif
