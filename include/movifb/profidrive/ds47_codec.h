/** @file
 * @defgroup ds47_codec DS47 codec
 * @ingroup profidrive
 * PROFIdrive's parameter requests and responses, part by part.
 *
 * A request is a header, an address for each parameter and, in a change, a value block for each. A
 * response is a header and a value block for each parameter, or the header alone after a wholly
 * good change. Each decoder returns the bytes that its part takes, or 0 if there are too few; each
 * encoder returns the bytes written.
 * @{ */
#ifndef MOVIFB_PROFIDRIVE_DS47_CODEC_H
#define MOVIFB_PROFIDRIVE_DS47_CODEC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Lengths, request ids and attributes. */
enum movifb_ds47_constant {
    MOVIFB_DS47_MAX_BYTES = 240,    /**< The longest request or response. */
    MOVIFB_DS47_HEADER_BYTES = 4,   /**< A header. */
    MOVIFB_DS47_ADDRESS_BYTES = 6,  /**< An address. */
    MOVIFB_DS47_READ = 0x01,        /**< Request id: read. */
    MOVIFB_DS47_CHANGE = 0x02,      /**< Request id: change, non-volatile. */
    MOVIFB_DS47_FAILED = 0x80,      /**< Added to a response's id if any parameter failed. */
    MOVIFB_DS47_VALUE = 0x10,       /**< Attribute: the value. */
    MOVIFB_DS47_DESCRIPTION = 0x20, /**< Attribute: the description. */
    MOVIFB_DS47_TEXT = 0x30         /**< Attribute: the text array. */
};

/** Formats, beside the numbers of #movifb_type up to 9. A 64-bit integer has 0x37 if it is
 * signed, and else 0x38. */
typedef enum movifb_ds47_format {
    MOVIFB_DS47_NO_VALUE = 0x40,    /**< A good change among failed ones. */
    MOVIFB_DS47_BYTE = 0x41,        /**< Any 8 bits. */
    MOVIFB_DS47_WORD = 0x42,        /**< Any 16 bits. */
    MOVIFB_DS47_DOUBLE_WORD = 0x43, /**< Any 32 bits. */
    MOVIFB_DS47_ERROR = 0x44        /**< A #movifb_ds47_error. */
} movifb_ds47_format;

/** The error numbers that the executor gives. */
typedef enum movifb_ds47_error {
    MOVIFB_DS47_NO_PARAMETER = 0x00,   /**< No such parameter. */
    MOVIFB_DS47_READ_ONLY = 0x01,      /**< It cannot be changed. */
    MOVIFB_DS47_OUT_OF_LIMITS = 0x02,  /**< The value is outside the limits. */
    MOVIFB_DS47_BAD_SUBINDEX = 0x03,   /**< No such subindex. */
    MOVIFB_DS47_NOT_AN_ARRAY = 0x04,   /**< A subindex or several elements of a plain one. */
    MOVIFB_DS47_WRONG_TYPE = 0x05,     /**< The format does not fit the parameter. */
    MOVIFB_DS47_NO_DESCRIPTION = 0x09, /**< There is no description. */
    MOVIFB_DS47_NO_TEXT = 0x0F,        /**< There is no text array. */
    MOVIFB_DS47_WRONG_STATE = 0x11,    /**< Not in this state. */
    MOVIFB_DS47_NOT_PERMITTED = 0x14,  /**< The value is not permitted. */
    MOVIFB_DS47_TOO_LONG = 0x15,       /**< The response would not fit. */
    MOVIFB_DS47_BAD_ADDRESS = 0x16,    /**< A bad attribute or element count. */
    MOVIFB_DS47_BAD_FORMAT = 0x17,     /**< An unknown format. */
    MOVIFB_DS47_COUNT_MISMATCH = 0x18, /**< The values are not as many as the elements. */
    MOVIFB_DS47_NO_AXIS = 0x19,        /**< No such axis. */
    MOVIFB_DS47_OTHER = 0x65           /**< The first vendor's number: any other failure. */
} movifb_ds47_error;

/** The header of a request or response. */
typedef struct movifb_ds47_header {
    uint8_t reference; /**< 1 to 255, and echoed. */
    uint8_t id;        /**< The request or response id. */
    uint8_t axis;      /**< The drive object. */
    uint8_t count;     /**< The number of parameters. */
} movifb_ds47_header;

/** Which parameter is meant. */
typedef struct movifb_ds47_address {
    uint8_t attribute; /**< What of it. */
    uint8_t elements;  /**< How many subindexes; 0 for a plain value. */
    uint16_t number;   /**< Its index. */
    uint16_t subindex; /**< The first subindex. */
} movifb_ds47_address;

/** A value block. */
typedef struct movifb_ds47_values {
    const uint8_t *data; /**< The values, inside the bytes that were decoded. */
    uint8_t format;      /**< A #movifb_ds47_format or #movifb_type. */
    uint8_t count;       /**< How many. */
} movifb_ds47_values;

/** Reads a header. */
size_t movifb_ds47_decode_header(movifb_ds47_header *header, const uint8_t *bytes, size_t length);

/** Writes a header. */
size_t movifb_ds47_encode_header(uint8_t *bytes, const movifb_ds47_header *header);

/** Reads an address. */
size_t movifb_ds47_decode_address(movifb_ds47_address *address, const uint8_t *bytes,
                                  size_t length);

/** Writes an address. */
size_t movifb_ds47_encode_address(uint8_t *bytes, const movifb_ds47_address *address);

/** Reads a value block with its padding. It also returns 0 for values of an unknown format. */
size_t movifb_ds47_decode_values(movifb_ds47_values *values, const uint8_t *bytes, size_t length);

/** Returns the bits of one value of a decoded block; of a 64-bit value, the low half. */
uint32_t movifb_ds47_value_at(const movifb_ds47_values *values, uint8_t position);

/** Writes a value block with its padding, or returns 0 for values of an unknown format or of 64
 * bits. */
size_t movifb_ds47_encode_values(uint8_t *bytes, uint8_t format, const uint32_t *values,
                                 uint8_t count);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
