#include "nmt.h"

#include "../core/drive_calls.h"
#include "emergencies.h"
#include "error_control.h"
#include "options.h"
#include "outputs.h"
#include "own_objects.h"
#include "pdo_records.h"
#include "rpdos.h"
#include "sdo_server.h"
#include "states.h"
#include "tpdos.h"

static void enter(movifb_canopen_node *node, uint8_t state)
{
    if (state == node->state) {
        return;
    }
    node->state = state;
    node->link.needs_poll = true;
    movifb_rpdos_restart(&node->rpdos);
    movifb_tpdos_restart(&node->tpdos);
    if (state == MOVIFB_NMT_STOPPED) {
        movifb_sdo_server_reset(&node->sdo);
    }
}

void movifb_nmt_obey_error_behaviour(movifb_canopen_node *node)
{
    if (node->error_behaviour == ON_ERROR_STOPPED) {
        enter(node, MOVIFB_NMT_STOPPED);
    } else if (node->error_behaviour == ON_ERROR_PRE_OPERATIONAL && is_operational(node)) {
        enter(node, MOVIFB_NMT_PRE_OPERATIONAL);
    }
}

bool movifb_nmt_give_defaults(movifb_canopen_node *node)
{
    options_reset(node->options);
    node->id_changes++;
    node->state = MOVIFB_NMT_PRE_OPERATIONAL;
    node->sync_id = MOVIFB_CANOPEN_SYNC;
    node->error_behaviour = node->config->error_behaviour;
    node->news = 0;
    node->outputs.has_refused = false;
    node->link.needs_poll = true;
    movifb_emergencies_reset(&node->emergencies);
    movifb_sdo_server_reset(&node->sdo);
    movifb_error_control_reset(&node->error_control);
    show_supervision(node);
    bool are_pdos_good = movifb_pdo_reset_records(node->config, &node->image, node->link.node_id);
    movifb_rpdos_index(&node->rpdos);
    return are_pdos_good;
}

void movifb_nmt_reset_communication(movifb_canopen_node *node)
{
    movifb_nmt_give_defaults(node);
    options_follow_defaults(node->options);
}

static void stop_in(movifb_canopen_node *node, uint8_t state)
{
    movifb_can_outputs_stop(&node->outputs, MOVIFB_EVENT_STOPPED);
    enter(node, state);
}

void movifb_nmt_obey(movifb_canopen_node *node, unsigned command)
{
    switch (command) {
    case MOVIFB_NMT_START:
        enter(node, MOVIFB_NMT_OPERATIONAL);
        break;
    case MOVIFB_NMT_STOP:
        stop_in(node, MOVIFB_NMT_STOPPED);
        break;
    case MOVIFB_NMT_ENTER_PRE_OPERATIONAL:
        stop_in(node, MOVIFB_NMT_PRE_OPERATIONAL);
        break;
    case MOVIFB_NMT_RESET_NODE:
        stop_in(node, MOVIFB_NMT_PRE_OPERATIONAL);
        movifb_drive_reload(node->image.drive);
        tell_drive(node->image.drive, MOVIFB_EVENT_RESET);
        node->is_resetting_node = true;
        movifb_nmt_reset_communication(node);
        node->is_resetting_node = false;
        break;
    case MOVIFB_NMT_RESET_COMMUNICATION:
        stop_in(node, MOVIFB_NMT_PRE_OPERATIONAL);
        movifb_nmt_reset_communication(node);
        break;
    default:
        break;
    }
}
