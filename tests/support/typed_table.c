#include "typed_table.h"

#include <string.h>

#define FIELD(type, member) MOVIFB_FIELD(type, typed_values, member)
#define TEXTS(list)         .texts = (list), .text_count = MOVIFB_COUNT(list)

enum {
    W = MOVIFB_WRITABLE,
    S = MOVIFB_SETTING,
    I = MOVIFB_NEEDS_INHIBIT,
    M = MOVIFB_MAPPABLE
};

static const movifb_text stops[] = {{1, "Ramp"}, {0, "Coast"}, {3, "Quick stop at the limit"}};
static const movifb_text options[] = {{0, "Fan"}, {9, "Brake 90 \302\260C"}};
static const movifb_text sides[] = {{-1, "Left"}, {1, "Right"}};
static const int16_t presets[] = {100, -200, 300};

static const movifb_param entries[] = {
    {TYPED_GAIN, FIELD(MOVIFB_FLOAT, gain), .flags = S | M, .quantity = MOVIFB_RPM, .name = "Gain",
     MOVIFB_DETAILS(.real = {-10.0F, 2000.0F, 1.5F})},
    {TYPED_OFFSET, FIELD(MOVIFB_FLOAT, offset), .flags = W, .name = "Offset"},
    {TYPED_POSITION, FIELD(MOVIFB_I64, position), .flags = S | I | M, .name = "Position",
     MOVIFB_DETAILS(.wide = {-5000000000000, 5000000000000, -2})},
    {TYPED_ENERGY, FIELD(MOVIFB_U64, energy), .flags = W | M, .name = "Energy"},
    {TYPED_REVERSE, FIELD(MOVIFB_BOOL, reverse), .flags = S | I | M, .name = "Reverse"},
    {TYPED_STOP, FIELD(MOVIFB_U8, stop), .flags = S | M, .initial = 1, .name = "Stop",
     MOVIFB_DETAILS(TEXTS(stops))},
    {TYPED_OPTIONS, FIELD(MOVIFB_U16, options), .flags = S, .name = "Options",
     MOVIFB_DETAILS(.names_bits = true, TEXTS(options))},
    {TYPED_SIDE, FIELD(MOVIFB_I8, side), .flags = W, .initial = 1, .name = "Side",
     MOVIFB_DETAILS(TEXTS(sides))},
    {TYPED_ADDRESS, FIELD(MOVIFB_U8, address), .flags = S, .minimum = 1, .maximum = 127,
     .initial = 8, .name = "Address", MOVIFB_DETAILS(.survives_reset = true)},
    {TYPED_RAMP, FIELD(MOVIFB_U16, ramp), .flags = S, .quantity = MOVIFB_SECONDS, .exponent = -2,
     .maximum = 1000, .initial = 100, .name = "Ramp"},
    {TYPED_TAG, FIELD(MOVIFB_STRING, tag[0]), .flags = S | I, .name = "Tag",
     MOVIFB_DETAILS(.count = 12, .initial = "Pump")},
    {TYPED_CODE, FIELD(MOVIFB_STRING, code[0]), .flags = W | M, .name = "Code",
     MOVIFB_DETAILS(.count = 4)},
    {TYPED_MODEL, .type = MOVIFB_STRING, .flags = MOVIFB_CONSTANT, .name = "Model",
     MOVIFB_DETAILS(.count = 12, .initial = "EX100 Drive")},
    {TYPED_PRESETS, FIELD(MOVIFB_I16, presets[0]), .flags = S | I | M, .minimum = -1000,
     .maximum = 1000, .name = "Presets", MOVIFB_DETAILS(.count = 3, .initial = presets)},
    {TYPED_TRIMS, FIELD(MOVIFB_I8, trims[0]), .flags = S, .minimum = -100, .maximum = 100,
     .name = "Trims", MOVIFB_DETAILS(.count = 3)},
    {TYPED_CURVE, FIELD(MOVIFB_FLOAT, curve[0]), .flags = S, .quantity = MOVIFB_PERCENT,
     .name = "Curve", MOVIFB_DETAILS(.count = 2, .real = {0.0F, 100.0F, 50.0F})},
    {TYPED_COUNTERS, FIELD(MOVIFB_U64, counters[0]), .flags = S, MOVIFB_DETAILS(.count = 2)},
    {TYPED_SERIAL, .type = MOVIFB_U64, .flags = MOVIFB_CONSTANT | M, .name = "Serial",
     MOVIFB_DETAILS(.wide = {.initial = 0x0102030405060708})},
    {TYPED_UNLOCK, FIELD(MOVIFB_BOOL, unlock), .flags = W | MOVIFB_WRITE_ONLY, .initial = 1,
     .name = "Unlock"},
    {TYPED_SAVE, .type = MOVIFB_U8, .flags = W, .name = "Save",
     MOVIFB_DETAILS(.command = MOVIFB_SAVE_ALL)},
    {TYPED_RESET, .type = MOVIFB_U8, .flags = W, .name = "Reset",
     MOVIFB_DETAILS(.command = MOVIFB_FACTORY_RESET)},
    {TYPED_FAULTS, FIELD(MOVIFB_U16, faults[0]), .flags = M, .name = "Faults",
     MOVIFB_DETAILS(.count = 3)},
    {TYPED_NEIGHBOUR, FIELD(MOVIFB_U16, neighbour), .flags = W, .name = "Neighbour"},
};

/* --- Storage */

static typed_cell *find_cell(typed_table *table, uint16_t index, uint8_t subindex)
{
    for (size_t i = 0; i < table->cell_count; i++) {
        if (table->cells[i].index == index && table->cells[i].subindex == subindex) {
            return &table->cells[i];
        }
    }
    return NULL;
}

typed_cell *typed_table_cell(typed_table *table, uint16_t index, uint8_t subindex)
{
    typed_cell *cell = find_cell(table, index, subindex);
    if (cell == NULL) {
        cell = &table->cells[table->cell_count++];
        *cell = (typed_cell){.index = index, .subindex = subindex};
    }
    return cell;
}

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    const typed_cell *cell = find_cell(user, index, subindex);
    *value = cell != NULL ? cell->number : 0;
    return cell != NULL;
}

static const void *load_data(void *user, uint16_t index, uint8_t subindex, size_t *length)
{
    const typed_cell *cell = find_cell(user, index, subindex);
    *length = cell != NULL ? cell->length : 0;
    return cell != NULL ? cell->bytes : NULL;
}

/* The narrow types of this table's arrays. */
static uint32_t number_at(const uint8_t *bytes, uint8_t type)
{
    int16_t word = 0;
    uint32_t bits = 0;
    if (type == MOVIFB_I8) {
        return (bytes[0] ^ 0x80U) - 0x80U;
    }
    if (type == MOVIFB_I16) {
        memcpy(&word, bytes, sizeof word);
        return (uint32_t)word;
    }
    memcpy(&bits, bytes, sizeof bits);
    return bits;
}

static void keep(typed_table *table, const movifb_access *access)
{
    if (access->data == NULL) {
        typed_table_cell(table, access->index, access->subindex)->number = access->value;
        return;
    }
    bool is_string = access->type == MOVIFB_STRING;
    size_t size = is_string ? access->length : MOVIFB_TYPE_BYTES(access->type);
    for (size_t i = 0; i < (is_string ? 1 : access->length / size); i++) {
        const uint8_t *bytes = (const uint8_t *)access->data + i * size;
        typed_cell *cell = typed_table_cell(table, access->index, (uint8_t)(access->subindex + i));
        memcpy(cell->bytes, bytes, size);
        cell->length = (uint8_t)size;
        cell->number = is_string ? 0 : number_at(bytes, access->type);
    }
}

static bool takes(typed_table *table, const movifb_access *access)
{
    table->stores++;
    table->held = *access;
    return table->store_result == MOVIFB_OK || table->store_result == MOVIFB_PENDING;
}

static movifb_result store(void *user, const movifb_access *access)
{
    typed_table *table = user;
    if (takes(table, access)) {
        keep(table, access);
    }
    return table->store_result;
}

static void keep_settings(typed_table *table)
{
    for (size_t i = 0; i < MOVIFB_COUNT(entries); i++) {
        for (uint8_t element = 0; (entries[i].flags & MOVIFB_STORED) &&
                                  movifb_params_find(&table->params, entries[i].index, element);
             element++) {
            movifb_access read = {
                .index = entries[i].index, .subindex = element, .service = MOVIFB_READ};
            movifb_params_access(&table->params, &read);
            keep(table, &read);
        }
    }
}

static void forget_settings(typed_table *table)
{
    const typed_cell *survivor = find_cell(table, TYPED_ADDRESS, 0);
    table->cell_count = 0;
    if (survivor != NULL) {
        table->cells[table->cell_count++] = *survivor;
    }
}

static movifb_result store_all(void *user, const movifb_access *access)
{
    typed_table *table = user;
    if (takes(table, access)) {
        (access->service == MOVIFB_SAVE_ALL ? keep_settings : forget_settings)(table);
    }
    return table->store_result;
}

/* --- Guards */

static bool is_inhibited(void *user)
{
    return ((const typed_table *)user)->is_inhibited;
}

static movifb_result check(void *user, const movifb_access *access)
{
    if (((const typed_table *)user)->is_locked) {
        return MOVIFB_ERR_LOCKED;
    }
    return access->index == TYPED_PRESETS && access->value == 13 ? MOVIFB_ERR_INVALID_VALUE
                                                                 : MOVIFB_OK;
}

static void changed(void *user, const movifb_access *access)
{
    (void)access;
    ((typed_table *)user)->changes++;
}

movifb_result typed_table_init(typed_table *table)
{
    memset(table, 0, sizeof *table);
    table->storage = (movifb_storage){.user = table,
                                      .load = load,
                                      .store = store,
                                      .load_data = load_data,
                                      .store_all = store_all};
    table->params = (movifb_params){.entries = entries,
                                    .count = MOVIFB_COUNT(entries),
                                    .values = &table->values,
                                    .storage = &table->storage,
                                    .user = table,
                                    .is_inhibited = is_inhibited,
                                    .check = check,
                                    .changed = changed,
                                    .types = &movifb_all_types};
    table->is_inhibited = true;
    table->values.faults[0] = 9;
    table->values.faults[1] = 7;
    return movifb_params_load(&table->params);
}
