#include "param_pieces.h"

#include "../core/blocks.h"
#include "../core/bytes.h"
#include "../core/table.h"

bool movifb_modbus_find_piece(const movifb_modbus_drive_config *config, uint16_t address,
                              unsigned reach, param_piece *piece)
{
    const movifb_drive *drive = config->drive;
    uint16_t index = (uint16_t)(address - config->params_offset);
    if (!movifb_modbus_find_place(config, address, &piece->place)) {
        *piece = (param_piece){.index = index, .registers = reach < 2 ? reach : 2, .count = 1};
        return drive->access != NULL && address >= config->params_offset &&
               movifb_params_find(drive->params, index, 0) == NULL;
    }
    const movifb_param *param = piece->param = piece->place.param;
    unsigned offset = (unsigned)(address - piece->place.address);
    piece->registers = value_registers(param);
    piece->skipped = offset % piece->registers;
    unsigned element = offset / piece->registers;
    unsigned left = movifb_param_values(param) - element;
    piece->index = param->index;
    piece->subindex = (uint8_t)(param->subindex + element);
    piece->count = reach / piece->registers < left ? reach / piece->registers : left;
    return true;
}

bool movifb_modbus_find_second_half(const movifb_modbus_drive_config *config, uint16_t address,
                                    param_piece *piece)
{
    return address != 0 && movifb_modbus_find_piece(config, (uint16_t)(address - 1), 2, piece) &&
           piece->param != NULL && ++piece->skipped < piece->registers;
}

/* Where a value's register stands when its high word comes first. */
static unsigned in_order(const movifb_modbus_drive_config *config, uint8_t type, unsigned position,
                         unsigned registers)
{
    return config->low_word_first && type != MOVIFB_STRING ? registers - 1 - position : position;
}

/* A register is wider than an 8-bit parameter, so its limits judge the whole register. */
static uint32_t number_in(const movifb_param *byte_param, uint16_t word)
{
    uint32_t sign = byte_param->type == MOVIFB_I8 ? 0x8000 : 0;
    return (word ^ sign) - sign;
}

static void describe_number(const param_piece *piece, const uint16_t *words, movifb_access *access)
{
    if (piece->registers == 2) {
        access->type = MOVIFB_U32;
        access->value = (uint32_t)words[0] << 16 | words[1];
    } else if (piece->param != NULL && movifb_type_bytes(piece->param->type) == 1) {
        access->value = number_in(piece->param, words[0]);
    } else {
        access->type = MOVIFB_U16;
        access->value = words[0];
    }
}

/* Turns the registers into the access's data, in place. False if one is too large for a byte. */
static bool describe_data(const param_piece *piece, uint16_t *words, movifb_access *access)
{
    const movifb_param *param = piece->param;
    uint8_t *bytes = (uint8_t *)words;
    unsigned size = movifb_type_bytes(param->type);
    unsigned registers = piece->count * piece->registers;
    access->type = param->type;
    access->data = bytes;
    if (size != 1 || param->type == MOVIFB_STRING) {
        access->length = (uint16_t)(2 * registers);
        put_be_words(bytes, words, registers);
        movifb_reorder(bytes, access->length, size, false);
        return true;
    }
    access->length = (uint16_t)registers;
    for (unsigned i = 0; i < registers; i++) {
        uint32_t number = number_in(param, words[i]);
        if (number + (param->type == MOVIFB_I8 ? 0x80U : 0U) > UINT8_MAX) {
            return false;
        }
        bytes[i] = (uint8_t)number;
    }
    return true;
}

bool movifb_modbus_describe_write(const movifb_modbus_drive_config *config,
                                  const param_piece *piece, const uint16_t *words, uint16_t *room,
                                  movifb_access *access)
{
    uint8_t type = piece->param != NULL ? piece->param->type : (uint8_t)MOVIFB_NUMBER;
    unsigned i = 0;
    do {
        unsigned position = i % piece->registers;
        room[i] = words[i - position + in_order(config, type, position, piece->registers)];
    } while (++i < piece->count * piece->registers);
    *access = access_to(piece->index, piece->subindex, MOVIFB_WRITE);
    if (piece->param != NULL && (piece->count > 1 || is_wide_type(type))) {
        return describe_data(piece, room, access);
    }
    describe_number(piece, room, access);
    return true;
}

static uint8_t data_byte(const movifb_access *read, unsigned position)
{
    bool is_reversed = read->type != MOVIFB_STRING && host_is_little_endian();
    return position < read->length
               ? ((const uint8_t *)read->data)[is_reversed ? read->length - 1 - position : position]
               : 0;
}

uint16_t movifb_modbus_register_of(const movifb_modbus_drive_config *config,
                                   const movifb_access *read, unsigned position, unsigned registers)
{
    position = in_order(config, read->type, position, registers);
    if (is_wide_type(read->type)) {
        return (uint16_t)((unsigned)data_byte(read, 2 * position) << 8 |
                          data_byte(read, 2 * position + 1));
    }
    return (uint16_t)(position + 1 < registers ? read->value >> 16 : read->value);
}
