#include "lss_search.h"

#include "../core/bytes.h"

/* The steps of identify, after the vendor and the product. */
enum {
    LOWEST_REVISION = 2,
    HIGHEST_REVISION,
    LOWEST_SERIAL,
    HIGHEST_SERIAL
};

/* Offsets in a fastscan request, and the bit that begins a scan. */
enum {
    SCAN_VALUE = 1,
    SCAN_BIT = 5,
    SCAN_PART,
    SCAN_NEXT_PART,
    SCAN_RESTART = 0x80
};

uint32_t movifb_lss_address(const movifb_canopen_lss *lss, unsigned part)
{
    const movifb_canopen_identity *identity = &lss->option.node->config->identity;
    const uint32_t parts[] = {identity->vendor_id, identity->product_code, identity->revision,
                              identity->serial_number};
    return parts[part];
}

/* A sequence goes on only in order, and may begin afresh at any time. True after its last step. */
static bool advance(uint8_t *reached, unsigned step, bool fits, unsigned last_step)
{
    bool goes_on = fits && (step == 0 || step == *reached);
    *reached = (uint8_t)(goes_on ? step + 1 : 0);
    return goes_on && step == last_step;
}

bool movifb_lss_select(movifb_canopen_lss *lss, unsigned part, uint32_t value)
{
    lss->is_configuring =
        advance(&lss->selected, part, value == movifb_lss_address(lss, part), LSS_SERIAL);
    return lss->is_configuring;
}

bool movifb_lss_identify(movifb_canopen_lss *lss, unsigned step, uint32_t value)
{
    static const uint8_t parts[] = {LSS_VENDOR,   LSS_PRODUCT, LSS_REVISION,
                                    LSS_REVISION, LSS_SERIAL,  LSS_SERIAL};
    uint32_t own = movifb_lss_address(lss, parts[step]);
    bool fits = own == value;
    if (step == LOWEST_REVISION || step == LOWEST_SERIAL) {
        fits = own >= value;
    } else if (step == HIGHEST_REVISION || step == HIGHEST_SERIAL) {
        fits = own <= value;
    }
    return advance(&lss->identified, step, fits, HIGHEST_SERIAL);
}

bool movifb_lss_fastscan(movifb_canopen_lss *lss, const uint8_t *request)
{
    unsigned bit = request[SCAN_BIT];
    unsigned part = request[SCAN_PART];
    uint8_t next_part = request[SCAN_NEXT_PART];
    if (bit == SCAN_RESTART) {
        lss->scanned = LSS_VENDOR;
        return true;
    }
    if (bit > 31 || part != lss->scanned || next_part > LSS_SERIAL ||
        (get_le32(request + SCAN_VALUE) ^ movifb_lss_address(lss, part)) >> bit != 0) {
        return false;
    }
    lss->scanned = next_part;
    lss->is_configuring = bit == 0 && part == LSS_SERIAL && next_part == LSS_VENDOR;
    return true;
}
