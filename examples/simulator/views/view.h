/* What a device shows of itself at one moment, in terms that fit every bus and every drive. */
#ifndef MOVIFB_VIEWS_VIEW_H
#define MOVIFB_VIEWS_VIEW_H

#include <movifb/core/drive.h>
#include <movifb/core/led.h>

#include "log.h"

enum {
    VIEW_FACTS = 8,
    VIEW_LEDS = 6,
    VIEW_WORDS = 32,
    VIEW_UNITS = 17, /* a gateway, eight drives in its map, and eight that are not */
    WORD_BITS = 16
};

typedef enum view_health {
    HEALTH_IDLE,
    HEALTH_GOOD,
    HEALTH_WARNING,
    HEALTH_FAULT
} view_health;

typedef struct view_facts {
    struct view_fact {
        const char *name;
        char value[64];
    } items[VIEW_FACTS];
    size_t count;
} view_facts;

typedef struct view_counter {
    const char *name;
    uint32_t value;
    bool counts_errors;
} view_counter;

typedef struct view_led {
    const char *name, *colour;
    movifb_led state;
} view_led;

typedef struct view_word {
    const char *name;
    uint16_t value;
    const char *const *bit_names; /* NULL, or WORD_BITS of them with NULL for a bit without use */
    char reading[40];             /* what the value means, or empty */
} view_word;

typedef struct view_words {
    view_word items[VIEW_WORDS];
    size_t count;
} view_words;

/* A drive, or the gateway itself. */
typedef struct view_unit {
    const char *name, *state;
    view_health health;
    uint8_t address; /* on the SBus; 0 for the device itself */
    uint16_t fault;
    bool is_virtual, is_offline, has_motor;
    bool is_local, is_blocked; /* as in its motor's local control */
    double setpoint_rpm, speed_rpm, limit_rpm;
    bool has_position;
    int32_t position;
    view_words outputs, inputs;
    /* Its parameters: the card's, which hide those of the drive. Either may be NULL. */
    const movifb_params *card_params, *drive_params;
    const movifb_drive *keypad; /* reads them at once, or is NULL if they are across the SBus */
} view_unit;

/* A run of indexes that are best not shown as bare decimal numbers. */
typedef struct view_format {
    uint16_t first, last;
    const char *name;         /* as in the JSON API; NULL ends a list */
    const movifb_text *texts; /* for values that the parameter's own table leaves unnamed */
    size_t text_count;
    bool has_only_texts; /* no other value may be written */
} view_format;

#define VIEW_FORMAT(from, to, kind)                                                                \
    {                                                                                              \
        .first = (from), .last = (to), .name = (kind)                                              \
    }

/* They name every value that may be written. */
#define VIEW_CHOICES(from, to, list)                                                               \
    {                                                                                              \
        (from), (to), "decimal", (list), MOVIFB_COUNT(list), true                                  \
    }

/* They name some of them. */
#define VIEW_NAMED(from, to, list)                                                                 \
    {                                                                                              \
        (from), (to), "decimal", (list), MOVIFB_COUNT(list), false                                 \
    }

typedef struct sim_view {
    view_facts identity, bus;
    const char *bus_state;
    view_health bus_health;
    view_led leds[VIEW_LEDS];          /* up to the first without a name */
    view_counter counters[VIEW_FACTS]; /* the same */
    view_unit units[VIEW_UNITS];
    size_t unit_count;
    const view_format *formats;
    bool numbers_are_indexes; /* as with WEG, whose P0100 has the index 100 */
} sim_view;

PRINTF_LIKE(3) void view_fact(view_facts *facts, const char *name, const char *format, ...);

view_unit *view_add_unit(sim_view *view, const char *name, uint8_t address);

view_word *view_add_word(view_words *words, const char *name, uint16_t value);

PRINTF_LIKE(2) void view_reading(view_word *word, const char *format, ...);

/* Leaves of a view what a dark device shows. */
void view_without_power(sim_view *view);

/* A parameter's value, or 0 if it cannot be read at once. */
uint32_t view_peek(const movifb_drive *drive, uint16_t index);

#endif
