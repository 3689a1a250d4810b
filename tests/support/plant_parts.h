/* What the plant and its masters share. The masters build their frames without the library.
 */
#ifndef MOVIFB_TEST_PLANT_PARTS_H
#define MOVIFB_TEST_PLANT_PARTS_H

#include "judge.h"
#include "plant.h"
#include "seeded.h"

#include "movifb/core/drive.h"
#include "movifb/core/port.h"

#define PLANT_TIMEOUT_US      (UINT32_C(1000) * PLANT_TIMEOUT_MS)
#define PLANT_ACCESS_LIMIT_US UINT32_C(400000)
#define PLANT_NEVER           UINT64_MAX

enum {
    PLANT_WORDS = 3,
    PLANT_PARAMS = 4,
    PLANT_FIRST_INDEX = 0x2100,
    PLANT_STATION = 8
};

struct plant_bus {
    movifb_result (*start)(void); /* Fills in the port's other hooks, and starts the slave. */
    uint32_t (*poll)(void);
    void (*run_master)(void);    /* One cycle. */
    void (*run_bystander)(void); /* Traffic while the master is away. It must not feed the watch. */
    void (*restart_master)(void); /* The master forgets everything. */
    judge *court;
    void (*rest)(void);    /* Tells the judge that the slave has had its polls. */
    void (*on_loss)(void); /* Tells it that the drive has heard of a loss. */
};

/* Each write has a larger value than the last, so a value tells which write it came from. */
typedef struct plant_write {
    uint32_t value;
    uint16_t index;
    bool is_open;
    bool is_late; /* Its store has ended after the slave gave up on it. */
    unsigned
        requests; /* How often the slave was asked, in a way that it cannot tell for a retry. */
    unsigned stores, changes;
    uint64_t given_up_us;
} plant_write;

typedef struct plant_state {
    plant_options options;
    plant_result result;
    seeded dice, cuts;
    uint64_t now_us, poll_due_us, cable_back_us;
    bool is_jammed; /* The port refuses to send. */
    movifb_port port;
    movifb_drive drive;

    uint16_t setpoint[PLANT_WORDS]; /* The master's. The first word is never 0. */
    uint16_t outputs[PLANT_WORDS];  /* The drive's, which it also gives as its inputs. */
    uint64_t life_sign_us;          /* When the master last fed the slave's watch. */
    uint64_t stop_asked_us;         /* When a stop was last due for another reason than silence. */
    bool outputs_are_life_signs;

    plant_write write;
    uint64_t store_done_us;
} plant_state;

extern plant_state plant;

typedef enum plant_fate {
    FATE_SOUND,
    FATE_LOST,
    FATE_REPEATED,
    FATE_DAMAGED
} plant_fate;

/* What the line does to the master's next frame, and whether a reply gets through. */
plant_fate plant_draw_fate(void);
bool plant_reply_arrives(void);

/* How many of these bytes arrive in one piece. */
size_t plant_cut(size_t count);

void plant_poll(void);
void plant_wait_us(uint64_t time_us);
void plant_record(uint32_t what, const void *bytes, size_t count);
void plant_require(bool condition, const char *violation);

/* The drive's side, in plant_drive.c. */
void plant_start_drive(void);
void plant_finish_store(void);
void plant_rest_drive(void);
void plant_next_setpoint(void);

/* Gives up a write that has had no answer. Returns true if it has opened a new one to send. */
bool plant_open_write(void);
void plant_close_write(plant_count outcome);

#endif
