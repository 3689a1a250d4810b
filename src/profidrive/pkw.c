#include "pkw.h"

#include "../core/bytes.h"
#include "ds47_check.h"

/* The channel's words. */
enum {
    PKE,
    IND,
    VALUE_HIGH,
    VALUE_LOW
};

enum {
    ID_SHIFT = 12,
    NUMBER_MASK = 0x07FF,
    PAGE_BITS = 0xF4,
    NUMBERS_IN_PAGE = 2000,
    LENGTH_ELEMENT = 2 /* of a description */
};

enum request_id {
    NO_REQUEST,
    READ,
    WRITE_WORD,
    WRITE_DOUBLE,
    READ_DESCRIPTION,
    WRITE_DESCRIPTION,
    READ_ELEMENT,
    WRITE_ELEMENT_WORD,
    WRITE_ELEMENT_DOUBLE,
    READ_LENGTH
};

enum response_id {
    WORD = 1,
    DOUBLE,
    DESCRIPTION,
    ELEMENT_WORD,
    ELEMENT_DOUBLE,
    LENGTH,
    REFUSED
};

/* Beside those that are DS47's. */
enum {
    DESCRIPTION_READ_ONLY = 7,
    TEXT_CANNOT_TRAVEL = 13,
    NAME_CANNOT_TRAVEL = 14,
    OTHER_ERROR = 18
};

static unsigned id_of(const uint16_t *request)
{
    return request[PKE] >> ID_SHIFT;
}

static uint16_t number_of(const uint16_t *request)
{
    static const uint8_t page_bits[] = {0x80, 0x10, 0x20, 0x40, 0x04}; /* the lowest first */
    unsigned number = request[PKE] & NUMBER_MASK;
    for (unsigned i = 0; i < MOVIFB_COUNT(page_bits); i++) {
        number += request[IND] & page_bits[i] ? (unsigned)NUMBERS_IN_PAGE << i : 0;
    }
    return (uint16_t)number;
}

static uint32_t value_of(const uint16_t *request)
{
    return (uint32_t)request[VALUE_HIGH] << 16 | request[VALUE_LOW];
}

/* The bytes that a request writes, or 0. */
static unsigned written_bytes(unsigned id)
{
    if (id == WRITE_WORD || id == WRITE_ELEMENT_WORD) {
        return 2;
    }
    return id == WRITE_DOUBLE || id == WRITE_ELEMENT_DOUBLE ? 4 : 0;
}

/* The answer to a request that the master has withdrawn is nobody's. */
static void respond(movifb_pkw *pkw, unsigned id, uint32_t value)
{
    if (memcmp(pkw->running, pkw->request, sizeof pkw->request) == 0) {
        pkw->response[PKE] = (uint16_t)(id << ID_SHIFT | (pkw->running[PKE] & NUMBER_MASK));
        pkw->response[IND] = pkw->running[IND];
        pkw->response[VALUE_HIGH] = (uint16_t)(value >> 16);
        pkw->response[VALUE_LOW] = (uint16_t)value;
    }
}

static void respond_with_value(movifb_pkw *pkw, unsigned bytes, uint32_t value)
{
    bool is_element = id_of(pkw->running) >= READ_ELEMENT;
    if (bytes == 4) {
        respond(pkw, is_element ? ELEMENT_DOUBLE : DOUBLE, value);
    } else {
        respond(pkw, is_element ? ELEMENT_WORD : WORD, (uint16_t)value);
    }
}

static unsigned error_before_asking(const uint16_t *request)
{
    uint8_t page = (uint8_t)request[IND];
    if (id_of(request) > READ_LENGTH) {
        return OTHER_ERROR;
    }
    if (page & ~(unsigned)PAGE_BITS) {
        return MOVIFB_DS47_NO_PARAMETER;
    }
    return id_of(request) == WRITE_DESCRIPTION ? DESCRIPTION_READ_ONLY : NO_ERROR;
}

static const movifb_param *entry_of(const movifb_pkw *pkw)
{
    uint16_t number = number_of(pkw->running);
    return movifb_params_find(movifb_ds47_table(pkw->executor.config, number), number,
                              (uint8_t)(pkw->running[IND] >> 8));
}

/* Puts a write's block of values, and returns its length, or 0 if the value is out of range. The
 * channel has no bytes, so those travel in a word. */
static size_t put_written_value(const movifb_pkw *pkw, uint8_t *block)
{
    const movifb_param *entry = entry_of(pkw);
    unsigned bytes = written_bytes(id_of(pkw->running));
    uint16_t word = pkw->running[VALUE_LOW];
    if (bytes == 2 && entry != NULL && entry->type != MOVIFB_STRING &&
        movifb_type_bytes(entry->type) == 1) {
        bytes = 1;
        if ((uint16_t)(entry->type == MOVIFB_I8 ? word + INT8_MAX + 1U : word) > UINT8_MAX) {
            return 0;
        }
    }
    block[BLOCK_FORMAT] = (uint8_t)(MOVIFB_DS47_BYTE + bytes / 2);
    block[BLOCK_COUNT] = 1;
    put_value(block + BLOCK_HEADER_BYTES, bytes, value_of(pkw->running));
    return block_bytes(bytes, 1);
}

static void start(movifb_pkw *pkw)
{
    unsigned id = id_of(pkw->running);
    bool writes = written_bytes(id) != 0;
    uint8_t request[MOVIFB_DS47_HEADER_BYTES + MOVIFB_DS47_ADDRESS_BYTES + BLOCK_HEADER_BYTES + 4] =
        {[HEADER_REFERENCE] = 1, [HEADER_COUNT] = 1};
    uint8_t *address = request + MOVIFB_DS47_HEADER_BYTES;
    request[HEADER_ID] = writes ? MOVIFB_DS47_CHANGE : MOVIFB_DS47_READ;
    address[ADDRESS_ATTRIBUTE] =
        id == READ_DESCRIPTION || id == READ_LENGTH ? MOVIFB_DS47_DESCRIPTION : MOVIFB_DS47_VALUE;
    put_be16(address + ADDRESS_NUMBER, number_of(pkw->running));
    put_be16(address + ADDRESS_SUBINDEX,
             id == READ_LENGTH ? LENGTH_ELEMENT : pkw->running[IND] >> 8);
    size_t values = writes ? put_written_value(pkw, address + MOVIFB_DS47_ADDRESS_BYTES) : 0;

    unsigned error = error_before_asking(pkw->running);
    if (error == NO_ERROR && writes && values == 0) {
        error = MOVIFB_DS47_OUT_OF_LIMITS;
    }
    pkw->is_running = error == NO_ERROR;
    if (pkw->is_running) {
        movifb_ds47_receive(&pkw->executor, request,
                            MOVIFB_DS47_HEADER_BYTES + MOVIFB_DS47_ADDRESS_BYTES + values);
    } else {
        respond(pkw, REFUSED, error);
    }
}

static unsigned channel_error(unsigned ds47_error)
{
    if (ds47_error == MOVIFB_DS47_NOT_PERMITTED) {
        return MOVIFB_DS47_OUT_OF_LIMITS;
    }
    return ds47_error <= MOVIFB_DS47_WRONG_STATE ? ds47_error : OTHER_ERROR;
}

static void finish_read(movifb_pkw *pkw, const uint8_t *block)
{
    unsigned id = id_of(pkw->running);
    uint8_t format = block[BLOCK_FORMAT];
    unsigned bytes = movifb_ds47_value_bytes(format) * block[BLOCK_COUNT];
    uint32_t value = get_value(block + BLOCK_HEADER_BYTES, bytes);
    if (format == MOVIFB_STRING) {
        respond(pkw, REFUSED, id == READ_DESCRIPTION ? NAME_CANNOT_TRAVEL : TEXT_CANNOT_TRAVEL);
    } else if (bytes > 4) {
        respond(pkw, REFUSED, MOVIFB_DS47_WRONG_TYPE);
    } else if (id == READ_LENGTH) {
        respond(pkw, value != 0 ? LENGTH : REFUSED, value != 0 ? value : MOVIFB_DS47_NOT_AN_ARRAY);
    } else if (id == READ_DESCRIPTION) {
        respond(pkw, DESCRIPTION, value);
    } else {
        bool is_negative_byte = format == MOVIFB_I8 && value > INT8_MAX;
        respond_with_value(pkw, bytes, is_negative_byte ? value | 0xFF00 : value);
    }
}

static void finish(movifb_pkw *pkw)
{
    const uint8_t *response = pkw->executor.bytes;
    const uint8_t *block = response + MOVIFB_DS47_HEADER_BYTES;
    unsigned bytes = written_bytes(id_of(pkw->running));
    pkw->is_running = false;
    if (response[HEADER_ID] & MOVIFB_DS47_FAILED) {
        respond(pkw, REFUSED, channel_error(get_be16(block + BLOCK_HEADER_BYTES)));
    } else if (bytes != 0) {
        respond_with_value(pkw, bytes, value_of(pkw->running));
    } else {
        finish_read(pkw, block);
    }
}

void movifb_pkw_receive(movifb_pkw *pkw, const uint16_t *words)
{
    if (memcmp(pkw->request, words, sizeof pkw->request) != 0) {
        memcpy(pkw->request, words, sizeof pkw->request);
        memset(pkw->response, 0, sizeof pkw->response);
        pkw->is_due = id_of(words) != NO_REQUEST;
    } else if (id_of(words) != NO_REQUEST && written_bytes(id_of(words)) == 0) {
        pkw->is_due = true;
    }
}

void movifb_pkw_withdraw(movifb_pkw *pkw)
{
    movifb_pkw_receive(pkw, (const uint16_t[PKW_WORDS]){0});
}

void movifb_pkw_lose(movifb_pkw *pkw)
{
    if (pkw->is_due || written_bytes(id_of(pkw->request)) == 0) {
        movifb_pkw_withdraw(pkw);
    }
}

static void go_on(movifb_pkw *pkw, uint32_t now_us, uint32_t *idle_us)
{
    if (pkw->is_running) {
        movifb_ds47_poll(&pkw->executor, now_us, idle_us);
        if (pkw->executor.state == DS47_DONE) {
            finish(pkw);
        }
    }
}

void movifb_pkw_poll(movifb_pkw *pkw, uint32_t now_us, uint32_t *idle_us)
{
    go_on(pkw, now_us, idle_us);
    if (pkw->is_due && !pkw->is_running) {
        pkw->is_due = false;
        memcpy(pkw->running, pkw->request, sizeof pkw->running);
        start(pkw);
        go_on(pkw, now_us, idle_us);
    }
}
