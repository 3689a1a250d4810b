#include "motor.h"

#include "board.h"

movifb_axis motor_axis;

static const char *bus_state = "waiting";

static void on_event(void *user, movifb_event event)
{
    (void)user;
    bus_state = event == MOVIFB_EVENT_ONLINE ? "online"
                : event == MOVIFB_EVENT_LOST ? "lost"
                                             : "stopped";
}

movifb_result motor_init(void)
{
    static const uint16_t reference_rpm = 1500;
    static const movifb_drive drive = {.on_event = on_event}; /* your parameters go here too */
    static const movifb_axis_config config = {.drive = &drive, .reference_rpm = &reference_rpm};
    return movifb_axis_init(&motor_axis, &config);
}

/* A real one switches its output stage off at MOVIFB_AXIS_COAST, and otherwise ramps. */
void motor_control(void)
{
    movifb_axis_command command;
    movifb_axis_take_command(&motor_axis, &command);
    int32_t speed_mrpm = command.action == MOVIFB_AXIS_COAST ? 0 : command.speed_mrpm;
    const movifb_axis_feedback feedback = {
        .is_ready = true, .is_standing = speed_mrpm == 0, .speed_mrpm = speed_mrpm};
    movifb_axis_give_feedback(&motor_axis, &feedback);
}

static void show_changes(void)
{
    static const char *shown_state;
    static int32_t shown_rpm;
    int32_t rpm = motor_axis.feedback->speed_mrpm / 1000;
    if (bus_state != shown_state || rpm != shown_rpm) {
        shown_state = bus_state;
        shown_rpm = rpm;
        board_print(bus_state);
        board_print(" ");
        board_print_number(rpm);
        board_print(" rpm\n");
    }
}

uint32_t motor_poll(void)
{
    uint32_t idle_us = movifb_axis_poll(&motor_axis);
    show_changes();
    return idle_us;
}
