#include "movifb/core/drive.h"

#include "deadline.h"
#include "drive_calls.h"
#include "table.h"

static void finish(movifb_job *job, const movifb_access *access, movifb_result result)
{
    job->value = access->value;
    job->type = access->type;
    job->length = access->length;
    job->data = access->data;
    job->result = (uint8_t)result;
}

movifb_result movifb_drive_access(const movifb_drive *drive, movifb_access *access)
{
    if (drive->volatile_writes && access->service == MOVIFB_WRITE) {
        access->service = MOVIFB_WRITE_VOLATILE;
    }
    movifb_result result = drive->access != NULL ? drive->access(drive->user, access)
                                                 : movifb_params_access(drive->params, access);
    return result == MOVIFB_PENDING && !access->may_wait ? MOVIFB_ERR_BUSY : result;
}

movifb_result movifb_job_start(movifb_job *job, const movifb_drive *drive, movifb_access *access,
                               uint32_t now_us)
{
    access->may_wait = true;
    access->job = job;
    access->serial = ++job->serial;
    access->storing = NULL;
    access->due_us = job->due_us = now_us + access_limit_us(drive);
    movifb_result result = movifb_drive_access(drive, access);
    finish(job, access, result);
    return result;
}

movifb_result movifb_job_poll(movifb_job *job, uint32_t now_us, uint32_t *idle_us)
{
    if (job->result == MOVIFB_PENDING && has_passed(job->due_us, now_us, idle_us)) {
        job->result = MOVIFB_ERR_TIMEOUT;
    }
    return (movifb_result)job->result;
}

bool movifb_access_complete(const movifb_access *access, movifb_result result)
{
    /* Storage may be given another access meanwhile, and keep it in the same place. */
    const movifb_access ended = *access;
    movifb_job *job = ended.job;
    /* The serial wraps, so it takes the deadline too to tell an access from every newer one. */
    bool is_latest = job != NULL && job->serial == ended.serial && job->due_us == ended.due_us;
    bool is_awaited = is_latest && job->result == MOVIFB_PENDING;
    bool has_ended_before = is_latest && !is_awaited && job->result != MOVIFB_ERR_TIMEOUT;
    /* What is stored must be in effect, whether or not anybody still waits for it. */
    if (result == MOVIFB_OK && ended.storing != NULL && !has_ended_before) {
        result = movifb_params_commit(ended.storing, &ended);
    }
    if (is_awaited) {
        finish(job, &ended, result);
    }
    return is_awaited;
}
