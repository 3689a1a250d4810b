/* A run of registers, cut into the parameters that it covers, and their values as registers. */
#ifndef MOVIFB_SRC_MODBUS_PARAM_PIECES_H
#define MOVIFB_SRC_MODBUS_PARAM_PIECES_H

#include "param_layout.h"

/* One value, or a run of one array's. */
typedef struct param_piece {
    register_place place;      /* zeroed before the first search */
    const movifb_param *param; /* NULL if the table has none there */
    uint16_t index;
    uint8_t subindex;
    unsigned skipped;   /* the registers of the first value that lie ahead of the address */
    unsigned registers; /* of each value */
    unsigned count;     /* the whole values within reach */
} param_piece;

/* Finds what lies at an address, with `reach` registers from there on. False for a hole. What only
 * the drive's `access` can know counts as one value of up to two registers. */
bool movifb_modbus_find_piece(const movifb_modbus_drive_config *config, uint16_t address,
                              unsigned reach, param_piece *piece);

/* For an address that the table does not claim: it may still be a 32-bit integer's second one. */
bool movifb_modbus_find_second_half(const movifb_modbus_drive_config *config, uint16_t address,
                                    param_piece *piece);

/* Makes an access write the piece, with `room` for its data. False if a register is too large for
 * its byte. */
bool movifb_modbus_describe_write(const movifb_modbus_drive_config *config,
                                  const param_piece *piece, const uint16_t *words, uint16_t *room,
                                  movifb_access *access);

/* One of the `registers` of a value that has been read. A string is filled up with zeros. */
uint16_t movifb_modbus_register_of(const movifb_modbus_drive_config *config,
                                   const movifb_access *read, unsigned position,
                                   unsigned registers);

#endif
