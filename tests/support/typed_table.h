/* A table with a parameter of each kind, its guards, and storage in RAM. The fuzzer uses it too,
 * so it needs no cmocka. */
#ifndef MOVIFB_TEST_TYPED_TABLE_H
#define MOVIFB_TEST_TYPED_TABLE_H

#include "movifb/core/params.h"

/* S is a stored setting, W is only writable, I needs inhibit, and M is mappable. */
enum typed_index {
    TYPED_GAIN = 0x200,     /* float, -10 to 2000 rpm, default 1.5; S M */
    TYPED_OFFSET = 0x202,   /* float, any finite value; W */
    TYPED_POSITION = 0x210, /* I64, -5e12 to 5e12, default -2; S I M */
    TYPED_ENERGY = 0x214,   /* U64, any value; W M */
    TYPED_REVERSE = 0x220,  /* bool; S I M */
    TYPED_STOP = 0x221,     /* U8, one of 0, 1 and 3, default 1; S M */
    TYPED_OPTIONS = 0x222,  /* U16, bits 0 and 9; S */
    TYPED_SIDE = 0x223,     /* I8, -1 or 1, default 1; W */
    TYPED_ADDRESS = 0x224,  /* U8, 1 to 127, default 8, survives a factory reset; S */
    TYPED_RAMP = 0x225,     /* a plain U16, 0 to 1000 in 0.01 s, default 100; S */
    TYPED_TAG = 0x230,      /* 11 characters, default "Pump"; S I */
    TYPED_CODE = 0x238,     /* 3 characters, default ""; W M */
    TYPED_MODEL = 0x240,    /* the constant "EX100 Drive" */
    TYPED_PRESETS = 0x250,  /* I16[3], -1000 to 1000 but not 13, defaults 100, -200, 300; S I M */
    TYPED_TRIMS = 0x254,    /* I8[3], -100 to 100; S */
    TYPED_CURVE = 0x258,    /* float[2], 0 to 100, default 50; S */
    TYPED_COUNTERS = 0x260, /* U64[2]; S */
    TYPED_SERIAL = 0x270,   /* the constant U64 0x0102030405060708; M */
    TYPED_UNLOCK = 0x280,   /* bool, write-only, default true; W */
    TYPED_SAVE = 0x290,     /* U8, the command that saves all */
    TYPED_RESET = 0x291,    /* U8, the command for a factory reset */
    TYPED_FAULTS = 0x393,   /* 915: U16[3], read-only, holds 9, 7, 0; M */
    TYPED_NEIGHBOUR = 0x394 /* 916: a plain U16; W */
};

typedef struct typed_values {
    int64_t position;
    uint64_t energy, counters[2];
    float gain, offset, curve[2];
    uint16_t options, ramp, faults[3], neighbour;
    int16_t presets[3];
    int8_t side, trims[3];
    uint8_t stop, address;
    bool reverse, unlock;
    char tag[12], code[4];
} typed_values;

/* One stored value: a number, or else bytes. */
typedef struct typed_cell {
    uint16_t index;
    uint8_t subindex, length;
    uint32_t number;
    uint8_t bytes[12];
} typed_cell;

typedef struct typed_table {
    movifb_params params;
    movifb_storage storage;
    typed_values values;

    bool is_inhibited;          /* True at first. */
    bool is_locked;             /* `check` refuses everything. */
    movifb_result store_result; /* With OK or PENDING, storage takes the value at once. */
    movifb_access held;         /* What storage got last. */
    unsigned stores, changes;
    typed_cell cells[32];
    size_t cell_count;
} typed_table;

/* Starts with empty storage, and returns what movifb_params_load() does. */
movifb_result typed_table_init(typed_table *table);

/* The place of a value in storage, which is made if there is none. */
typed_cell *typed_table_cell(typed_table *table, uint16_t index, uint8_t subindex);

#endif
