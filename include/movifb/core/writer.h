/** @file
 * @defgroup writer Text output
 * @ingroup core
 * Where a GSD or EDS file goes.
 * @{ */
#ifndef MOVIFB_CORE_WRITER_H
#define MOVIFB_CORE_WRITER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Takes a text file in small pieces. Lines end with LF. */
typedef struct movifb_writer {
    void *user;                                                 /**< Passed to `write`. */
    void (*write)(void *user, const char *chars, size_t count); /**< Appends one piece. */
} movifb_writer;

#ifdef __cplusplus
}
#endif

/** @} */

#endif
