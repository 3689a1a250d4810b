#include <string.h>

#include "views.h"

void view_motor(view_unit *unit, const motor *shaft)
{
    unit->is_virtual = unit->has_motor = true;
    unit->setpoint_rpm = shaft->command.powered ? shaft->command.target_rpm : 0;
    unit->speed_rpm = shaft->speed_rpm;
    unit->limit_rpm = shaft->command.limit_rpm;
    unit->is_local = shaft->local.is_taken;
    unit->is_blocked = shaft->local.is_blocked;
}

void view_sew_leds(sim_view *view, movifb_sew_leds leds)
{
    view->leds[0] = (view_led){"RUN", "green", leds.run};
    view->leds[1] = (view_led){"BUS-FAULT", "red", leds.bus_fault};
}

static void show_dp_state(sim_view *view, const movifb_dp_status *status)
{
    if (status->state == MOVIFB_DP_DATA_EXCH) {
        view->bus_state = status->is_cleared ? "Master in Clear" : "Data exchange";
        view->bus_health = status->is_cleared ? HEALTH_WARNING : HEALTH_GOOD;
    } else if (status->refusal != MOVIFB_DP_ACCEPTED) {
        view->bus_state = "Master refused";
        view->bus_health = HEALTH_FAULT;
        view_fact(&view->bus, "Cause", "%s",
                  movifb_dp_refusal_text((movifb_dp_refusal)status->refusal));
    } else {
        view->bus_state =
            status->state == MOVIFB_DP_WAIT_CFG ? "Waiting for Chk_Cfg" : "Waiting for Set_Prm";
    }
}

void view_dp_slave(sim_view *view, const movifb_dp_slave *slave, uint16_t ident)
{
    const movifb_dp_status *status = &slave->status;
    show_dp_state(view, status);
    view_fact(&view->identity, "Ident number", "0x%04X", ident);
    view_fact(&view->bus, "Address", "%u", status->address);
    if (status->bits_per_second != 0) {
        view_fact(&view->bus, "Rate", "%g kbit/s", status->bits_per_second / 1000.0);
    } else {
        view_fact(&view->bus, "Rate", "searching");
    }
    if (status->owner != MOVIFB_DP_NO_MASTER) {
        view_fact(&view->bus, "Master", "%u", status->owner);
        view_fact(&view->bus, "Data", "%u bytes out, %u in", status->output_bytes,
                  status->input_bytes);
        if (status->watchdog_ms != 0) {
            view_fact(&view->bus, "Watchdog", "%u ms", status->watchdog_ms);
        } else {
            view_fact(&view->bus, "Watchdog", "off");
        }
    }
    const view_counter counters[] = {
        {"Requests", slave->counters.requests, false},
        {"Retries", slave->counters.retries, true},
        {"Damaged frames", slave->counters.damaged, true},
        {"Refusals", slave->counters.refusals, true},
        {"Watchdog timeouts", slave->counters.timeouts, true},
    };
    memcpy(view->counters, counters, sizeof counters);
}

static void show_nmt_state(sim_view *view, const movifb_canopen_node *node)
{
    if (node->has_lost_master) {
        view->bus_state = node->can_state == MOVIFB_CAN_BUS_OFF ? "Bus-off" : "Master lost";
        view->bus_health = HEALTH_FAULT;
    } else if (node->state == MOVIFB_NMT_BOOT_UP) {
        view->bus_state = "Unconfigured";
    } else if (node->state == MOVIFB_NMT_OPERATIONAL) {
        view->bus_state = "Operational";
        view->bus_health = HEALTH_GOOD;
    } else {
        view->bus_state = node->state == MOVIFB_NMT_STOPPED ? "Stopped" : "Pre-operational";
    }
}

static void add_time(view_facts *facts, const char *name, unsigned time_ms)
{
    if (time_ms != 0) {
        view_fact(facts, name, "%u ms", time_ms);
    } else {
        view_fact(facts, name, "off");
    }
}

void view_canopen_node(sim_view *view, const movifb_canopen_node *node)
{
    show_nmt_state(view, node);
    add_time(&view->bus, "Life time", (unsigned)node->guard_ms * node->life_factor);
    add_time(&view->bus, "Heartbeat", node->heartbeat_ms);
    view_fact(&view->bus, "Error register", "0x%02X", node->error_register);
    const view_counter counters[] = {
        {"Frames received", node->counters.received, false},
        {"Frames sent", node->counters.sent, false},
        {"SDO aborts", node->counters.aborts, true},
        {"RPDOs dropped", node->counters.dropped_rpdos, true},
    };
    memcpy(view->counters, counters, sizeof counters);
}

void view_modbus_server(sim_view *view, const movifb_modbus_server *server, bool has_timed_out)
{
    if (server->favoured != MOVIFB_MODBUS_NO_CONNECTION) {
        view->bus_state = "A client commands";
        view->bus_health = HEALTH_GOOD;
        view_fact(&view->bus, "In command", "client %u", server->favoured);
    } else if (has_timed_out) {
        view->bus_state = "Timed out";
        view->bus_health = HEALTH_FAULT;
    } else {
        view->bus_state = "No client commands";
    }
    const view_counter counters[] = {
        {"Requests", server->counters.requests, false},
        {"Exceptions", server->counters.exceptions, true},
        {"Bad headers", server->counters.bad_headers, true},
        {"Clients evicted", server->counters.evictions, true},
        {"Clients refused", server->counters.refusals, true},
    };
    memcpy(view->counters, counters, sizeof counters);
}

void view_rtu_slave(sim_view *view, const generic_drive *drive,
                    const movifb_modbus_counters *counted, bool is_listen_only)
{
    if (is_listen_only) {
        view->bus_state = "Listening only";
        view->bus_health = HEALTH_WARNING;
    } else if (drive->is_online) {
        view->bus_state = "The master commands";
        view->bus_health = HEALTH_GOOD;
    } else if (drive->has_lost_bus) {
        view->bus_state = "Timed out";
        view->bus_health = HEALTH_FAULT;
    } else {
        view->bus_state = "No master commands";
    }
    const view_counter counters[] = {
        {"Requests", counted->requests, false},
        {"Exceptions", counted->exceptions, true},
        {"Unanswered", counted->unanswered, false},
        {"For other addresses", counted->foreign, false},
        {"Damaged frames", counted->damaged, true},
    };
    memcpy(view->counters, counters, sizeof counters);
}
