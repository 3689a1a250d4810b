#include "profile_table.h"

#include "ds47_parts.h"
#include "fault_buffer.h"
#include "signals.h"

#define WORD(number, member, title)                                                                \
    {                                                                                              \
        .index = (number), MOVIFB_FIELD(MOVIFB_U16, movifb_profidrive_params, member),             \
        .name = (title)                                                                            \
    }

#define ARRAY(number, member, shape, title)                                                        \
    {                                                                                              \
        .index = (number), MOVIFB_FIELD(MOVIFB_U16, movifb_profidrive_params, member),             \
        .name = (title), .details = &(shape)                                                       \
    }

/* It reads as 0, and profile_params.c acts on a write. */
#define COMMAND(number, title)                                                                     \
    {                                                                                              \
        .index = (number), MOVIFB_FIELD(MOVIFB_U16, movifb_profidrive_params, command),            \
        .flags = MOVIFB_WRITABLE, .maximum = 1, .name = (title)                                    \
    }

/* profile_params.c works out its elements. */
#define LIST(number)                                                                               \
    {                                                                                              \
        .index = (number), .type = MOVIFB_U16, .flags = MOVIFB_CONSTANT, .name = "Parameter list", \
        .details = &list                                                                           \
    }

static const uint8_t profile_3_version_4_1[] = {3, 41};

static const movifb_details signals = {.count = MOST_TELEGRAM_WORDS};
static const movifb_details faults = {.count = 8 * FAULTS_IN_SITUATION};
static const movifb_details unit = {.count = 6};
static const movifb_details profile = {.count = 2, .initial = profile_3_version_4_1};
static const movifb_details access_limits = {.count = 3};
static const movifb_details drive_object = {.count = 8};
static const movifb_details list = {.count = NUMBERS_IN_LIST + 1};
static const movifb_details speeds = {.real = {.minimum = 1, .maximum = 65535, .initial = 1500}};

static const movifb_param entries[] = {
    ARRAY(915, output_signals[0], signals, "Output signals"),
    ARRAY(916, input_signals[0], signals, "Input signals"),
    WORD(918, address, "Station address"),
    WORD(922, telegram, "Telegram"),
    {.index = P_MAY_CHANGE,
     MOVIFB_FIELD(MOVIFB_U16, movifb_profidrive_params, may_change),
     .flags = MOVIFB_WRITABLE,
     .maximum = 1,
     .initial = 1,
     .name = "Permit changes"},
    {.index = 930,
     .type = MOVIFB_U16,
     .flags = MOVIFB_CONSTANT,
     .initial = 1,
     .name = "Operating mode"},
    WORD(944, faults.changes, "Fault changes"),
    ARRAY(945, faults.numbers[0], faults, "Fault codes"),
    ARRAY(947, faults.numbers[0], faults, "Fault numbers"),
    {.index = P_SITUATIONS,
     MOVIFB_FIELD(MOVIFB_U16, movifb_profidrive_params, faults.situations),
     .flags = MOVIFB_WRITABLE,
     .name = "Fault situations"},
    WORD(953, warning, "Warning"),
    WORD(963, rate, "Bus rate"),
    ARRAY(964, unit[0], unit, "Drive unit"),
    {.index = P_PROFILE,
     .type = MOVIFB_U8,
     .flags = MOVIFB_CONSTANT,
     .name = "Profile",
     .details = &profile},
    WORD(967, control, "STW1"),
    WORD(968, status, "ZSW1"),
    COMMAND(P_FACTORY_SETTINGS, "Factory settings"),
    COMMAND(P_STORE_AXIS, "Store axis"),
    ARRAY(974, access_limits[0], access_limits, "Access limits"),
    ARRAY(975, drive_object[0], drive_object, "Drive object"),
    COMMAND(P_STORE_UNIT, "Store unit"),
    LIST(980),
    LIST(981),
    LIST(982),
    LIST(983),
    LIST(984),
    LIST(985),
    LIST(986),
    LIST(987),
    LIST(988),
    LIST(989),
    {.index = P_REFERENCE_SPEED,
     MOVIFB_FIELD(MOVIFB_FLOAT, movifb_profidrive_params, reference_rpm),
     .flags = MOVIFB_WRITABLE,
     .quantity = MOVIFB_RPM,
     .name = "Reference speed",
     .details = &speeds},
};

void movifb_profile_table_init(movifb_profidrive_params *params)
{
    params->table = (movifb_params){.entries = entries,
                                    .count = MOVIFB_COUNT(entries),
                                    .values = params,
                                    .types = &movifb_all_types};
    params->may_change = 1;
}
