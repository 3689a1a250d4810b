#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "buses/pcap.h"
#include "buses/trace.h"
#include "buses/transport.h"
#include "console.h"
#include "device.h"
#include "keypad.h"
#include "state.h"
#include "web/web.h"

static sim_options options;
static movifb_posix_loop loop;
static int signal_pipe[2];
static bool stopping;

static void on_signal(int number)
{
    (void)number;
    int saved = errno;
    ssize_t ignored = write(signal_pipe[1], "", 1);
    (void)ignored;
    errno = saved;
}

static void on_signal_pipe(void *user, short events)
{
    (void)user, (void)events;
    stopping = true;
}

static bool catch_signals(void)
{
    static movifb_posix_watch watch = {.on_ready = on_signal_pipe};
    if (pipe2(signal_pipe, O_CLOEXEC | O_NONBLOCK) != 0) {
        log_event("cannot make a pipe: %s", strerror(errno));
        return false;
    }
    watch.fd = signal_pipe[0];
    movifb_posix_add(&loop, &watch);
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Each of these then fails the one call that caused it. */
    action.sa_handler = SIG_IGN;
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGTTIN, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
    return true;
}

/* A closed stdin or stdout must not hand its number to a socket or to the state file. */
static void fill_standard_descriptors(void)
{
    int fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO) {
        fd = open("/dev/null", O_RDWR);
    }
    close(fd);
}

static bool wait_for(uint32_t idle_us)
{
    int error = movifb_posix_wait(&loop, idle_us);
    if (error != 0) {
        log_event("cannot wait for events: %s", strerror(error));
    }
    transport_explain();
    return error == 0 && transport_is_healthy();
}

static movifb_result write_volatile(param_key key, const sim_value *value)
{
    static movifb_job job;
    const sim_device *device = options.device;
    movifb_result result =
        keypad_write(device->parameters, &job, key, value, MOVIFB_WRITE_VOLATILE);
    while (result == MOVIFB_PENDING) {
        uint32_t idle_us = device->poll();
        result = movifb_job_poll(&job, movifb_posix_now_us(NULL), &idle_us);
        if (result == MOVIFB_PENDING && !wait_for(idle_us)) {
            return MOVIFB_ERR_INTERNAL;
        }
    }
    return result;
}

static bool apply_setting(const setting *wanted)
{
    sim_value value;
    const char *problem =
        keypad_parse(options.device->parameters, wanted->key, wanted->value, &value);
    if (problem == NULL) {
        movifb_result result = write_volatile(wanted->key, &value);
        problem = result == MOVIFB_OK ? NULL : keypad_refusal(result);
    }
    if (problem != NULL) {
        log_event("--set %s=%s: %s", key_text(wanted->key), wanted->value, problem);
    }
    return problem == NULL;
}

static int start_device(void)
{
    const sim_device *device = options.device;
    if (options.state != NULL && !state_open(options.state)) {
        return EXIT_FAILURE;
    }
    int status = device->init(&options, &loop);
    for (size_t i = 0; status == EXIT_SUCCESS && i < options.setting_count; i++) {
        status = apply_setting(&options.settings[i]) ? EXIT_SUCCESS : EXIT_USAGE;
    }
    if (status == EXIT_SUCCESS && device->on_started != NULL) {
        device->on_started();
    }
    return status;
}

static void write_to_stdout(void *user, const char *chars, size_t count)
{
    (void)user;
    (void)fwrite(chars, 1, count, stdout);
}

static int print_description(void)
{
    const sim_device *device = options.device;
    const movifb_writer writer = {.write = write_to_stdout};
    device->poll();
    movifb_result result =
        options.prints_list ? device->list_parameters(&writer) : device->describe(&writer);
    if (result != MOVIFB_OK) {
        log_event("cannot describe the device: %s", movifb_result_text(result));
        return EXIT_FAILURE;
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_event("cannot write to standard output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}

static bool finish_starting(void)
{
    const sim_device *device = options.device;
    for (;;) {
        uint32_t idle_us = device->poll();
        if (stopping || device->is_busy == NULL || !device->is_busy()) {
            return true;
        }
        if (!wait_for(idle_us)) {
            return false;
        }
    }
}

static bool serves_page(void)
{
    return (options.given & OPTION_WEB) && !options.prints_description;
}

static int run(void)
{
    const sim_device *device = options.device;
    text place = {0};
    text url = {0};
    trace_enable((options.given & OPTION_TRACE) != 0);
    if (!finish_starting() || !device->bus->open(&options, &loop, &place) ||
        (serves_page() && !web_open(&loop, place.chars, &url))) {
        return EXIT_FAILURE;
    }
    console_open(device, &loop);
    printf("ready %s\n", place.chars);
    if (serves_page()) {
        printf("web %s\n", url.chars);
    }
    (void)fflush(stdout);
    while (!stopping) {
        if (!wait_for(device->poll())) {
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    fill_standard_descriptors();
    options_parse(&options, argc, argv);
    int status = serves_page() ? web_prepare(&options) : EXIT_SUCCESS;
    if (status == EXIT_SUCCESS) {
        status = catch_signals() ? start_device() : EXIT_FAILURE;
    }
    if (status == EXIT_SUCCESS) {
        status = options.prints_description ? print_description() : run();
    }
    transport_close();
    return pcap_close() ? status : EXIT_FAILURE;
}
