/* A drive's process words as bits. They are read and written as registers, through the server's own
 * handler, so that a coil is an output like any other. */
#include "movifb/modbus/drive.h"

#include "bits.h"

enum {
    WORD_BITS = 16
};

static bool get_bit(const uint8_t *bits, unsigned number)
{
    return (bits[number / 8] >> number % 8 & 1) != 0;
}

static movifb_modbus_exception on_bits(void *user, const movifb_modbus_request *asked,
                                       uint8_t *bits)
{
    const modbus_call *call = user;
    const movifb_modbus_drive_config *config =
        ((const movifb_modbus_map *)call->config->user)->config;
    bool is_write = asked->write_count != 0;
    bool are_coils = asked->function != MOVIFB_MODBUS_READ_DISCRETE_INPUTS;
    unsigned first = is_write ? asked->write_address : asked->read_address;
    unsigned count = is_write ? asked->write_count : asked->read_count;
    if ((first + count - 1) / WORD_BITS >=
        (are_coils ? config->output_words : config->input_words)) {
        return MOVIFB_MODBUS_ILLEGAL_ADDRESS;
    }
    uint16_t address = (uint16_t)(config->process_address + first / WORD_BITS);
    first %= WORD_BITS;
    uint16_t registers = (uint16_t)((first + count - 1) / WORD_BITS + 1);
    uint16_t words[MOVIFB_MODBUS_MAX_WORDS];
    movifb_modbus_request request = {.read_address = address,
                                     .read_count = registers,
                                     .function = MOVIFB_MODBUS_READ,
                                     .unit = asked->unit,
                                     .connection = asked->connection,
                                     .repeated = asked->repeated,
                                     .reads_for_mask = are_coils};
    movifb_modbus_exception answer = movifb_modbus_call_handler(call, &request, words);
    for (unsigned i = 0; answer == MOVIFB_MODBUS_OK && i < count; i++) {
        uint16_t *word = &words[(first + i) / WORD_BITS];
        unsigned mask = 1U << (first + i) % WORD_BITS;
        if (is_write) {
            *word = (uint16_t)(get_bit(bits, i) ? *word | mask : *word & ~mask);
        } else if (*word & mask) {
            bits[i / 8] = (uint8_t)(bits[i / 8] | 1U << i % 8);
        }
    }
    if (answer != MOVIFB_MODBUS_OK || !is_write) {
        return answer;
    }
    request = (movifb_modbus_request){.write_address = address,
                                      .write_count = registers,
                                      .function = MOVIFB_MODBUS_WRITE,
                                      .unit = asked->unit,
                                      .connection = asked->connection,
                                      .repeated = asked->repeated};
    return movifb_modbus_call_handler(call, &request, words);
}

static movifb_modbus_exception serve(const movifb_modbus_option *option, modbus_call *call)
{
    (void)option;
    return movifb_modbus_serve_bits(call, on_bits, call);
}

const struct movifb_modbus_service movifb_modbus_drive_bits_service = {.serve = serve,
                                                                       .needs_drive = true};
