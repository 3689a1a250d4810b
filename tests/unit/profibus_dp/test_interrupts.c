/* Receive interrupts poll at each point where poll calls out with the lock free: before a lock,
 * after an unlock, and inside each call to the drive. */
#include <string.h>

#include "dp_rig.h"

static dp_rig *rig;
static struct {
    void (*handler)(void);
    unsigned points_left;
    bool is_locked, is_running;
    uint16_t sample;
    movifb_drive fake;
} cpu;

static void offer_interrupt(void)
{
    assert_false(cpu.is_running);
    assert_false(cpu.is_locked);
    if (cpu.points_left != 0 && --cpu.points_left == 0) {
        cpu.is_running = rig->master.skips_poll = true;
        cpu.handler();
        cpu.is_running = rig->master.skips_poll = false;
    }
}

static void lock(void *user)
{
    (void)user;
    offer_interrupt();
    cpu.is_locked = true;
}

static void unlock(void *user)
{
    (void)user;
    assert_true(cpu.is_locked);
    cpu.is_locked = false;
    offer_interrupt();
}

static uint32_t now_us(void *user)
{
    assert_false(cpu.is_running);
    return ((const fake_port *)user)->now_us;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    uint16_t copy[FAKE_DRIVE_WORDS];
    for (size_t i = 0; i < count; i++) {
        offer_interrupt();
        copy[i] = words[i];
    }
    cpu.fake.set_outputs(user, copy, count);
}

/* Every sample is new, and all its words are alike. */
static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    cpu.sample += 0x0101;
    for (size_t i = 0; i < count; i++) {
        offer_interrupt();
        words[i] = cpu.sample;
    }
}

static void on_event(void *user, movifb_event event)
{
    offer_interrupt();
    cpu.fake.on_event(user, event);
}

/* Returns the byte that all the inputs are made of. */
static uint8_t exchange(const char *outputs)
{
    dp_send(&rig->master, DP_NO_SAP, outputs);
    fake_message reply = fake_port_take(&rig->port, HERE);
    assert_int_equal(reply.count, hex(outputs).count + 9);
    assert_memory_equal(reply.bytes + 7, reply.bytes + 8, reply.count - 10);
    return reply.bytes[7];
}

static void send_words(void)
{
    assert_int_not_equal(exchange("22*6"), 0);
}

static void send_clear(void)
{
    dp_broadcast(&rig->master, "02 00");
}

static void send_clear_then_words(void)
{
    dp_broadcast(&rig->master, "02 00");
    dp_broadcast(&rig->master, "00 00");
    send_words();
}

static void send_another_layout(void)
{
    dp_request(&rig->master, DP_CHK_CFG, "F2 F0", "SC");
    assert_int_equal(exchange("22*8"), 0);
}

static void start(void)
{
    rig = dp_rig_prepare();
    memset(&cpu, 0, sizeof cpu);
    cpu.fake = rig->drive.drive;
    rig->port.port.lock = lock;
    rig->port.port.unlock = unlock;
    rig->port.port.now_us = now_us;
    rig->drive.drive.set_outputs = set_outputs;
    rig->drive.drive.get_inputs = get_inputs;
    rig->drive.drive.on_event = on_event;
    dp_rig_start(rig);
    dp_set_up(&rig->master, DP_PRM, "F2");
    exchange(DP_RUN);
    fake_drive_forget(&rig->drive);
}

#define OLD   "1111 1111 1111"
#define NEW   "2222 2222 2222"
#define CLEAR "0000 0000 0000, clear"

/* Words are waiting when poll begins. An interrupt ahead of the first lock overtakes them. */
static void no_interrupt_tears_a_set_of_words(void **state)
{
    (void)state;
    static const struct {
        void (*handler)(void);
        const char *log;
    } cases[] = {
        {send_words, OLD ", " NEW},
        {send_clear, OLD ", " CLEAR},
        {send_clear_then_words, OLD ", " CLEAR ", online, " NEW},
        {send_another_layout, OLD ", " DP_STOPPED ", online, " NEW " 2222"},
    };
    enum {
        POINTS = 10
    }; /* two locks, two unlocks, and three words each way */
    FOR_EACH (i, cases) {
        for (unsigned point = 1; point <= POINTS + 1; point++) {
            start();
            rig->master.skips_poll = true;
            exchange(OLD);
            cpu.handler = cases[i].handler;
            cpu.points_left = point;
            dp_poll(&rig->master);
            assert_int_equal(cpu.points_left, point > POINTS);
            dp_wait_us(&rig->master, 0);
            expect_drive(&rig->drive, cases[i].log + (point == 1 ? strlen(OLD ", ") : 0));
        }
    }
}

static void no_interrupt_gets_words_into_the_zeros_of_a_stop(void **state)
{
    (void)state;
    for (unsigned point = 1; point <= 11; point++) {
        start();
        rig->master.skips_poll = true;
        dp_exchange(&rig->master, "", "xx*6");
        cpu.handler = send_words;
        cpu.points_left = point;
        dp_poll(&rig->master);
        assert_int_equal(cpu.points_left, 0);
        dp_wait_us(&rig->master, 0);
        expect_drive(&rig->drive, CLEAR ", online, " NEW);
    }
}

static void inputs_of_an_old_layout_are_never_sent(void **state)
{
    (void)state;
    for (unsigned point = 2; point <= 7; point++) {
        start();
        cpu.handler = send_another_layout;
        cpu.points_left = point;
        dp_poll(&rig->master);
        assert_int_equal(cpu.points_left, 0);
        assert_int_equal(exchange("33*8"), 0);
        assert_int_not_equal(exchange("33*8"), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_interrupt_tears_a_set_of_words),
        cmocka_unit_test(no_interrupt_gets_words_into_the_zeros_of_a_stop),
        cmocka_unit_test(inputs_of_an_old_layout_are_never_sent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
