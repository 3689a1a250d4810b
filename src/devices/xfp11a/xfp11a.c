#include "movifb/devices/xfp11a.h"

#include <string.h>

#include "../dp_card.h"
#include "../sew_card/sew_card.h"

enum {
    XFP11A_IDENT = 0x6006,
    MAX_DATA_BYTES = 2 * MOVIFB_SEW_CARD_WORDS + MOVIFB_MOVILINK_BYTES,
    CFG_BYTES_WITH_CHANNEL = 7,
    THREE_WORDS_MODULE = 4,
    MOVILINK_REQUEST = 0x40,
    MAX_PARAMETERS = 19,
    MAX_ELEMENTS = 117,
    CLASS_REFUSED = 8,
    VENDOR_ERROR_BASE = 0x0080
};

/* DP-V1 is on unless the master turns it off. */
static const uint8_t user_prm[SEW_USER_PRM_BYTES] = {0x80, 0x00, 0x00, 0x06, 0x81,
                                                     0x00, 0x00, 0x01, 0x01};

/* Each is a whole configuration of the three slots, which xfp11a_gsd.c offers one by one. */
#define WORDS(n) 0xC0, 0xC0 + (n)-1, 0xC0 + (n)-1
#define MODULES(n)                                                                                 \
    MOVIFB_DP_MODULE(#n " PD", 0x00, 0x00, WORDS(n)),                                              \
        MOVIFB_DP_MODULE("Param + " #n " PD", 0x00, 0xC0, 0x87, 0x87, WORDS(n))

static const movifb_dp_module modules[] = {
    MODULES(1),  MODULES(2),  MODULES(3),  MODULES(4),  MODULES(5),  MODULES(6),
    MODULES(7),  MODULES(8),  MODULES(9),  MODULES(10), MODULES(11), MODULES(12),
    MODULES(13), MODULES(14), MODULES(15), MODULES(16), MODULES(32),
};

static bool check_cfg(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user;
    *tag = length == CFG_BYTES_WITH_CHANNEL ? SEW_CFG_HAS_CHANNEL : 0;
    for (size_t i = 0; i < MOVIFB_COUNT(modules); i++) {
        if (modules[i].length == length && memcmp(modules[i].identifiers, bytes, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool movilink_service(uint8_t attribute, uint8_t *service)
{
    *service = attribute >> 4;
    return attribute % 16 == 0 && *service <= MOVIFB_READ_ATTRIBUTES;
}

/* What MOVILINK says to a request that the drive never saw. */
static uint32_t movilink_error_for(movifb_ds47_error error)
{
    switch (error) {
    case MOVIFB_DS47_NO_AXIS:
        return movifb_movilink_error(MOVIFB_ERR_UNSUPPORTED, 0);
    case MOVIFB_DS47_BAD_SUBINDEX:
    case MOVIFB_DS47_NOT_AN_ARRAY:
        return movifb_movilink_error(MOVIFB_ERR_NO_SUBINDEX, 0);
    default:
        return MOVIFB_MOVILINK_BAD_MANAGEMENT;
    }
}

static uint16_t map_error(uint8_t request_id, movifb_ds47_error error, movifb_result result,
                          uint32_t code)
{
    code = result != MOVIFB_OK ? movifb_movilink_error(result, code) : movilink_error_for(error);
    if (request_id != MOVILINK_REQUEST || error == MOVIFB_DS47_TOO_LONG) {
        return error == MOVIFB_DS47_OTHER ? (uint16_t)(VENDOR_ERROR_BASE + (code & UINT8_MAX))
                                          : (uint16_t)error;
    }
    return (uint16_t)(code >> 24 == CLASS_REFUSED ? CLASS_REFUSED << 8 | (code & UINT8_MAX)
                                                  : code >> 16);
}

movifb_result movifb_xfp11a_init(movifb_xfp11a *card, const movifb_xfp11a_config *config)
{
    memset(card, 0, sizeof *card);
    card->ds47_config = (movifb_ds47_config){
        .drive = &card->parameters,
        .max_parameters = MAX_PARAMETERS,
        .max_elements = MAX_ELEMENTS,
        .format = MOVIFB_DS47_DOUBLE_WORD,
        .vendor_id = MOVILINK_REQUEST,
        .vendor_service = movilink_service,
        .map_error = map_error,
        .only_axis_0 = true,
        .more_params = config->drive != NULL ? config->drive->params : NULL,
    };
    card->dpv1_config = (movifb_dpv1_config){
        .connections = card->connections,
        .connection_count = MOVIFB_XFP11A_CONNECTIONS,
        MOVIFB_DPV1_IM0(config->im0),
        MOVIFB_DS47_RECORDS(card->executors),
    };
    card->common.parameters = &card->parameters;
    card->common.slave_config = (movifb_dp_slave_config){
        DP_CARD_SET_UP(card, config, modules, MAX_DATA_BYTES),
        .drive = config->drive,
        .address = config->address,
        .ident = config->ident != 0 ? config->ident : (uint16_t)XFP11A_IDENT,
        .default_module = THREE_WORDS_MODULE,
        .max_cfg_bytes = CFG_BYTES_WITH_CHANNEL,
        .user_prm = user_prm,
        .check_cfg = check_cfg,
        .dpv1 = &card->dpv1,
    };
    movifb_ds47_init(card->executors, MOVIFB_XFP11A_CONNECTIONS, &card->ds47_config);
    movifb_result result = movifb_dpv1_init(&card->dpv1, &card->dpv1_config);
    return result != MOVIFB_OK ? result : movifb_sew_card_init(&card->common, &card->slave, true);
}

void movifb_xfp11a_receive(movifb_xfp11a *card, const uint8_t *bytes, size_t count)
{
    movifb_dp_slave_receive(&card->slave, bytes, count);
}

uint32_t movifb_xfp11a_poll(movifb_xfp11a *card)
{
    return movifb_sew_card_poll(&card->common);
}

movifb_sew_leds movifb_xfp11a_get_leds(const movifb_xfp11a *card)
{
    return movifb_sew_card_leds(&card->common);
}
