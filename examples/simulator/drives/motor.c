#include "motor.h"

#include <math.h>
#include <movifb/posix/loop.h>

#define COASTING_RPM_PER_S 1000.0
#define MAGNETISING_LOAD   0.3
#define LOAD_PER_RPM       (0.2 / 1500)
#define RAMPING_LOAD       0.4

enum {
    SAMPLE_US = 5000
};

double motor_goal_rpm(const motor *shaft)
{
    const motor_command *command = &shaft->command;
    return command->powered
               ? fmax(-command->limit_rpm, fmin(command->limit_rpm, command->target_rpm))
               : 0;
}

/* Returns the time that is left once the goal is reached. */
static double approach(motor *shaft, double goal_rpm, double slope, double seconds)
{
    double distance = goal_rpm - shaft->speed_rpm;
    if (distance == 0) {
        return seconds;
    }
    double needed = fabs(distance) / slope;
    if (needed <= seconds) {
        shaft->speed_rpm = goal_rpm;
        return seconds - needed;
    }
    shaft->speed_rpm += copysign(slope * seconds, distance);
    return 0;
}

void motor_advance(motor *shaft)
{
    uint32_t now_us = movifb_posix_now_us(NULL);
    motor_step(shaft, (now_us - shaft->updated_us) / 1e6);
    shaft->updated_us = now_us;
}

void motor_step(motor *shaft, double seconds)
{
    const motor_command *command = &shaft->command;
    double goal_rpm = motor_goal_rpm(shaft);
    double slowing_down = command->powered ? command->slowing_down : COASTING_RPM_PER_S;
    if (goal_rpm * shaft->speed_rpm < 0) {
        seconds = approach(shaft, 0, slowing_down, seconds);
    }
    if (goal_rpm * shaft->speed_rpm >= 0) {
        approach(shaft, goal_rpm,
                 fabs(goal_rpm) > fabs(shaft->speed_rpm) ? command->speeding_up : slowing_down,
                 seconds);
    }
}

bool motor_obey(motor *shaft, const sim_command *command)
{
    command_kind kind = command->kind;
    if (kind != COMMAND_RUN && kind != COMMAND_STOP && kind != COMMAND_REMOTE) {
        return false;
    }
    shaft->local.is_taken = kind != COMMAND_REMOTE;
    shaft->local.runs = kind == COMMAND_RUN;
    shaft->local.rpm = kind == COMMAND_RUN ? command->rpm : 0;
    return true;
}

void motor_note_fault(motor *shaft, bool has_fault)
{
    shaft->local.is_blocked = has_fault;
    shaft->local.runs &= !has_fault;
}

void motor_note_event(motor *shaft, movifb_event event)
{
    shaft->local.has_no_master = event != MOVIFB_EVENT_ONLINE;
}

bool motor_ends_held_outputs(const motor *shaft)
{
    return shaft->local.is_taken && shaft->local.has_no_master;
}

static bool is_settled(const motor *shaft)
{
    return shaft->speed_rpm == motor_goal_rpm(shaft);
}

double motor_load(const motor *shaft)
{
    if (!shaft->command.powered) {
        return 0;
    }
    return MAGNETISING_LOAD + LOAD_PER_RPM * fabs(shaft->speed_rpm) +
           (is_settled(shaft) ? 0 : RAMPING_LOAD);
}

uint32_t motor_idle_us(const motor *shaft, uint32_t idle_us)
{
    return is_settled(shaft) || idle_us < SAMPLE_US ? idle_us : SAMPLE_US;
}

double slope_of(double rpm, double seconds)
{
    return seconds > 0 ? rpm / seconds : (double)INFINITY;
}

uint16_t signed_word(double value)
{
    return (uint16_t)lround(fmax(INT16_MIN, fmin(INT16_MAX, value)));
}
