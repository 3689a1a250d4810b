#include "movifb/core/drive.h"

#include "deadline.h"
#include "table.h"

#define DEFAULT_ACCESS_LIMIT_US US_PER_S

static void finish(movifb_job *job, const movifb_access *access, movifb_result result)
{
    job->value = access->value;
    job->type = access->type;
    job->result = (uint8_t)result;
}

movifb_result movifb_drive_access(const movifb_drive *drive, movifb_access *access)
{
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
    access->due_us = job->due_us =
        now_us + (drive->access_limit_us != 0 ? drive->access_limit_us : DEFAULT_ACCESS_LIMIT_US);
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
    movifb_job *job = access->job;
    /* The serial wraps, so it takes the deadline too to tell an access from every newer one. */
    if (job == NULL || job->serial != access->serial || job->due_us != access->due_us ||
        job->result != MOVIFB_PENDING) {
        return false;
    }
    finish(job, access, result);
    if (result == MOVIFB_OK && access->storing != NULL) {
        movifb_params_commit(access->storing, access);
    }
    return true;
}
