/* One program for all harnesses. It replays files; built by AFL++, it also fuzzes. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "courts.h"
#include "steps_text.h"

static const char usage[] =
    "usage: movifb-fuzz replay HARNESS FILE...   run inputs\n"
    "       movifb-fuzz corpus HARNESS FILE...   the same, and they must reach its goals\n"
    "       movifb-fuzz pack HARNESS FILE        write a .steps file as bytes\n"
    "       movifb-fuzz show HARNESS FILE        write bytes as a .steps file\n"
    "       movifb-fuzz afl HARNESS              under afl-fuzz\n";

typedef struct harness {
    const char *name;
    harness_function *run;
    unsigned goals;
    bool is_for_each_step;
} harness;

static const harness harnesses[] = {
    {"modbus_codec", fuzz_modbus_codec, PARSER_GOALS, true},
    {"fdl", fuzz_fdl, PARSER_GOALS, true},
    {"prm", fuzz_prm, PARSER_GOALS, true},
    {"cfg", fuzz_cfg, PARSER_GOALS, true},
    {"ds47", fuzz_ds47, PARSER_GOALS | GOAL_WRITTEN, true},
    {"sdo", fuzz_sdo, PARSER_GOALS, true},
    {"slcan", fuzz_slcan, PARSER_GOALS, false},
    {"state_file", fuzz_state_file, PARSER_GOALS, false},
    {"flash", fuzz_flash, PARSER_GOALS, false},
    {"modbus_server", fuzz_modbus_server, PARSER_GOALS, false},
    {"modbus_drive", fuzz_modbus_drive, DRIVE_GOALS, false},
    {"rtu_server", fuzz_rtu_server, PARSER_GOALS, false},
    {"rtu_drive", fuzz_rtu_drive, DRIVE_GOALS, false},
    {"rtu_tcp", fuzz_rtu_tcp, DRIVE_GOALS, false},
    {"dfe11b", fuzz_dfe11b, DRIVE_GOALS, false},
    {"dp_slave", fuzz_dp_slave, DPV1_GOALS, false},
    {"dfp21a", fuzz_dfp21a, DRIVE_GOALS, false},
    {"xfp11a", fuzz_xfp11a, DPV1_GOALS, false},
    {"profidrive_dp", fuzz_profidrive_dp, DPV1_GOALS, false},
    {"mw500", fuzz_mw500, DPV1_GOALS, false},
    {"canopen_node", fuzz_canopen_node, DRIVE_GOALS, false},
    {"cia402", fuzz_cia402, GOAL_REFUSED | GOAL_RUNNING | GOAL_TIMEOUT, false},
    {"canopen_services", fuzz_canopen_services, DRIVE_GOALS, false},
    {"ufo11a", fuzz_ufo11a, DRIVE_GOALS, false},
    {"typed_params", fuzz_typed_params, PARSER_GOALS | GOAL_WRITTEN | GOAL_SLOW, false},
};

static void run_exactly(const harness *chosen, span data)
{
    uint8_t *copy = exact_copy(data);
    chosen->run((span){copy, data.count});
    free(copy);
}

static void run(const harness *chosen, span input)
{
    if (!chosen->is_for_each_step) {
        run_exactly(chosen, input);
        return;
    }
    while (input.count != 0) {
        verb kind = SEND;
        run_exactly(chosen, take_step(&input, &kind));
    }
}

static span load(const char *path)
{
    static uint8_t input[1 << 16];
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        exit(2);
    }
    const char *suffix = strrchr(path, '.');
    size_t count = suffix != NULL && strcmp(suffix, ".steps") == 0
                       ? read_steps(file, input, sizeof input)
                       : fread(input, 1, sizeof input, file);
    (void)fclose(file);
    return (span){input, count};
}

static int replay(const harness *chosen, char **paths, unsigned goals)
{
    for (; *paths != NULL; paths++) {
        (void)fprintf(stderr, "%s\n", *paths);
        run(chosen, load(*paths));
    }
    if (courts_report_abstentions() && goals != 0) {
        (void)fputs("the judge must follow all of a corpus\n", stderr);
        return 1;
    }
    if ((goals & ~reached) != 0) {
        (void)fprintf(stderr, "the corpus misses the goals 0x%02X\n", goals & ~reached);
        return 1;
    }
    return 0;
}

#ifdef __AFL_FUZZ_TESTCASE_LEN
__AFL_FUZZ_INIT()

static int fuzz(const harness *chosen)
{
    __AFL_INIT();
    const uint8_t *bytes = __AFL_FUZZ_TESTCASE_BUF;
    while (__AFL_LOOP(10000)) {
        run(chosen, (span){bytes, __AFL_FUZZ_TESTCASE_LEN});
    }
    return 0;
}
#else
static int fuzz(const harness *chosen)
{
    (void)fprintf(stderr, "this build only replays: run ./dev fuzz 300 %s\n", chosen->name);
    return 2;
}
#endif

static int command(const char *name, const harness *chosen, char **paths)
{
    if (strcmp(name, "afl") == 0) {
        return fuzz(chosen);
    }
    if (*paths != NULL && (strcmp(name, "replay") == 0 || strcmp(name, "corpus") == 0)) {
        return replay(chosen, paths, strcmp(name, "corpus") == 0 ? chosen->goals : 0);
    }
    if (*paths != NULL && strcmp(name, "pack") == 0) {
        span input = load(*paths);
        return fwrite(input.bytes, 1, input.count, stdout) != input.count;
    }
    if (*paths != NULL && strcmp(name, "show") == 0) {
        print_steps(load(*paths));
        return 0;
    }
    (void)fputs(usage, stderr);
    return 2;
}

int main(int argc, char **argv)
{
    for (size_t i = 0; argc >= 3 && i < sizeof harnesses / sizeof *harnesses; i++) {
        if (strcmp(argv[2], harnesses[i].name) == 0) {
            return command(argv[1], &harnesses[i], argv + 3);
        }
    }
    (void)fputs(usage, stderr);
    return 2;
}
