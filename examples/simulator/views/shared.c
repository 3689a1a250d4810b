#include <string.h>

#include "views.h"

void view_motor(view_unit *unit, const motor *shaft)
{
    unit->is_virtual = unit->has_motor = true;
    unit->setpoint_rpm = shaft->command.powered ? shaft->command.target_rpm : 0;
    unit->speed_rpm = shaft->speed_rpm;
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
