/* The DS47 codec, and the executor on one request. */
#include <movifb/profidrive/ds47.h>
#include <string.h>

#include "drive.h"

/* Returns whether the bytes are just this many value blocks. */
static bool walk_values(span bytes, unsigned count, unsigned *errors)
{
    for (; count != 0; count--) {
        movifb_ds47_values block;
        uint32_t values[UINT8_MAX];
        uint8_t twin[2 + 4 * UINT8_MAX];
        size_t length = movifb_ds47_decode_values(&block, bytes.bytes, bytes.count);
        if (length == 0) {
            return false;
        }
        REQUIRE(length <= bytes.count);
        /* The encoder takes no values of 64 bits. */
        if (length > 2 && length < 8U * block.count) {
            for (unsigned i = 0; i < block.count; i++) {
                values[i] = movifb_ds47_value_at(&block, (uint8_t)i);
            }
            /* The last byte may be padding. */
            REQUIRE(movifb_ds47_encode_values(twin, block.format, values, block.count) == length);
            REQUIRE(memcmp(twin, bytes.bytes, length - 1) == 0);
        }
        *errors += block.format == MOVIFB_DS47_ERROR;
        take(&bytes, length);
    }
    return bytes.count == 0;
}

static void walk_request(span request)
{
    movifb_ds47_header header = {0};
    movifb_ds47_address address;
    uint8_t twin[MOVIFB_DS47_ADDRESS_BYTES];
    unsigned errors = 0;
    take(&request, movifb_ds47_decode_header(&header, request.bytes, request.count));
    for (unsigned i = 0; i < header.count &&
                         movifb_ds47_decode_address(&address, request.bytes, request.count) != 0;
         i++) {
        size_t length = movifb_ds47_encode_address(twin, &address);
        REQUIRE(memcmp(twin, take(&request, length).bytes, length) == 0);
    }
    walk_values(request, header.count, &errors);
}

/* Returns how many parameters failed. */
static unsigned require_sound_response(const uint8_t *request, span response)
{
    unsigned errors = 0;
    REQUIRE(response.count >= MOVIFB_DS47_HEADER_BYTES);
    const uint8_t *header = take(&response, MOVIFB_DS47_HEADER_BYTES).bytes;
    REQUIRE(header[0] == request[0] && (header[1] & ~MOVIFB_DS47_FAILED) == request[1] &&
            header[2] == request[2] && header[3] == request[3]);
    REQUIRE(walk_values(response, header[1] == MOVIFB_DS47_CHANGE ? 0 : header[3], &errors));
    REQUIRE((errors != 0) == ((header[1] & MOVIFB_DS47_FAILED) != 0));
    return errors;
}

void fuzz_ds47(span input)
{
    static test_drive drive;
    static const movifb_ds47_config config = {.drive = &drive.object};
    movifb_ds47 executor;
    memset(&drive, 0, sizeof drive);
    drive_power_up(&drive);
    drive_state before = drive.state;
    walk_request(input);

    REQUIRE(movifb_ds47_init(&executor, 1, &config) == MOVIFB_OK);
    bool is_taken = accepts(movifb_ds47_receive(&executor, input.bytes, input.count) == MOVIFB_OK);
    uint8_t response[MOVIFB_DS47_MAX_BYTES];
    size_t length = sizeof response;
    movifb_result result = MOVIFB_PENDING;
    for (uint32_t idle_us = 0; idle_us == 0 && result == MOVIFB_PENDING;) {
        idle_us = UINT32_MAX;
        movifb_ds47_poll(&executor, 0, &idle_us);
        result = movifb_ds47_collect(&executor, response, &length);
    }
    REQUIRE(result == (is_taken ? MOVIFB_OK : MOVIFB_ERR_WRONG_STATE));
    if (!is_taken ||
        require_sound_response(input.bytes, (span){response, length}) == input.bytes[3] ||
        input.bytes[1] == MOVIFB_DS47_READ) {
        REQUIRE(drive_has_state(&drive, &before));
    }
    require_limits(&drive.params);
}
