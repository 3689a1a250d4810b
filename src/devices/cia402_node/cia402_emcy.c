#include "cia402_emcy.h"

#include "../../canopen/news.h"
#include "../../cia402/error_codes.h"
#include "../../core/bytes.h"

static uint8_t register_bit_of(uint16_t code)
{
    switch (code >> 12) {
    case 0x2:
        return MOVIFB_CANOPEN_CURRENT;
    case 0x3:
        return MOVIFB_CANOPEN_VOLTAGE;
    case 0x4:
        return MOVIFB_CANOPEN_TEMPERATURE;
    case 0xF:
        return MOVIFB_CANOPEN_MANUFACTURER;
    default:
        return code >> 8 == 0x81 ? MOVIFB_CANOPEN_COMMUNICATION : 0;
    }
}

static bool is_latched(const movifb_axis *axis, const movifb_fault *wanted)
{
    const movifb_fault *fault = axis->fault;
    while (fault != NULL && fault != wanted) {
        fault = fault->next;
    }
    return fault != NULL;
}

/* MOVIFB_CIA402_ERRORS if there is none. With NULL it finds a free one. */
static unsigned place_of(const movifb_cia402_node *can, const movifb_fault *fault)
{
    unsigned place = 0;
    while (place < MOVIFB_CIA402_ERRORS && can->shown_faults[place] != fault) {
        place++;
    }
    return place;
}

static void show(movifb_cia402_node *can, const movifb_fault *fault)
{
    unsigned place = place_of(can, fault);
    place = place < MOVIFB_CIA402_ERRORS ? place : place_of(can, NULL);
    if (place < MOVIFB_CIA402_ERRORS) {
        movifb_emcy *emcy = &can->errors[place].emcy;
        emcy->code = movifb_cia402_error_code(&can->profile, fault);
        emcy->error_register = register_bit_of(emcy->code);
        put_le16(emcy->data, fault->number);
        can->shown_faults[place] = fault;
        movifb_canopen_node_set_error(&can->node, &can->errors[place], true);
    }
}

void movifb_cia402_show_faults(movifb_cia402_node *can)
{
    const movifb_axis *axis = can->config->axis;
    for (unsigned place = 0; place < MOVIFB_CIA402_ERRORS; place++) {
        if (can->shown_faults[place] != NULL && !is_latched(axis, can->shown_faults[place]) &&
            movifb_canopen_node_set_error(&can->node, &can->errors[place], false) == MOVIFB_OK) {
            can->shown_faults[place] = NULL;
        }
    }
    for (const movifb_fault *fault = axis->fault; fault != NULL; fault = fault->next) {
        show(can, fault);
    }
    /* The node would send the same code for the same loss. */
    bool shows_loss = place_of(can, &can->profile.lost_master) < MOVIFB_CIA402_ERRORS;
    can->mapping.reported_news = shows_loss ? NEWS_SILENCE : 0;
}

void movifb_cia402_retract_faults(movifb_cia402_node *can)
{
    for (unsigned place = 0; place < MOVIFB_CIA402_ERRORS; place++) {
        can->errors[place].is_announced = false; /* so that this sends nothing */
        movifb_canopen_node_set_error(&can->node, &can->errors[place], false);
    }
}
