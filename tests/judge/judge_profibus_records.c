/* DP-V1: commands in records, and the connections of class 2 masters. */
#include "judge_profibus_parts.h"

static void on_parameter_write(judge_profibus *bus, const request *asked, unsigned number,
                               const uint8_t *value)
{
    judge *court = &bus->court;
    const judge_dp_device *device = bus->device;
    const judge_dp_master *master = &bus->masters[asked->source];
    uint8_t source = asked->source | BY_RECORD;
    bool is_command = number == device->command_parameter;
    bool repeats_command = court->commander == source && (number == device->other_outputs[0] ||
                                                          number == device->other_outputs[1]);
    if (is_command || repeats_command) {
        bus->record_offers++;
        judge_add(court, (judge_offer){.source = source,
                                       .word = is_command ? control_word(bus, value)
                                                          : court->word_in_force,
                                       .sent_us = court->now_us,
                                       .stale_us = court->now_us + JUDGE_STALL_US,
                                       .watch_us = asked->sap == MS1 ? master->watchdog_us
                                                                     : 2 * master->send_timeout_us,
                                       .is_void = asked->sap == MS1 && master->is_cleared});
    }
}

/* Record 48 holds one parameter and its word. Record 47 lists addresses, and then as many words. */
static void on_record_write(judge_profibus *bus, const request *asked)
{
    const uint8_t *data = asked->data + 4;
    if (asked->data[2] == 48) {
        if (asked->length == 8) {
            on_parameter_write(bus, asked, word_at(data), data + 2);
        }
        return;
    }
    size_t count = data[3];
    for (size_t i = 0; data[1] == 2 && asked->length >= 8 + 10 * count && i < count; i++) {
        on_parameter_write(bus, asked, word_at(data + 6 + 6 * i), data + 6 + 6 * count + 4 * i);
    }
}

void judge_profibus_record(judge_profibus *bus, const request *asked)
{
    if (asked->sap != MS1) {
        uint64_t *heard_us = &bus->class_2_heard_us[FIRST_CLASS_2 - asked->sap];
        bool aborts = asked->length != 0 && asked->data[0] == ABORT;
        *heard_us = aborts || *heard_us == 0 ? 0 : UNPOLLED;
    }
    if (asked->length >= 8 && asked->data[0] == RECORD_WRITE &&
        bus->device->command_parameter != 0) {
        on_record_write(bus, asked);
    }
}

void judge_profibus_initiate_reply(judge_profibus *bus, const uint8_t *frame)
{
    if (frame[0] == SD2) {
        bus->class_2_heard_us[(FIRST_CLASS_2 - frame[10]) % JUDGE_CLASS_2_SAPS] = UNPOLLED;
        return;
    }
    for (size_t i = 0; bus->trusts_start_ups && i < JUDGE_CLASS_2_SAPS; i++) {
        uint64_t heard_us = bus->class_2_heard_us[i];
        judge_require(&bus->court,
                      heard_us == 0 || heard_us == UNPOLLED ||
                          bus->rested_us < heard_us + JUDGE_DEAD_US,
                      "rule 6: a dead class 2 master kept a new one out");
    }
}
