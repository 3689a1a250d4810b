/* The motor that every virtual drive turns. */
#ifndef MOVIFB_SIM_DRIVES_MOTOR_H
#define MOVIFB_SIM_DRIVES_MOTOR_H

#include <movifb/core/drive.h>
#include <stdbool.h>
#include <stdint.h>

#include "command.h"

/* What the inverter does with it. Slopes are in rpm a second; INFINITY is a step. */
typedef struct motor_command {
    bool powered; /* without power it coasts */
    double target_rpm, limit_rpm;
    double speeding_up, slowing_down;
} motor_command;

/* The console's and the page's hold on a motor. While it is taken, the drive obeys it in place of
 * the bus, and its status word tells the master so. */
typedef struct local_control {
    bool is_taken, runs;
    bool is_blocked;    /* by a fault */
    bool has_no_master; /* any outputs are held ones, as with P831 = 0 */
    double rpm;
} local_control;

typedef struct motor {
    motor_command command;
    local_control local;
    double speed_rpm;
    uint32_t updated_us;
} motor;

/* Moves the motor on to the present under its command. */
void motor_advance(motor *shaft);

/* The same for a given time, without a look at the clock. */
void motor_step(motor *shaft, double seconds);

/* Applies run, stop or remote to the local control. Returns false for any other command. */
bool motor_obey(motor *shaft, const sim_command *command);

/* A fault ends a local run, so that its reset does not start the motor. */
void motor_note_fault(motor *shaft, bool has_fault);

/* Follows whether a master stands behind the outputs. */
void motor_note_event(motor *shaft, movifb_event event);

/* Local control ends held outputs, or `remote` would start the motor for a master that has gone. */
bool motor_ends_held_outputs(const motor *shaft);

/* The speed that the command leads to. */
double motor_goal_rpm(const motor *shaft);

/* The current as a share of the rated one. */
double motor_load(const motor *shaft);

/* How long the speed may go unsampled, at most `idle_us`. */
uint32_t motor_idle_us(const motor *shaft, uint32_t idle_us);

/* The slope that covers `rpm` in `seconds`. */
double slope_of(double rpm, double seconds);

/* The nearest signed 16-bit value, as a process word. */
uint16_t signed_word(double value);

#endif
