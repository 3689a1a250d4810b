/* PROFIdrive's state machine and parameter requests, and WEG's words. */
#include "rig.h"

static movifb_profidrive machine;

static void walks_the_states(void)
{
    static const struct {
        uint16_t control;
        movifb_profidrive_state state;
        movifb_profidrive_action action;
    } steps[] = {
        {0x047F, MOVIFB_S1_INHIBITED, MOVIFB_PROFIDRIVE_COAST},
        {0x047E, MOVIFB_S2_READY, MOVIFB_PROFIDRIVE_COAST},
        {0x0477, MOVIFB_S3_SWITCHED_ON, MOVIFB_PROFIDRIVE_COAST},
        {0x047F, MOVIFB_S4_OPERATION, MOVIFB_PROFIDRIVE_RUN},
        {0x046F, MOVIFB_S4_OPERATION, MOVIFB_PROFIDRIVE_RESET_RAMP},
        {0x045F, MOVIFB_S4_OPERATION, MOVIFB_PROFIDRIVE_HOLD_RAMP},
        {0x050F, MOVIFB_S4_OPERATION, MOVIFB_PROFIDRIVE_JOG_1},
        {0x060F, MOVIFB_S4_OPERATION, MOVIFB_PROFIDRIVE_JOG_2},
        {0x047E, MOVIFB_S5_RAMP_STOP, MOVIFB_PROFIDRIVE_RAMP_DOWN},
        {0x047A, MOVIFB_S5_QUICK_STOP, MOVIFB_PROFIDRIVE_QUICK_STOP},
        {0x0000, MOVIFB_S1_INHIBITED, MOVIFB_PROFIDRIVE_COAST},
    };
    movifb_profidrive_feedback feedback = {.standstill = false};
    for (size_t i = 0; i < MOVIFB_COUNT(steps); i++) {
        CHECK(!movifb_profidrive_receive(&machine, steps[i].control));
        movifb_profidrive_update(&machine, &feedback);
        CHECK(machine.control == steps[i].control);
        CHECK(machine.state == steps[i].state && machine.action == steps[i].action);
    }
    feedback = (movifb_profidrive_feedback){.fault = true,
                                            .warning = true,
                                            .within_tolerance = true,
                                            .local = true,
                                            .speed_reached = true};
    CHECK(movifb_profidrive_receive(&machine, 0x04FE));
    movifb_profidrive_update(&machine, &feedback);
    CHECK(machine.status == 0x05F8);
}

static void converts_words(void)
{
    CHECK(movifb_speed_of_word(0xE000, MOVIFB_PROFIDRIVE_NOMINAL, 1500) == -750);
    CHECK(movifb_word_of_speed(30, MOVIFB_WEG_NOMINAL, 60) == 0x1000);
    CHECK(movifb_weg_speed_from_profidrive(0x4000, 600, 60) == 0x2000);
    CHECK(movifb_weg_speed_to_profidrive(0x2000, 1200, 60) == 0x2000);
    CHECK(movifb_weg_feedback(MOVIFB_WEG_STATUS_FAULT, 0, 0).fault);

    const movifb_profidrive_feedback feedback = movifb_weg_feedback(MOVIFB_WEG_STATUS_REMOTE, 0, 0);
    for (uint16_t control = 0x047E; control <= 0x047F; control++) {
        movifb_profidrive_receive(&machine, control);
        movifb_profidrive_update(&machine, &feedback);
    }
    CHECK(movifb_weg_control_for(&machine, true) == 0x0017);
}

static void codes_parameter_requests(void)
{
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
    movifb_ds47_header header = {.reference = 1, .id = MOVIFB_DS47_CHANGE, .axis = 3, .count = 1};
    movifb_ds47_address address = {
        .attribute = MOVIFB_DS47_VALUE, .elements = 2, .number = 0x2135, .subindex = 1};
    const uint32_t numbers[] = {100, 200};
    movifb_ds47_values values;
    size_t length = movifb_ds47_encode_header(bytes, &header);
    length += movifb_ds47_encode_address(bytes + length, &address);
    length += movifb_ds47_encode_values(bytes + length, MOVIFB_DS47_WORD, numbers, 2);
    CHECK_BYTES(bytes, length, "01 02 03 01  10 02 2135 0001  42 02 0064 00C8");

    CHECK(movifb_ds47_decode_header(&header, BYTES("07 81 00 02")) == 4 && header.count == 2);
    CHECK(movifb_ds47_decode_address(&address, BYTES("10 00 0064 0000")) == 6 &&
          address.number == 100);
    CHECK(movifb_ds47_decode_values(&values, bytes + 10, 6) == 6);
    CHECK(values.format == 0x42 && values.count == 2 && values.data == bytes + 12);
    CHECK(movifb_ds47_value_at(&values, 1) == 200);
}

static bool read_maximum(uint8_t attribute, uint8_t *service)
{
    *service = MOVIFB_READ_MAXIMUM;
    return attribute == 0x50;
}

static uint16_t add_0x100(uint8_t request_id, movifb_ds47_error error, movifb_result result,
                          uint32_t code)
{
    (void)request_id, (void)result, (void)code;
    return (uint16_t)(0x100 + error);
}

static void runs_parameter_requests(void)
{
    static const char *const trace[][2] = {
        {"01 01 00 01 10 00 0064 0000", "01 01 00 01 43 01 000005DC"},
        {"02 02 00 01 10 00 2116 0000 43 01 000009C4", "02 02 00 01"},
        {"03 40 00 01 50 00 0064 0000", "03 40 00 01 43 01 00000BB8"},
        {"04 01 00 01 10 02 0064 0000", "04 81 00 01 44 01 0104"},
    };
    static movifb_ds47 executor;
    static const movifb_ds47_config config = {.drive = &rig_drive,
                                              .max_parameters = 1,
                                              .max_elements = 1,
                                              .format = MOVIFB_DS47_DOUBLE_WORD,
                                              .vendor_id = 0x40,
                                              .vendor_service = read_maximum,
                                              .map_error = add_0x100};
    uint8_t bytes[MOVIFB_DS47_MAX_BYTES];
    uint32_t idle_us = MOVIFB_MAX_IDLE_US;
    size_t length = 0;
    CHECK_OK(movifb_ds47_init(&executor, 1, &config));
    for (size_t i = 0; i < MOVIFB_COUNT(trace); i++) {
        CHECK_OK(movifb_ds47_receive(&executor, BYTES(trace[i][0])));
        movifb_ds47_poll(&executor, 0, &idle_us);
        length = sizeof bytes;
        CHECK_OK(movifb_ds47_collect(&executor, bytes, &length));
        CHECK_BYTES(bytes, length, trace[i][1]);
    }
    CHECK(rig.values.ramp_ms == 2500);
    CHECK_OK(movifb_ds47_receive(&executor, BYTES(trace[0][0])));
    movifb_ds47_cancel(&executor);
    CHECK(movifb_ds47_collect(&executor, bytes, &length) == MOVIFB_ERR_WRONG_STATE);
}

int main(void)
{
    rig_reset();
    walks_the_states();
    converts_words();
    codes_parameter_requests();
    runs_parameter_requests();
    return verdict();
}
