/* Runs of registers, in host order. */
#ifndef MOVIFB_SRC_MODBUS_REGISTERS_H
#define MOVIFB_SRC_MODBUS_REGISTERS_H

#include "movifb/modbus/pdu.h"

/* The register that says what a request is for. The write comes first. */
static inline uint16_t first_register_of(const movifb_modbus_request *request)
{
    return request->write_count != 0 ? request->write_address : request->read_address;
}

/* Copies at least one. It runs forwards, so the runs may overlap if `to` is the lower. */
static inline void copy_registers(uint16_t *to, const uint16_t *from, unsigned count)
{
    do {
        *to++ = *from++;
    } while (--count != 0);
}

/* For so few, a loop is quicker than the memset that a compiler would make of it but for
 * `volatile`. */
static inline void clear_registers(volatile uint16_t *words, unsigned count)
{
    while (count != 0) {
        words[--count] = 0;
    }
}

#endif
