/** @file
 * @addtogroup canopen_node
 * @{ */
#ifndef MOVIFB_CANOPEN_OBJECT_H
#define MOVIFB_CANOPEN_OBJECT_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** From movifb_canopen_node_config::on_object: the node goes on as it would have. */
#define MOVIFB_CANOPEN_PASS UINT32_C(1)

/** Bits of movifb_canopen_object::flags. */
enum movifb_canopen_object_flag {
    MOVIFB_OBJECT_WRITABLE = 0x01,    /**< An SDO may write it. */
    MOVIFB_OBJECT_MAPPABLE = 0x02,    /**< For the EDS file: a PDO may carry it. */
    MOVIFB_OBJECT_LIVE = 0x04,        /**< For the EDS file: it has no default. */
    MOVIFB_OBJECT_ADDS_NODE_ID = 0x08 /**< For the EDS file: its default includes the node id. */
};

/** An object that is not one of the drive's parameters. */
typedef struct movifb_canopen_object {
    uint16_t index;       /**< Which one. */
    uint8_t subindex;     /**< Which one. */
    bool is_write;        /**< `value`, or `bytes` and `size`, are what a master writes. */
    uint32_t value;       /**< A number. */
    const uint8_t *bytes; /**< A string, which stays valid while it is read; NULL for a number. */
    uint16_t size;        /**< Its bytes. */
    uint8_t type;     /**< For the EDS file: a number's #movifb_type. By default it is unsigned. */
    uint8_t flags;    /**< Bits of #movifb_canopen_object_flag. */
    const char *name; /**< For the EDS file, if the standard does not name it. */
} movifb_canopen_object;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
