/** @file
 * @defgroup canopen_eds EDS writer
 * @ingroup canopen
 * Writes the file that a master's configuration tool needs, by asking the node itself.
 * @{ */
#ifndef MOVIFB_CANOPEN_EDS_H
#define MOVIFB_CANOPEN_EDS_H

#include "movifb/canopen/node.h"
#include "movifb/core/writer.h"

#ifdef __cplusplus
extern "C" {
#endif

/** What an EDS file says beyond the node. Texts are printable ASCII without `"`, of at most 200
 * characters. */
typedef struct movifb_eds_info {
    const char *vendor;    /**< Required. */
    const char *file_name; /**< Optional. */
    const char *comment;   /**< Optional: one line. */
    /** Optional: says which of the standard rates to offer; by default all. */
    bool (*supports_rate)(uint32_t bits_per_second);
    movifb_flaw *flaw; /**< Optional: is told which parameter's name the file cannot hold. */
    /** Write a float's default and limits as its bits, such as 0x3FC00000 for 1.5. Lely reads only
     * these, and python-canopen only decimals. */
    bool floats_as_bits;
} movifb_eds_info;

/** Writes the EDS file of a node that has just been initialised or reset, since its present values
 * become the defaults. It lists the communication area, the process words, the parameter table,
 * and the objects that `on_object` adds.
 * @return #MOVIFB_OK; or, with nothing written, #MOVIFB_ERR_PARAMS for a parameter's name and
 * #MOVIFB_ERR_IDENTITY for any other text that breaks the rule above. */
movifb_result movifb_canopen_write_eds(movifb_canopen_node *node, const movifb_eds_info *info,
                                       const movifb_writer *writer);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
