#include "records.h"

#include "../../core/bytes.h"
#include "../../core/deadline.h"
#include "../../core/drive_calls.h"
#include "../../core/entry.h"
#include "../../profibus_dp/dpv1_connection.h"
#include "../../profidrive/ds47_parts.h"
#include "mw500_command.h"
#include "numbers.h"
#include "words.h"

enum {
    SHORT_FORM_INDEX = 48,
    SELECT_BYTES = 2,
    CHANGE_BYTES = 4,
    PROFIDRIVE_PROFILE = 0x3A00,
    WEG_MANUFACTURER = 367,
    RESPONSE_MARGIN_MS = 100
};

/* What a request may write. Each makes up for the loss of those before it. */
enum {
    NO_COMMAND,
    A_REFERENCE,
    A_CONTROL_WORD
};

/* The manual has these two the other way round from the standard. */
#define WEG_BAD_SLOT  MOVIFB_DPV1_BAD_INDEX
#define WEG_BAD_INDEX MOVIFB_DPV1_BAD_SLOT

/* Keeps to the numbers that the manual lists. */
static uint16_t map_error(uint8_t request_id, movifb_ds47_error error, movifb_result result,
                          uint32_t code)
{
    (void)request_id, (void)result, (void)code;
    switch (error) {
    case MOVIFB_DS47_WRONG_STATE:
        return MOVIFB_DS47_READ_ONLY;
    case MOVIFB_DS47_NOT_PERMITTED:
        return MOVIFB_DS47_OUT_OF_LIMITS;
    case MOVIFB_DS47_NO_AXIS:
    case MOVIFB_DS47_OTHER:
        return MOVIFB_DS47_BAD_ADDRESS;
    default:
        return (uint16_t)error;
    }
}

static movifb_dpv1_error short_form_error(movifb_result result)
{
    switch (result) {
    case MOVIFB_OK:
        return MOVIFB_DPV1_OK;
    case MOVIFB_PENDING:
        return MOVIFB_DPV1_PENDING;
    case MOVIFB_ERR_NO_INDEX:
    case MOVIFB_ERR_NO_SUBINDEX:
        return MOVIFB_DPV1_BAD_PARAMETER;
    case MOVIFB_ERR_READ_ONLY:
        return MOVIFB_DPV1_ACCESS_DENIED;
    case MOVIFB_ERR_TOO_LARGE:
    case MOVIFB_ERR_TOO_SMALL:
    case MOVIFB_ERR_INVALID_VALUE:
    case MOVIFB_ERR_TOO_WIDE:
    case MOVIFB_ERR_TOO_NARROW:
        return MOVIFB_DPV1_BAD_RANGE;
    default:
        return MOVIFB_DPV1_STATE_CONFLICT;
    }
}

static uint8_t command_at(uint16_t index)
{
    if (!is_mw500_command(index)) {
        return NO_COMMAND;
    }
    return index == P_REFERENCE ? A_REFERENCE : A_CONTROL_WORD;
}

/* The weightiest command that the write of a record names. */
static uint8_t command_in(const movifb_dpv1_record *record)
{
    const uint8_t *data = record->data;
    uint8_t found = NO_COMMAND;
    if (record->index == SHORT_FORM_INDEX && record->length == CHANGE_BYTES) {
        return command_at(get_be16(data));
    }
    if (record->index != MOVIFB_DS47_INDEX || data[HEADER_ID] != MOVIFB_DS47_CHANGE) {
        return NO_COMMAND;
    }
    size_t end = MOVIFB_DS47_HEADER_BYTES + (size_t)data[HEADER_COUNT] * MOVIFB_DS47_ADDRESS_BYTES;
    for (size_t at = MOVIFB_DS47_HEADER_BYTES; at < end && end <= record->length;
         at += MOVIFB_DS47_ADDRESS_BYTES) {
        uint8_t command = command_at(get_be16(data + at + ADDRESS_NUMBER));
        found = command > found ? command : found;
    }
    return found;
}

/* A stop may be among what a request to record 47 has yet to write. */
static void cancel_request(movifb_mw500 *card, uint8_t connection, uint8_t newer_command)
{
    movifb_ds47 *executor = &card->executors[connection];
    if (executor->state > DS47_DONE && card->asked_for[connection] > newer_command) {
        movifb_mw500_refuse_command(card, connection);
    }
    movifb_ds47_cancel(executor);
}

/* Selecting reads the parameter once, so that a missing one is refused at that point. */
static movifb_dpv1_error start_short_form(movifb_mw500 *card, const movifb_dpv1_record *record,
                                          uint32_t now_us)
{
    struct movifb_mw500_short_form *form = &card->short_forms[record->connection];
    movifb_access access = {.service = MOVIFB_READ};
    if (!record->is_write && !form->has_selection) {
        return MOVIFB_DPV1_UNAVAILABLE;
    }
    if (record->is_write ? record->length != SELECT_BYTES && record->length != CHANGE_BYTES
                         : record->length < SELECT_BYTES) {
        return MOVIFB_DPV1_BAD_RANGE;
    }
    if (record->is_write) {
        form->selected = get_be16(record->data);
    }
    if (record->is_write && record->length == CHANGE_BYTES) {
        access = (movifb_access){
            .service = MOVIFB_WRITE, .type = MOVIFB_U16, .value = get_be16(record->data + 2)};
    }
    access.index = form->selected;
    /* It overtakes a request to record 47, which must not bring an older command after it. */
    if (access.service == MOVIFB_WRITE && is_mw500_command(access.index)) {
        cancel_request(card, record->connection, command_at(access.index));
        movifb_mw500_hear_request(card, record->connection);
    }
    form->has_selection = false;
    movifb_job_start(&form->job, &card->bus_side, &access, now_us);
    return MOVIFB_DPV1_OK;
}

/* Of a 32-bit integer it carries the low word, but half a float is no number. */
static bool fits_short_form(uint8_t type)
{
    return type != MOVIFB_FLOAT && !is_wide_type(type);
}

static movifb_dpv1_error serve_short_form(movifb_mw500 *card, movifb_dpv1_record *record)
{
    struct movifb_mw500_short_form *form = &card->short_forms[record->connection];
    uint32_t now_us = port_now_us(card->slave_config.port);
    movifb_dpv1_error error =
        record->repeated ? MOVIFB_DPV1_OK : start_short_form(card, record, now_us);
    if (error == MOVIFB_DPV1_OK) {
        movifb_result result = movifb_job_poll(&form->job, now_us, &card->idle_us);
        bool is_too_wide = result == MOVIFB_OK && !fits_short_form(form->job.type);
        error = short_form_error(is_too_wide ? MOVIFB_ERR_TOO_NARROW : result);
    }
    if (error == MOVIFB_DPV1_OK) {
        form->has_selection = record->is_write && record->length == SELECT_BYTES;
        put_be16(record->data, (uint16_t)form->job.value);
        record->length = SELECT_BYTES;
    }
    return error;
}

static movifb_dpv1_error on_record(void *user, movifb_dpv1_record *record)
{
    movifb_mw500 *card = user;
    movifb_dpv1_error error = WEG_BAD_INDEX;
    uint8_t command = record->is_write ? command_in(record) : (uint8_t)NO_COMMAND;
    if (card->has_failed) {
        if (command != NO_COMMAND) {
            movifb_mw500_refuse_command(card, record->connection);
        }
        return MOVIFB_DPV1_UNAVAILABLE;
    }
    if (record->slot != 0) {
        return WEG_BAD_SLOT;
    }
    card->asker = record->connection;
    if (record->index == SHORT_FORM_INDEX) {
        error = serve_short_form(card, record);
    } else if (record->index == MOVIFB_DS47_INDEX) {
        error = movifb_ds47_on_record(card->executors, record);
        if (record->is_write && error == MOVIFB_DPV1_OK) {
            card->asked_for[record->connection] = command;
            movifb_mw500_hear_request(card, record->connection);
        }
        error = error == MOVIFB_DPV1_STATE_CONFLICT && !record->is_write ? MOVIFB_DPV1_UNAVAILABLE
                                                                         : error;
    }
    if (record->is_write) {
        record->length = 0;
    }
    return error;
}

static bool has_unserved_command(movifb_dpv1_connection *connection)
{
    uint8_t *pdu = pdu_of(connection);
    if (connection->job != JOB_NEW || pdu[0] != DPV1_WRITE) {
        return false;
    }
    const movifb_dpv1_record record = record_in(pdu);
    return connection->length == RECORD_HEADER_BYTES + record.length &&
           command_in(&record) != NO_COMMAND;
}

static void on_close(void *user, uint8_t connection)
{
    movifb_mw500 *card = user;
    card->short_forms[connection].has_selection = false;
    cancel_request(card, connection, NO_COMMAND);
    if (has_unserved_command(&card->connections[connection])) {
        movifb_mw500_refuse_command(card, connection);
    }
    movifb_mw500_close_connection(card, connection);
}

static void on_poll(void *user, uint8_t connection, uint32_t now_us, uint32_t *idle_us)
{
    movifb_mw500 *card = user;
    card->asker = connection;
    movifb_ds47_on_poll(card->executors, connection, now_us, idle_us);
}

bool movifb_mw500_owes_result(const movifb_mw500 *card)
{
    for (size_t i = 0; i < MOVIFB_MW500_CONNECTIONS; i++) {
        if (has_job(&card->connections[i]) || card->executors[i].state != DS47_EMPTY) {
            return true;
        }
    }
    return false;
}

/* The drive's limit ends a slow change first, so that the master gets the manual's error. */
static uint16_t response_limit_for(const movifb_drive *drive)
{
    uint32_t limit_ms = access_limit_us(drive) / US_PER_MS + RESPONSE_MARGIN_MS;
    return limit_ms < UINT16_MAX ? (uint16_t)limit_ms : UINT16_MAX;
}

movifb_result movifb_mw500_init_records(movifb_mw500 *card, const movifb_dpv1_im0 *im0)
{
    static const movifb_dpv1_im0 weg_im0 = {
        .manufacturer = WEG_MANUFACTURER, .order_number = "MW500", .software_revision = {1, 0, 0}};
    card->ds47_config = (movifb_ds47_config){.drive = &card->bus_side,
                                             .max_elements = 1,
                                             .format = MOVIFB_DS47_WORD,
                                             .map_error = map_error,
                                             .more_params = card->drive->params,
                                             .only_axis_0 = true};
    card->dpv1_config = (movifb_dpv1_config){
        .connections = card->connections,
        .connection_count = MOVIFB_MW500_CONNECTIONS,
        .profile = PROFIDRIVE_PROFILE,
        .response_limit_ms = response_limit_for(card->drive),
        MOVIFB_DPV1_IM0(im0 != NULL ? im0 : &weg_im0),
        .user = card,
        .on_record = on_record,
        .on_close = on_close,
        .on_poll = on_poll,
    };
    movifb_ds47_init(card->executors, MOVIFB_MW500_CONNECTIONS, &card->ds47_config);
    return movifb_dpv1_init(&card->dpv1, &card->dpv1_config);
}
