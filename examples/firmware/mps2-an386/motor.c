#include "motor.h"

#include <movifb/profidrive/control.h>

#include "board.h"

#define RATED_RPM 1500

static movifb_profidrive machine;
static uint16_t setpoint, speed;
static const char *bus_state = "waiting";

static void update(void)
{
    movifb_profidrive_update(&machine, &(movifb_profidrive_feedback){.standstill = true});
    speed = machine.action == MOVIFB_PROFIDRIVE_RUN ? setpoint : 0;
}

/* A lost bus delivers zeros here, which stops the motor. */
static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    (void)user, (void)count;
    movifb_profidrive_receive(&machine, words[0]);
    if (words[0] & MOVIFB_STW1_CONTROL_BY_PLC) {
        setpoint = words[1];
    }
    update();
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user, (void)count;
    update();
    words[0] = machine.status;
    words[1] = speed;
}

static void on_event(void *user, movifb_event event)
{
    (void)user;
    bus_state = event == MOVIFB_EVENT_ONLINE ? "online"
                : event == MOVIFB_EVENT_LOST ? "lost"
                                             : "stopped";
}

const movifb_drive motor = {
    .set_outputs = set_outputs, .get_inputs = get_inputs, .on_event = on_event};

void motor_show(void)
{
    static const char *shown_state;
    static uint16_t shown_speed;
    if (bus_state == shown_state && speed == shown_speed) {
        return;
    }
    shown_state = bus_state;
    shown_speed = speed;
    board_print(bus_state);
    board_print(" ");
    board_print_number(movifb_speed_of_word(speed, MOVIFB_PROFIDRIVE_NOMINAL, RATED_RPM));
    board_print(" rpm\n");
}
