#include "ds47_check.h"

enum {
    MAX_ELEMENTS = 234
};

const movifb_params *movifb_ds47_table(const movifb_ds47_config *config, uint16_t index)
{
    const movifb_params *first = config->drive->params;
    return movifb_params_first(first, index) != NULL ? first : config->more_params;
}

const movifb_param *movifb_ds47_entry(const movifb_ds47 *executor)
{
    const movifb_ds47_config *config = executor->config;
    const movifb_params *table = movifb_ds47_table(config, executor->index);
    return config->format == 0 ? movifb_params_first(table, executor->index) : NULL;
}

unsigned movifb_ds47_subindex_error(const movifb_ds47 *executor)
{
    const movifb_ds47_config *config = executor->config;
    const movifb_params *table = movifb_ds47_table(config, executor->index);
    const movifb_param *first = movifb_params_first(table, executor->index);
    bool is_plain = first == NULL ? config->max_elements == 1
                                  : !is_array(first) && !is_string_entry(first) &&
                                        movifb_params_highest_subindex(table, first->index) == 0;
    return is_plain ? MOVIFB_DS47_NOT_AN_ARRAY : MOVIFB_DS47_BAD_SUBINDEX;
}

static unsigned check_address(const movifb_ds47 *executor, const movifb_ds47_address *address)
{
    unsigned most_elements =
        executor->config->max_elements != 0 ? executor->config->max_elements : MAX_ELEMENTS;
    if (executor->bytes[HEADER_AXIS] > (executor->config->only_axis_0 ? 0 : 1)) {
        return MOVIFB_DS47_NO_AXIS;
    }
    if (executor->next_values == UNREADABLE) {
        return MOVIFB_DS47_BAD_FORMAT;
    }
    if (executor->service == BAD_ATTRIBUTE) {
        if (address->attribute == MOVIFB_DS47_DESCRIPTION) {
            return MOVIFB_DS47_NO_DESCRIPTION;
        }
        return address->attribute == MOVIFB_DS47_TEXT ? MOVIFB_DS47_NO_TEXT
                                                      : MOVIFB_DS47_BAD_ADDRESS;
    }
    if (executor->elements > most_elements) {
        return most_elements == 1 ? MOVIFB_DS47_NOT_AN_ARRAY : MOVIFB_DS47_BAD_ADDRESS;
    }
    /* A string's subindexes are its characters, and it is written only as a whole. */
    const movifb_param *entry = movifb_ds47_entry(executor);
    uint32_t end = is_string_entry(entry) ? movifb_param_value_bytes(entry) : UINT8_MAX + 1U;
    bool writes_part =
        is_string_entry(entry) && executor->value_bytes != 0 && address->subindex != 0;
    return (uint32_t)address->subindex + executor->elements > end || writes_part
               ? movifb_ds47_subindex_error(executor)
               : NO_ERROR;
}

/* The drive judges the width. Bytes, words and double words stand for any type. */
static bool suits_type(unsigned format, uint8_t type)
{
    bool is_untyped = format >= MOVIFB_DS47_BYTE && format <= MOVIFB_DS47_DOUBLE_WORD;
    switch (type) {
    case MOVIFB_FLOAT:
        return format == MOVIFB_FLOAT || is_untyped;
    case MOVIFB_BOOL:
        return format == MOVIFB_BOOL || format == MOVIFB_U8 || is_untyped;
    case MOVIFB_STRING:
        return format == MOVIFB_STRING || format == FORMAT_OCTETS || format == MOVIFB_DS47_BYTE;
    case MOVIFB_I64:
    case MOVIFB_U64:
        return format == FORMAT_I64 || format == FORMAT_U64;
    default:
        return is_integer_type((uint8_t)format) || is_untyped || format > MOVIFB_DS47_ERROR;
    }
}

/* Whatever the table does not know is taken for an integer. */
static bool suits_all_types(const movifb_ds47 *executor, unsigned format)
{
    const movifb_param *first = movifb_ds47_entry(executor);
    bool suits = first != NULL || suits_type(format, MOVIFB_NUMBER);
    for (unsigned i = 0; first != NULL && suits && i < executor->elements; i++) {
        const movifb_param *param =
            movifb_params_find(movifb_ds47_table(executor->config, executor->index),
                               executor->index, (uint8_t)(executor->subindex + i));
        suits = suits_type(format, (param != NULL ? param : first)->type);
    }
    return suits;
}

static unsigned check_values(const movifb_ds47 *executor)
{
    uint8_t only_format = executor->config->format;
    const uint8_t *block = request_block(executor);
    if (executor->value_bytes == 0) {
        /* The length of a read is known in advance only where all values have one format. */
        return has_room(executor, movifb_ds47_value_bytes(only_format)) ? NO_ERROR
                                                                        : MOVIFB_DS47_TOO_LONG;
    }
    if (only_format != 0 ? block[BLOCK_FORMAT] != only_format
                         : !suits_all_types(executor, block[BLOCK_FORMAT])) {
        return MOVIFB_DS47_WRONG_TYPE;
    }
    return block[BLOCK_COUNT] != executor->elements ? MOVIFB_DS47_COUNT_MISMATCH : NO_ERROR;
}

unsigned movifb_ds47_check(const movifb_ds47 *executor, const movifb_ds47_address *address)
{
    const movifb_ds47_config *config = executor->config;
    unsigned error = check_address(executor, address);
    if (error == NO_ERROR) {
        error = check_values(executor);
    }
    bool presumes_parameter = error == MOVIFB_DS47_WRONG_TYPE ||
                              error == MOVIFB_DS47_NO_DESCRIPTION || error == MOVIFB_DS47_NO_TEXT;
    bool has_all_tables = config->drive->access == NULL || config->more_params != NULL;
    bool is_known_to_lack =
        config->format == 0 && has_all_tables && movifb_ds47_entry(executor) == NULL;
    return presumes_parameter && is_known_to_lack ? MOVIFB_DS47_NO_PARAMETER : error;
}
