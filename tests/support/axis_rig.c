#include "axis_rig.h"

#include "unit.h"

#define FIELD(type, member) MOVIFB_FIELD(type, struct axis_values, member)

static const movifb_text choices[] = {{0, "Ramp"}, {4, "Brake"}};

static const movifb_param table[] = {
    {.index = 10, FIELD(MOVIFB_U8, source), .flags = MOVIFB_WRITABLE, .maximum = 4},
    {.index = 20,
     FIELD(MOVIFB_U16, reference_rpm),
     .flags = MOVIFB_SETTING | MOVIFB_NEEDS_INHIBIT,
     .minimum = 100,
     .maximum = 6000,
     .initial = 1500,
     .name = "Reference"},
    {.index = 21, FIELD(MOVIFB_I8, trim), .flags = MOVIFB_SETTING, .initial = -5},
    {.index = 22,
     FIELD(MOVIFB_U8, choice),
     .flags = MOVIFB_SETTING,
     MOVIFB_DETAILS(.texts = choices, .text_count = MOVIFB_COUNT(choices))},
    {.index = 23, FIELD(MOVIFB_U32, ramp_ms), .flags = MOVIFB_SETTING, .initial = 100000},
    {.index = 24,
     FIELD(MOVIFB_FLOAT, gain),
     .flags = MOVIFB_SETTING,
     MOVIFB_DETAILS(.real = {.initial = 1.5F})},
    {.index = 25,
     FIELD(MOVIFB_I16, presets[0]),
     .flags = MOVIFB_WRITABLE,
     MOVIFB_DETAILS(.count = 3)},
    {.index = 26,
     FIELD(MOVIFB_STRING, name[0]),
     .flags = MOVIFB_WRITABLE,
     MOVIFB_DETAILS(.count = 5, .initial = "Fan")},
    {.index = 27, FIELD(MOVIFB_U64, energy)},
    {.index = 2100, FIELD(MOVIFB_U16, far), .flags = MOVIFB_WRITABLE, .initial = 0x1234},
};

static movifb_result store(void *user, const movifb_access *access)
{
    axis_rig *rig = user;
    rig->stored = *access;
    rig->store_count++;
    return rig->store_result;
}

static bool is_inhibited(void *user)
{
    const axis_rig *rig = user;
    return rig->axis.command.action == MOVIFB_AXIS_COAST;
}

static void on_event(void *user, movifb_event event)
{
    axis_rig *rig = user;
    rig->event = (int)event;
    rig->event_source = rig->axis.event_source;
}

axis_rig *axis_rig_prepare(uint8_t source)
{
    static axis_rig rig;
    rig = (axis_rig){
        .storage = {.user = &rig, .store = store, .store_all = store},
        .params = {.entries = table,
                   .count = MOVIFB_COUNT(table),
                   .values = &rig.values,
                   .storage = &rig.storage,
                   .user = &rig,
                   .is_inhibited = is_inhibited,
                   .types = &movifb_all_types},
        .drive = {.user = &rig, .on_event = on_event, .params = &rig.params},
        .faults = {{.number = 7, .fault_class = MOVIFB_FAULT_OVERCURRENT, .text = "Overcurrent"},
                   {.number = 300,
                    .fault_class = MOVIFB_FAULT_MOTOR_OVERLOAD,
                    .text = "Motor overload"}},
        .config = {.drive = &rig.drive,
                   .source = &rig.values.source,
                   .reference_rpm = &rig.values.reference_rpm,
                   .faults = rig.faults,
                   .fault_count = RIG_FAULTS,
                   .can_hold = true,
                   .can_jog = true},
        .feedback = {.is_ready = true, .is_standing = true},
        .event = -1,
    };
    for (unsigned i = RIG_OVERLOAD + 1; i < RIG_FAULTS; i++) {
        rig.faults[i].number = (uint16_t)(10 + i);
    }
    assert_int_equal(movifb_params_load(&rig.params), MOVIFB_OK);
    rig.values.source = source;
    return &rig;
}

axis_rig *axis_rig_start(uint8_t source)
{
    axis_rig *rig = axis_rig_prepare(source);
    assert_int_equal(movifb_axis_init(DIRTY(rig->axis), &rig->config), MOVIFB_OK);
    axis_rig_cycle(rig);
    return rig;
}

uint8_t axis_rig_cycle(axis_rig *rig)
{
    movifb_axis_poll(&rig->axis);
    movifb_axis_take_command(&rig->axis, &rig->command);
    if (!rig->keeps_speed) {
        rig->feedback.speed_mrpm = rig->command.speed_mrpm;
        rig->feedback.is_standing = rig->command.speed_mrpm == 0;
    }
    movifb_axis_give_feedback(&rig->axis, &rig->feedback);
    movifb_axis_poll(&rig->axis);
    return rig->command.action;
}

void axis_rig_trip(axis_rig *rig, unsigned fault)
{
    movifb_axis_set_fault(&rig->axis, &rig->faults[fault], true);
    movifb_axis_set_fault(&rig->axis, &rig->faults[fault], false);
}

void axis_rig_dip(axis_rig *rig)
{
    movifb_axis_give_feedback(&rig->axis, &(movifb_axis_feedback){.is_ready = false});
    movifb_axis_give_feedback(&rig->axis, &rig->feedback);
}
