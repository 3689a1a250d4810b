#include "movifb/core/result.h"

#include <stddef.h>

static const char *const texts[] = {
    [MOVIFB_OK] = "ok",
    [MOVIFB_PENDING] = "pending",
    [MOVIFB_ERR_NO_INDEX] = "no such parameter",
    [MOVIFB_ERR_NO_SUBINDEX] = "no such subindex",
    [MOVIFB_ERR_READ_ONLY] = "the parameter is read-only",
    [MOVIFB_ERR_WRITE_ONLY] = "the parameter is write-only",
    [MOVIFB_ERR_TOO_LARGE] = "the value is too large",
    [MOVIFB_ERR_TOO_SMALL] = "the value is too small",
    [MOVIFB_ERR_INVALID_VALUE] = "the value is not allowed",
    [MOVIFB_ERR_TOO_WIDE] = "more bytes than the parameter has",
    [MOVIFB_ERR_TOO_NARROW] = "fewer bytes than the parameter has",
    [MOVIFB_ERR_LOCKED] = "the parameter lock is on",
    [MOVIFB_ERR_PROTECTED] = "the parameter is protected",
    [MOVIFB_ERR_NEEDS_INHIBIT] = "the drive must be inhibited first",
    [MOVIFB_ERR_WRONG_STATE] = "not possible in the present state",
    [MOVIFB_ERR_NOT_STORED] = "the value could not be stored",
    [MOVIFB_ERR_UNSUPPORTED] = "the service is not implemented",
    [MOVIFB_ERR_BUSY] = "busy, try again",
    [MOVIFB_ERR_TIMEOUT] = "no answer in time",
    [MOVIFB_ERR_INTERNAL] = "the drive failed",
    [MOVIFB_ERR_VENDOR] = "refused with a vendor's code",
    [MOVIFB_ERR_MALFORMED] = "malformed message",
    [MOVIFB_ERR_PORT] = "the port lacks a callback",
    [MOVIFB_ERR_DRIVE] = "the drive or handler is missing, or lacks a callback",
    [MOVIFB_ERR_PARAMS] = "the parameter table is unsorted or inconsistent",
    [MOVIFB_ERR_ADDRESS] = "the address is out of range",
    [MOVIFB_ERR_IDENTITY] = "the identity is missing or does not fit",
    [MOVIFB_ERR_MEMORY] = "an array is missing, too small or too large",
    [MOVIFB_ERR_MODULES] = "a module is malformed or missing",
    [MOVIFB_ERR_MAPPING] = "the mapping overlaps or names something that does not exist",
    [MOVIFB_ERR_SETTING] = "a rate, time or switch is out of range",
};

const char *movifb_result_text(movifb_result result)
{
    size_t position = (size_t)result;
    if (position >= sizeof texts / sizeof texts[0] || texts[position] == NULL) {
        return "unknown result";
    }
    return texts[position];
}
