/** @file
 * @defgroup modbus_pdu PDU codec
 * @ingroup modbus
 * Requests and responses of functions 3, 16, 23 and 43/14, apart from any transport.
 * @{ */
#ifndef MOVIFB_MODBUS_PDU_H
#define MOVIFB_MODBUS_PDU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "movifb/core/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The longest PDU. Every encoder needs this much room. */
#define MOVIFB_MODBUS_MAX_PDU_BYTES 253

/** The most registers in one request or response. */
#define MOVIFB_MODBUS_MAX_WORDS 125

/** The function codes that a server can answer. The codec knows 3, 16, 23 and 43. */
typedef enum movifb_modbus_function {
    MOVIFB_MODBUS_READ_COILS = 1,           /**< Read Coils. */
    MOVIFB_MODBUS_READ_DISCRETE_INPUTS = 2, /**< Read Discrete Inputs. */
    MOVIFB_MODBUS_READ = 3,                 /**< Read Holding Registers. */
    MOVIFB_MODBUS_READ_INPUT_REGISTERS = 4, /**< Read Input Registers. */
    MOVIFB_MODBUS_WRITE_ONE_COIL = 5,       /**< Write Single Coil. */
    MOVIFB_MODBUS_WRITE_ONE = 6,            /**< Write Single Register. */
    MOVIFB_MODBUS_DIAGNOSE = 8,             /**< Diagnostics. */
    MOVIFB_MODBUS_WRITE_COILS = 15,         /**< Write Multiple Coils. */
    MOVIFB_MODBUS_WRITE = 16,               /**< Write Multiple Registers. */
    MOVIFB_MODBUS_REPORT_ID = 17,           /**< Report Server ID. */
    MOVIFB_MODBUS_MASK_WRITE = 22,          /**< Mask Write Register. */
    MOVIFB_MODBUS_READ_WRITE = 23, /**< Read/Write Multiple Registers. The write comes first. */
    MOVIFB_MODBUS_IDENTIFY = 43    /**< Read Device Identification, MEI type 14. */
} movifb_modbus_function;

/** An exception code, or one of the three answers that are none. */
typedef enum movifb_modbus_exception {
    MOVIFB_MODBUS_OK = 0x00,               /**< Served. */
    MOVIFB_MODBUS_ILLEGAL_FUNCTION = 0x01, /**< The function is unknown. */
    MOVIFB_MODBUS_ILLEGAL_ADDRESS = 0x02,  /**< A register or object does not exist. */
    MOVIFB_MODBUS_ILLEGAL_VALUE = 0x03,    /**< A count, length or value is wrong. */
    MOVIFB_MODBUS_DEVICE_FAILURE = 0x04,   /**< The device could not do it. */
    MOVIFB_MODBUS_DEVICE_BUSY = 0x06,      /**< Try again later. */
    MOVIFB_MODBUS_NO_PATH = 0x0A,          /**< No such unit. */
    MOVIFB_MODBUS_PASS = 0xFE, /**< From movifb_modbus_drive_config::on_request: serve as usual. */
    MOVIFB_MODBUS_PENDING = 0xFF /**< From a handler: ask again at the next poll. */
} movifb_modbus_exception;

/** How much of the identity function 43 asks for. */
typedef enum movifb_modbus_read_code {
    MOVIFB_MODBUS_BASIC = 1, /**< Objects 0 to 2. */
    MOVIFB_MODBUS_REGULAR,   /**< Objects up to 0x7F. */
    MOVIFB_MODBUS_EXTENDED,  /**< All objects. */
    MOVIFB_MODBUS_ONE_OBJECT /**< The named object alone. */
} movifb_modbus_read_code;

/** A request, without its register values. A count of 0 means that it has no such part. */
typedef struct movifb_modbus_request {
    uint16_t read_address;  /**< The first register to read. */
    uint16_t read_count;    /**< How many to read. */
    uint16_t write_address; /**< The first register to write. */
    uint16_t write_count;   /**< How many to write. */
    uint8_t function;       /**< A #movifb_modbus_function, or the unknown code that came. */
    uint8_t read_code;      /**< Function 43: a #movifb_modbus_read_code. */
    uint8_t object;         /**< Function 43: the first object. */
    uint8_t unit;           /**< Set by the server: the unit id. */
    uint8_t connection;     /**< Set by the server: who asks. */
    bool repeated; /**< Set by the server: the handler has answered this request as pending. */
    /** Set by the server: what is read will be changed and written back. A register that reads as
     * something other than what is written to it must give the latter now, or refuse. */
    bool reads_for_mask;

    /** @privatesection */
    uint16_t and_mask, or_mask;
} movifb_modbus_request;

/** One identification object. */
typedef struct movifb_modbus_object {
    uint8_t id;       /**< 0 vendor, 1 product code, 2 revision, 3 URL, 4 product, 5 model. */
    const char *text; /**< At most 244 characters. */
} movifb_modbus_object;

/** What function 43 tells. With no objects, the function is unknown. */
typedef struct movifb_modbus_identity {
    const movifb_modbus_object *objects; /**< By rising id, starting with object 0. */
    uint8_t count;                       /**< The number of objects. */
    uint8_t conformity; /**< The level to report. By default it follows from the objects. */
} movifb_modbus_identity;

/** A response, as a client sees it. */
typedef struct movifb_modbus_response {
    uint8_t function;       /**< The function that is answered. */
    uint8_t exception;      /**< Its exception code, or 0. */
    uint16_t address;       /**< Function 16: the first register written. */
    uint16_t count;         /**< The registers read or written, or the objects. */
    uint8_t conformity;     /**< Function 43: the conformity level. */
    bool more_follows;      /**< Function 43: ask again, from `next_object`. */
    uint8_t next_object;    /**< Function 43: the first object that did not fit. */
    const uint8_t *objects; /**< Function 43: id, length and text of each, inside the PDU. */
} movifb_modbus_response;

/** Reads a request, and its values into `words`, which has room for #MOVIFB_MODBUS_MAX_WORDS. The
 * words may overlap the PDU if they begin no later than its values.
 * @return #MOVIFB_MODBUS_OK, or the exception that the request has earned. */
movifb_modbus_exception movifb_modbus_decode_request(movifb_modbus_request *request,
                                                     uint16_t *words, const uint8_t *pdu,
                                                     size_t length);

/** Writes a request. Returns its length, or 0 if Modbus does not allow it. */
size_t movifb_modbus_encode_request(uint8_t *pdu, const movifb_modbus_request *request,
                                    const uint16_t *words);

/** Writes the response to a decoded request for function 3, 16 or 23, and returns its length. The
 * words that were read may lie where they go, at `pdu + 2`. */
size_t movifb_modbus_encode_response(uint8_t *pdu, const movifb_modbus_request *request,
                                     const uint16_t *words);

/** Writes the response to a decoded request for function 43, or its exception, and returns its
 * length. */
size_t movifb_modbus_encode_identity(uint8_t *pdu, const movifb_modbus_request *request,
                                     const movifb_modbus_identity *identity);

/** Writes an exception response, and returns its length. */
size_t movifb_modbus_encode_exception(uint8_t *pdu, uint8_t function, uint8_t exception);

/** Reads a response, and its values into `words`, which has room for #MOVIFB_MODBUS_MAX_WORDS.
 * @return #MOVIFB_OK, also for an exception response, or #MOVIFB_ERR_MALFORMED. */
movifb_result movifb_modbus_decode_response(movifb_modbus_response *response, uint16_t *words,
                                            const uint8_t *pdu, size_t length);

#ifdef __cplusplus
}
#endif

/** @} */

#endif
