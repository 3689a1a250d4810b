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

/* Returns the exit status. */
static int finish_starting(void)
{
    const station_phase goal = options.prints_description ? STATION_SETTLING : STATION_RUNNING;
    for (;;) {
        uint32_t idle_us = stations_poll();
        bool has_started = true;
        for (size_t i = 0; i < station_count(); i++) {
            if (station_at(i)->has_refused_setting) {
                return EXIT_USAGE;
            }
            has_started &= station_at(i)->phase >= goal;
        }
        if (has_started || stopping) {
            return EXIT_SUCCESS;
        }
        if (!wait_for(idle_us)) {
            return EXIT_FAILURE;
        }
    }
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
    void *instance = station_at(0)->instance;
    movifb_result result = options.prints_list ? device->list_parameters(instance, &writer)
                                               : device->describe(instance, &writer);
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
    if (!device->bus->open(&options, &loop, &place) ||
        (serves_page() && !web_open(&loop, place.chars, &url))) {
        return EXIT_FAILURE;
    }
    if (options.given & OPTION_IDENT) {
        log_event("the ident number is 0x%04X (%u in decimal)", options.ident, options.ident);
    }
    console_open(&loop);
    printf("ready %s\n", place.chars);
    if (serves_page()) {
        printf("web %s\n", url.chars);
    }
    (void)fflush(stdout);
    while (!stopping && !console_has_quit()) {
        if (!wait_for(stations_poll())) {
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
        status = catch_signals() ? stations_start(&options, &loop) : EXIT_FAILURE;
    }
    if (status == EXIT_SUCCESS) {
        status = finish_starting();
    }
    if (status == EXIT_SUCCESS) {
        status = options.prints_description ? print_description() : run();
    }
    transport_close();
    return pcap_close() ? status : EXIT_FAILURE;
}
