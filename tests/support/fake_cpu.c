#include "fake_cpu.h"

#include <stdio.h>
#include <string.h>

enum {
    LOCK,
    UNLOCK,
    SET_OUTPUTS,
    GET_INPUTS,
    ON_EVENT,
    ACCESS,
    STORE
};

static struct {
    dp_master *master;
    movifb_drive drive;
    movifb_storage storage;
    void (*handler)(void);
    unsigned points_left;
    bool is_locked, is_interrupted;
    uint16_t sample;
} cpu;
static unsigned interrupted_points;

static void offer_interrupt(unsigned kind)
{
    assert_false(cpu.is_interrupted);
    assert_false(cpu.is_locked);
    if (cpu.points_left != 0 && --cpu.points_left == 0) {
        bool skipped_poll = cpu.master->skips_poll;
        interrupted_points |= 1U << kind;
        cpu.is_interrupted = cpu.master->skips_poll = true;
        cpu.handler();
        cpu.is_interrupted = false;
        cpu.master->skips_poll = skipped_poll;
    }
}

static void lock(void *user)
{
    (void)user;
    offer_interrupt(LOCK);
    cpu.is_locked = true;
}

static void unlock(void *user)
{
    (void)user;
    assert_true(cpu.is_locked);
    cpu.is_locked = false;
    offer_interrupt(UNLOCK);
}

static uint32_t now_us(void *user)
{
    assert_false(cpu.is_interrupted);
    return ((const fake_port *)user)->now_us;
}

static void set_outputs(void *user, const uint16_t *words, size_t count)
{
    uint16_t copy[FAKE_DRIVE_WORDS];
    for (size_t i = 0; i < count; i++) {
        offer_interrupt(SET_OUTPUTS);
        copy[i] = words[i];
    }
    cpu.drive.set_outputs(user, copy, count);
}

static void get_inputs(void *user, uint16_t *words, size_t count)
{
    (void)user;
    cpu.sample = (uint16_t)(cpu.sample % 0xFFFF + 0x0101);
    for (size_t i = 0; i < count; i++) {
        offer_interrupt(GET_INPUTS);
        words[i] = cpu.sample;
    }
}

static void on_event(void *user, movifb_event event)
{
    offer_interrupt(ON_EVENT);
    cpu.drive.on_event(user, event);
}

static movifb_result serve(void *user, movifb_access *access)
{
    offer_interrupt(ACCESS);
    return cpu.drive.access(user, access);
}

static movifb_result store(void *user, const movifb_access *access)
{
    offer_interrupt(STORE);
    return cpu.storage.store(user, access);
}

void fake_cpu_attach(dp_master *master, fake_drive *drive)
{
    memset(&cpu, 0, sizeof cpu);
    cpu.master = master;
    cpu.drive = drive->drive;
    cpu.storage = drive->storage;
    master->port->port.lock = lock;
    master->port->port.unlock = unlock;
    master->port->port.now_us = now_us;
    drive->drive.set_outputs = set_outputs;
    drive->drive.get_inputs = get_inputs;
    drive->drive.on_event = on_event;
    drive->drive.access = serve;
    drive->storage.store = store;
}

bool fake_cpu_poll(unsigned point, void (*handler)(void))
{
    cpu.handler = handler;
    cpu.points_left = point;
    dp_poll(cpu.master);
    bool has_run = cpu.points_left == 0;
    cpu.points_left = 0;
    return has_run;
}

const char *fake_cpu_take_points(void)
{
    static const char *const names[] = {"lock",     "unlock", "set_outputs", "get_inputs",
                                        "on_event", "access", "store"};
    static char text[80];
    size_t length = 0;
    text[0] = '\0';
    for (unsigned kind = LOCK; kind <= STORE; kind++) {
        if (interrupted_points >> kind & 1) {
            length += (size_t)snprintf(text + length, sizeof text - length, "%s%s",
                                       length != 0 ? " " : "", names[kind]);
        }
    }
    interrupted_points = 0;
    return text;
}
