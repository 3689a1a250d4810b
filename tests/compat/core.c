/* The version, the parameter table, and accesses that finish later. */
#include "rig.h"

#include <string.h>

#if MOVIFB_VERSION < MOVIFB_VERSION_OF(1, 0, 0)
#error "a release sorts before the first"
#endif

static struct values {
    int16_t trim;
    uint8_t mode;
} values;
static bool inhibited;
static uint32_t last_change;

static bool is_inhibited(void *user)
{
    return *(bool *)user;
}

static movifb_result refuse_13(void *user, const movifb_access *access)
{
    (void)user;
    return access->value == 13 ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

static void changed(void *user, const movifb_access *access)
{
    (void)user;
    last_change = access->value;
}

static const movifb_param entries[] = {
    {.index = 1,
     MOVIFB_FIELD(MOVIFB_I16, struct values, trim),
     .flags = MOVIFB_SETTING,
     .minimum = -50,
     .maximum = 50,
     .initial = -5,
     .quantity = MOVIFB_SECONDS,
     .exponent = -3,
     .name = "Trim"},
    {.index = 2,
     .subindex = 1,
     .type = MOVIFB_U8,
     .offset = offsetof(struct values, mode),
     .flags = MOVIFB_WRITABLE | MOVIFB_NEEDS_INHIBIT | MOVIFB_WRITE_ONLY},
};
static const movifb_params params = {.entries = entries,
                                     .count = MOVIFB_COUNT(entries),
                                     .values = &values,
                                     .storage = &rig_storage,
                                     .user = &inhibited,
                                     .is_inhibited = is_inhibited,
                                     .check = refuse_13,
                                     .changed = changed};

static void runs_each_service(void)
{
    static const struct {
        movifb_service service;
        uint16_t index;
        uint8_t subindex;
        movifb_type type;
        int32_t value; /* written, or expected */
        movifb_result result;
    } steps[] = {
        {MOVIFB_READ, 1, 0, MOVIFB_NUMBER, -5, MOVIFB_OK},
        {MOVIFB_READ_MINIMUM, 1, 0, MOVIFB_NUMBER, -50, MOVIFB_OK},
        {MOVIFB_READ_MAXIMUM, 1, 0, MOVIFB_NUMBER, 50, MOVIFB_OK},
        {MOVIFB_READ_DEFAULT, 1, 0, MOVIFB_NUMBER, -5, MOVIFB_OK},
        {MOVIFB_READ_SCALE, 1, 0, MOVIFB_NUMBER, 0x04FD, MOVIFB_OK},
        {MOVIFB_READ_ATTRIBUTES, 1, 0, MOVIFB_NUMBER, 0x00020023, MOVIFB_OK},
        {MOVIFB_WRITE, 1, 0, MOVIFB_I16, 7, MOVIFB_OK},
        {MOVIFB_WRITE_VOLATILE, 1, 0, MOVIFB_NUMBER, 8, MOVIFB_OK},
        {MOVIFB_TRY_WRITE, 1, 0, MOVIFB_NUMBER, 9, MOVIFB_OK},
        {MOVIFB_WRITE, 1, 0, MOVIFB_NUMBER, 51, MOVIFB_ERR_TOO_LARGE},
        {MOVIFB_WRITE, 1, 0, MOVIFB_NUMBER, -51, MOVIFB_ERR_TOO_SMALL},
        {MOVIFB_WRITE, 1, 0, MOVIFB_NUMBER, 13, MOVIFB_ERR_INVALID_VALUE},
        {MOVIFB_WRITE, 1, 0, MOVIFB_I32, 1, MOVIFB_ERR_TOO_WIDE},
        {MOVIFB_WRITE, 1, 0, MOVIFB_I8, 1, MOVIFB_ERR_TOO_NARROW},
        {MOVIFB_WRITE, 2, 1, MOVIFB_U8, 1, MOVIFB_ERR_NEEDS_INHIBIT},
        {MOVIFB_READ, 2, 1, MOVIFB_NUMBER, 0, MOVIFB_ERR_WRITE_ONLY},
        {MOVIFB_READ, 2, 2, MOVIFB_NUMBER, 0, MOVIFB_ERR_NO_SUBINDEX},
        {MOVIFB_READ, 3, 0, MOVIFB_NUMBER, 0, MOVIFB_ERR_NO_INDEX},
        {MOVIFB_READ, 1, 0, MOVIFB_NUMBER, 8, MOVIFB_OK},
    };
    CHECK_OK(movifb_params_load(&params));
    for (size_t i = 0; i < MOVIFB_COUNT(steps); i++) {
        movifb_service service = steps[i].service;
        bool writes = service == MOVIFB_WRITE || service == MOVIFB_WRITE_VOLATILE ||
                      service == MOVIFB_TRY_WRITE;
        movifb_access access = {.service = (uint8_t)service,
                                .index = steps[i].index,
                                .subindex = steps[i].subindex,
                                .type = (uint8_t)steps[i].type,
                                .value = writes ? (uint32_t)steps[i].value : 0};
        CHECK(movifb_params_access(&params, &access) == steps[i].result);
        CHECK(writes || steps[i].result != MOVIFB_OK || access.value == (uint32_t)steps[i].value);
    }
    CHECK(last_change == 8);
    CHECK_OK(movifb_params_load(&params));
    CHECK(values.trim == 7);
    CHECK(movifb_params_find(&params, 2, 1) == &entries[1]);
    CHECK(movifb_params_find(&params, 2, 0) == NULL);
}

static movifb_result answer_later(void *user, movifb_access *access)
{
    *(movifb_access *)user = *access;
    return access->may_wait ? MOVIFB_PENDING : MOVIFB_ERR_BUSY;
}

static void finishes_an_access_later_or_times_out(void)
{
    static movifb_access kept;
    static movifb_job job;
    static const movifb_drive drive = {
        .user = &kept, .access = answer_later, .access_limit_us = 5000};
    movifb_access access = {.index = 1, .service = MOVIFB_READ};
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;

    CHECK(movifb_drive_access(&drive, &access) == MOVIFB_ERR_BUSY);
    CHECK(movifb_job_start(&job, &drive, &access, 0) == MOVIFB_PENDING);
    CHECK(movifb_job_poll(&job, 1000, &idle_us) == MOVIFB_PENDING && idle_us == 4000);
    kept.value = 42;
    kept.type = MOVIFB_U8;
    CHECK(movifb_access_complete(&kept, MOVIFB_OK));
    CHECK_OK(movifb_job_poll(&job, 2000, &idle_us));
    CHECK(job.value == 42 && job.type == MOVIFB_U8);

    CHECK(movifb_job_start(&job, &drive, &access, 2000) == MOVIFB_PENDING);
    CHECK(movifb_job_poll(&job, 8000, &idle_us) == MOVIFB_ERR_TIMEOUT);
    CHECK(!movifb_access_complete(&kept, MOVIFB_OK));
}

int main(void)
{
    rig_reset();
    CHECK(MOVIFB_VERSION ==
          MOVIFB_VERSION_MAJOR * 10000L + MOVIFB_VERSION_MINOR * 100L + MOVIFB_VERSION_PATCH);
    CHECK(MOVIFB_TYPE_BYTES(MOVIFB_I8) == 1 && MOVIFB_TYPE_BYTES(MOVIFB_U16) == 2);
    CHECK(strcmp(movifb_result_text(MOVIFB_OK), movifb_result_text(MOVIFB_ERR_PORT)) != 0);
    runs_each_service();
    finishes_an_access_later_or_times_out();
    return verdict();
}
