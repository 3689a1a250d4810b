/* A PDO's communication and mapping records, 0x1400 to 0x1BFF. */
#ifndef MOVIFB_SRC_CANOPEN_PDO_RECORDS_H
#define MOVIFB_SRC_CANOPEN_PDO_RECORDS_H

#include "movifb/canopen/node.h"

/* The PDO that has a record with this index, or NULL. */
movifb_canopen_pdo *movifb_pdo_at(const movifb_canopen_node_config *config, unsigned index);

/* Gives every PDO its defaults. False if `setup_pdo` has made a bad one. */
bool movifb_pdo_reset_records(const movifb_canopen_node_config *config,
                              const movifb_canopen_image *image, uint8_t node_id);

uint32_t movifb_pdo_describe(const movifb_canopen_pdo *pdo, movifb_canopen_object *object);

/* Changes only the record. The PDO's service must then be told. */
uint32_t movifb_pdo_write(const movifb_canopen_image *image, movifb_canopen_pdo *pdo,
                          const movifb_canopen_object *object);

/* The subindex of a setting in its communication record that is not allowed, or 0. */
uint8_t movifb_pdo_bad_setting(const movifb_canopen_pdo *pdo);

#endif
