/* A table with every type, its commands, the checks that name a flaw, and the parameter list. */
#include <string.h>

#include "rig.h"

static struct values {
    float gain;
    int64_t position;
    uint64_t energy;
    bool reverse;
    uint8_t stop, options, address;
    int16_t presets[2];
    char tag[6];
} values;

#define SETTING(type, member) MOVIFB_FIELD(type, struct values, member), .flags = MOVIFB_SETTING

static const movifb_text names[] = {{.value = 0, .text = "Coast"}, {.value = 2, .text = "Ramp"}};
static const int16_t presets[] = {100, -200};
static const movifb_details two_presets = {.count = 2, .initial = presets};

static const movifb_param entries[] = {
    {0x200, SETTING(MOVIFB_FLOAT, gain), .name = "Gain",
     MOVIFB_DETAILS(.real = {.minimum = -1.0F, .maximum = 2.0F, .initial = 1.5F})},
    {0x210, SETTING(MOVIFB_I64, position),
     MOVIFB_DETAILS(.wide = {.minimum = -9, .maximum = 9, .initial = -2})},
    {0x214, SETTING(MOVIFB_U64, energy)},
    {0x220, SETTING(MOVIFB_BOOL, reverse)},
    {0x221, SETTING(MOVIFB_U8, stop), MOVIFB_DETAILS(.texts = names, .text_count = 2)},
    {0x222, SETTING(MOVIFB_U8, options),
     MOVIFB_DETAILS(.names_bits = true, .texts = names, .text_count = 2)},
    {0x223, SETTING(MOVIFB_U8, address), MOVIFB_DETAILS(.survives_reset = true)},
    {0x230, SETTING(MOVIFB_STRING, tag[0]), MOVIFB_DETAILS(.count = 6, .initial = "Pump")},
    {0x240, SETTING(MOVIFB_I16, presets[0]), .name = "Presets", .details = &two_presets},
    {0x241, .type = MOVIFB_U8, .flags = MOVIFB_WRITABLE,
     MOVIFB_DETAILS(.command = MOVIFB_FACTORY_RESET)},
};

static unsigned stores;
static uint8_t stored_service;

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user;
    *value = 7;
    return index == 0x240 && subindex == 0;
}

static const void *load_data(void *user, uint16_t index, uint8_t subindex, size_t *length)
{
    (void)user;
    *length = 3;
    return index == 0x230 && subindex == 0 ? "Fan" : NULL;
}

static movifb_result store(void *user, const movifb_access *access)
{
    (void)user;
    stores++;
    stored_service = access->service;
    return MOVIFB_OK;
}

static const movifb_storage storage = {
    .load = load, .store = store, .load_data = load_data, .store_all = store};
static movifb_params params = {.entries = entries,
                               .count = MOVIFB_COUNT(entries),
                               .values = &values,
                               .storage = &storage,
                               .types = &movifb_all_types};
static movifb_drive drive;

static movifb_result run(uint8_t service, uint16_t index, uint32_t value)
{
    movifb_access access = {.index = index, .service = service, .value = value};
    return movifb_drive_access(&drive, &access);
}

static void loads_each_type(void)
{
    const movifb_float_range *real = &entries[0].details->real;
    const movifb_wide_range *wide = &entries[1].details->wide;
    CHECK(MOVIFB_FITS_KIND_(MOVIFB_FLOAT, values.gain));
    CHECK_OK(movifb_params_load(&params));
    CHECK(values.gain == real->initial && values.position == wide->initial);
    CHECK(values.presets[0] == 7 && values.presets[1] == -200 && strcmp(values.tag, "Fan") == 0);
    CHECK(run(MOVIFB_WRITE, 0x200, 0x7FC00000) == MOVIFB_ERR_INVALID_VALUE);
    CHECK(run(MOVIFB_WRITE, 0x221, 1) == MOVIFB_ERR_INVALID_VALUE);
    CHECK_OK(run(MOVIFB_WRITE, 0x222, 5));
}

static void carries_a_string_as_data(void)
{
    static movifb_job job;
    movifb_access write = {.index = 0x230, .service = MOVIFB_WRITE, .data = "Mixer", .length = 5};
    movifb_access read = {.index = 0x230, .service = MOVIFB_READ};
    CHECK_OK(movifb_drive_access(&drive, &write));
    CHECK_OK(movifb_job_start(&job, &drive, &read, 0));
    CHECK_BYTES(job.data, job.length, "4D 69 78 65 72");
}

static void saves_and_resets(void)
{
    stores = 0;
    drive.volatile_writes = true;
    CHECK_OK(run(MOVIFB_WRITE, 0x223, 9));
    CHECK(stores == 0);
    CHECK_OK(run(MOVIFB_SAVE_ALL, 0, 0));
    CHECK(stores == 1 && stored_service == MOVIFB_SAVE_ALL);
    CHECK_OK(run(MOVIFB_WRITE, 0x241, 1));
    CHECK(stored_service == MOVIFB_FACTORY_RESET);
    CHECK(values.address == 9 && strcmp(values.tag, "Pump") == 0);
}

static uint16_t words[2];
static movifb_canopen_pdo pdos[1];
static movifb_canopen_node node;
static movifb_canopen_node_config canopen = {.node_id = 8,
                                             .params_offset = 0x2000,
                                             .port = &rig_port,
                                             .drive = &drive,
                                             .words = words,
                                             .pdos = pdos};
static movifb_modbus_drive_config modbus = {.drive = &drive, .moved_params_address = 5000};

static void lists_the_parameters(void)
{
    const movifb_param_list_buses buses = {
        .modbus = &modbus, .canopen = &canopen, .has_ds47 = true, .has_movilink = true};
    CHECK_OK(movifb_write_param_list(&params, &buses, &rig_writer));
    CHECK(strstr(rig.text, "\"Gain\"") != NULL && strstr(rig.text, "5000 to 5001") != NULL);
}

static void names_the_entry_at_fault(void)
{
    static const movifb_param hot = {5, 1, MOVIFB_I8, .name = "Heat sink \302\260C"};
    movifb_flaw flaw = {0};
    const movifb_eds_info info = {.vendor = "Acme", .flaw = &flaw};
    modbus.moved_params_address = 0xFFFF;
    CHECK(movifb_modbus_drive_find_flaw(&modbus, &flaw) && flaw.index == 0x240);
    canopen.inputs_index = 0x2221;
    canopen.input_words = 1;
    CHECK(movifb_canopen_node_init(&node, &canopen) == MOVIFB_ERR_MAPPING);
    CHECK(movifb_canopen_node_find_flaw(&canopen, &flaw) && flaw.index == 0x221);
    params.types = NULL;
    CHECK(movifb_params_find_flaw(&params, &flaw));
    CHECK(strcmp(flaw.name, "Gain") == 0 && flaw.cause != NULL);
    params.entries = &hot;
    params.count = 1;
    CHECK_OK(movifb_canopen_node_init(&node, &canopen));
    /* A later release may find a way to write such a name. */
    movifb_result result = movifb_canopen_write_eds(&node, &info, &rig_writer);
    CHECK(result == MOVIFB_OK || (flaw.index == 5 && flaw.subindex == 1));
}

int main(void)
{
    rig_reset();
    drive = rig_drive;
    drive.params = &params;
    loads_each_type();
    carries_a_string_as_data();
    saves_and_resets();
    lists_the_parameters();
    names_the_entry_at_fault();
    return verdict();
}
