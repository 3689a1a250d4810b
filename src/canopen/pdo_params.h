/* The mapped parameters that a PDO reaches through the drive: those behind `access`, constants,
 * wide ones, and the elements that an RPDO writes. */
#ifndef MOVIFB_SRC_CANOPEN_PDO_PARAMS_H
#define MOVIFB_SRC_CANOPEN_PDO_PARAMS_H

#include "movifb/canopen/node.h"

/* Fills the entry's bytes. What the drive refuses goes out as zeros. True if it has given a
 * value of the entry's size. */
bool movifb_pdo_read_param(const movifb_canopen_image *image, uint32_t entry, uint8_t *bytes);

/* A value that the parameter already has is no write. */
movifb_result movifb_pdo_write_param(const movifb_canopen_image *image, uint32_t entry,
                                     const uint8_t *bytes);

#endif
