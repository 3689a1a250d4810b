#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "explorer.h"

enum {
    EXIT_USAGE = 2
};

static const target *const targets[] = {&cia402_target,
                                        &canopen_target,
                                        &canopen_mapping_target,
                                        &canopen_sync_target,
                                        &canopen_services_target,
                                        &ufo11a_target,
                                        &profibus_target,
                                        &dfp21a_target,
                                        &xfp11a_target,
                                        &mw500_target,
                                        &mw500_profidrive_target,
                                        &modbus_target,
                                        &dfe11b_target,
                                        &sbus_target,
                                        &two_buses_target,
                                        &axis_modbus_target,
                                        &axis_canopen_target,
                                        &modbus_rtu_target,
                                        &modbus_rtu_length_target,
                                        &modbus_rtu_tcp_target};

static int usage(void)
{
    (void)fputs("usage: explorer list\n"
                "       explorer search TARGET EXTRA_DEPTH\n"
                "       explorer replay TARGET 'EVENT, EVENT, ...'\n",
                stderr);
    return EXIT_USAGE;
}

static int run(const char *command, const target *subject, const char *argument)
{
    if (strcmp(command, "replay") == 0) {
        return replay(subject, argument) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    char *end = NULL;
    long extra_depth = strtol(argument, &end, 10);
    if (strcmp(command, "search") != 0 || end == argument || *end != '\0') {
        return usage();
    }
    return explore(subject, (unsigned)(subject->depth + extra_depth)) == 0 ? EXIT_SUCCESS
                                                                           : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    /* Whole lines, so that those of several searches do not mix. */
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    bool lists = argc == 2 && strcmp(argv[1], "list") == 0;
    if (!lists && argc != 4) {
        return usage();
    }
    for (size_t i = 0; i < MOVIFB_COUNT(targets); i++) {
        if (lists) {
            puts(targets[i]->name);
        } else if (strcmp(argv[2], targets[i]->name) == 0) {
            return run(argv[1], targets[i], argv[3]);
        }
    }
    if (!lists) {
        (void)fprintf(stderr, "explorer: no target is named '%s'\n", argv[2]);
    }
    return lists ? EXIT_SUCCESS : EXIT_USAGE;
}
