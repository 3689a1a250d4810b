/** @file
 * @defgroup version Version
 * @ingroup core
 * A program that was written for one release compiles against every later one.
 * @{ */
#ifndef MOVIFB_VERSION_H
#define MOVIFB_VERSION_H

#define MOVIFB_VERSION_MAJOR 1 /**< The first number. */
#define MOVIFB_VERSION_MINOR 1 /**< Rises when something is added. */
#define MOVIFB_VERSION_PATCH 0 /**< Rises when something is mended. */

/** One number that sorts as releases do, for comparing with #MOVIFB_VERSION in `#if`. */
#define MOVIFB_VERSION_OF(major, minor, patch) ((major)*10000L + (minor)*100L + (patch))

/** This release. */
#define MOVIFB_VERSION                                                                             \
    MOVIFB_VERSION_OF(MOVIFB_VERSION_MAJOR, MOVIFB_VERSION_MINOR, MOVIFB_VERSION_PATCH)

/** @} */

#endif
