#include "flash_mount.h"

#include "blocks.h"
#include "flash_records.h"
#include "values.h"

typedef struct half_survey {
    uint32_t start, generation;
    unsigned good_headers;
    bool is_foreign, is_obsolete, has_erased_mark;
    bool was_finished; /* something is where the second header goes */
} half_survey;

static void take_at(flash_reader *reader, uint32_t address, uint8_t *bytes, size_t count)
{
    reader->at = address;
    reader->crc = 0;
    movifb_flash_take(reader, bytes, count);
}

static bool is_erased(flash_reader *reader, uint32_t from, uint32_t end)
{
    uint8_t bytes[FLASH_HEADER_BYTES];
    bool is_blank = true;
    for (; is_blank && from < end; from += sizeof bytes) {
        size_t count = end - from < sizeof bytes ? (size_t)(end - from) : sizeof bytes;
        take_at(reader, from, bytes, count);
        is_blank = movifb_flash_is_erased(bytes, count);
    }
    return is_blank;
}

static half_survey survey(flash_reader *reader, uint32_t start)
{
    const movifb_flash *flash = reader->flash;
    half_survey half = {.start = start};
    uint8_t bytes[FLASH_HEADER_BYTES];
    for (uint32_t copy = 0; copy < 2; copy++) {
        take_at(reader, start + copy * flash_header_bytes(flash), bytes, sizeof bytes);
        flash_header_state state = movifb_flash_get_header(bytes, flash, &half.generation);
        half.good_headers += state == HEADER_GOOD;
        half.is_foreign |= state == HEADER_FOREIGN;
    }
    half.was_finished = !movifb_flash_is_erased(bytes, sizeof bytes);
    take_at(reader, start + flash_mark_offset(flash), bytes, FLASH_MARK_BYTES);
    half.is_obsolete = movifb_equal(bytes, FLASH_MARK, FLASH_MARK_BYTES);
    half.has_erased_mark = is_erased(reader, start + flash_mark_offset(flash),
                                     movifb_flash_empty_half(flash, start, 0).next_record);
    return half;
}

static bool is_live(const half_survey *half)
{
    return half->good_headers != 0 && !half->is_obsolete;
}

/* A live half comes first, then an obsolete one; and of two alike, the newer. */
static bool comes_before(const half_survey *one, const half_survey *other)
{
    if (is_live(one) != is_live(other)) {
        return is_live(one);
    }
    uint32_t lead = one->generation - other->generation; /* generations wrap */
    return lead != 0 && lead <= INT32_MAX;
}

/* A damaged mark may have said that the other half, whose headers are gone, was the newer one. */
static bool may_be_obsolete(const half_survey *half, const half_survey *other)
{
    return !half->has_erased_mark && other->good_headers == 0 && other->was_finished;
}

static void lose_all(movifb_flash_store *store)
{
    movifb_flash_images_clear(&store->images, ENTRY_LOST);
    store->condition = MOVIFB_FLASH_DAMAGED;
    store->needs_rewrite = true;
}

static bool has_seal_at(flash_reader *reader, uint32_t address, flash_label *label)
{
    uint8_t bytes[FLASH_SEAL_BYTES];
    take_at(reader, address, bytes, sizeof bytes);
    return movifb_flash_get_seal(bytes, label);
}

static uint32_t longest_item(const movifb_flash_images *images)
{
    uint32_t longest = 0;
    for (size_t i = 0; i < movifb_flash_item_count(images); i++) {
        uint32_t bytes = movifb_flash_item(images, images->stored, i).longest;
        longest = bytes > longest ? bytes : longest;
    }
    return longest;
}

/* Neither the next record nor its seal is good. That is the end, unless something shows that both
 * have been destroyed: any value may then have had a newer one. */
static bool ends_here(const movifb_flash_store *store, flash_reader *reader)
{
    const movifb_flash_half *half = &store->live;
    uint32_t seal_bytes = flash_seal_bytes(reader->flash);
    if (!movifb_flash_has_room(reader->flash, half, 0)) {
        return true;
    }
    bool has_more = !is_erased(reader, half->next_record, half->next_record + FLASH_LABEL_BYTES) &&
                    !is_erased(reader, half->next_seal, half->next_seal + FLASH_SEAL_BYTES);
    /* Only as far as no record that was cut can reach, whose data might look like a seal. */
    uint32_t reach =
        half->next_record + flash_record_bytes(reader->flash, longest_item(&store->images));
    uint32_t seal = half->next_seal;
    do {
        flash_label label;
        seal -= seal_bytes;
        has_more = has_more || has_seal_at(reader, seal, &label);
    } while (seal >= reach + seal_bytes);
    return !has_more;
}

/* False at the end of the records. */
static bool read_record(movifb_flash_store *store, flash_reader *reader)
{
    const movifb_flash *flash = reader->flash;
    movifb_flash_half *half = &store->live;
    flash_label sealed;
    bool is_sealed = has_seal_at(reader, half->next_seal, &sealed) &&
                     movifb_flash_has_room(flash, half, sealed.length);
    uint8_t bytes[FLASH_LABEL_BYTES];
    take_at(reader, half->next_record, bytes, sizeof bytes);
    flash_label label = movifb_flash_get_label(bytes);
    if (!movifb_flash_is_erased(bytes, sizeof bytes) &&
        movifb_flash_has_room(flash, half, label.length) &&
        movifb_flash_take_record(reader, &store->images, &label)) {
        store->needs_rewrite |= !is_sealed;
        movifb_flash_advance(flash, half, label.length);
        return true;
    }
    if (is_sealed) {
        movifb_flash_lose_record(&store->images, &sealed);
        store->condition = MOVIFB_FLASH_DAMAGED;
        store->needs_rewrite = true;
        movifb_flash_advance(flash, half, sealed.length);
    } else if (!ends_here(store, reader)) {
        lose_all(store);
    }
    return is_sealed;
}

static void read_live_half(movifb_flash_store *store, flash_reader *reader)
{
    while (read_record(store, reader)) {
    }
    if (!is_erased(reader, store->live.next_record,
                   store->live.next_seal + flash_seal_bytes(reader->flash))) {
        store->needs_rewrite = true;
    }
}

/* Or it would come back when an update widens the limits again. Returns whether it has found any.
 */
static bool drop_refused_values(const movifb_param *param, uint8_t *field)
{
    bool has_dropped = false;
    for (unsigned element = 0; element < movifb_param_values(param); element++) {
        param_value value = movifb_value_at(param, field, element, movifb_param_value_bytes(param));
        if (movifb_value_check(param, &value) != MOVIFB_OK) {
            value = movifb_value_default(param, element);
            movifb_value_put(param, field, element, &value);
            has_dropped = true;
        }
    }
    return has_dropped;
}

static uint16_t count_lost(const movifb_flash_images *images)
{
    uint16_t count = 0;
    for (size_t i = 0; i < images->params->count; i++) {
        const movifb_param *param = &images->params->entries[i];
        uint8_t *state = flash_entry_state(images, images->stored, param);
        if (*state == ENTRY_LOST) {
            *state = ENTRY_ABSENT;
            count++;
        } else if (*state == ENTRY_PRESENT &&
                   drop_refused_values(param, images->stored + param->offset)) {
            count++;
        }
    }
    return count;
}

void movifb_flash_mount(movifb_flash_store *store)
{
    const movifb_flash *flash = store->images.config->flash;
    flash_reader reader = {.flash = flash};
    const half_survey low = survey(&reader, 0);
    const half_survey high = survey(&reader, flash_half_bytes(flash));
    /* On a new chip that is the high one, so that the first write goes to the low one. */
    const half_survey *first = comes_before(&low, &high) ? &low : &high;
    const half_survey *second = first == &low ? &high : &low;

    store->live = movifb_flash_empty_half(flash, first->start, first->generation);
    store->may_retire = first->has_erased_mark;
    store->needs_rewrite = !store->may_retire || first->good_headers != 2 || is_live(second);
    if (low.is_foreign || high.is_foreign) {
        store->condition = MOVIFB_FLASH_FOREIGN;
        store->needs_rewrite = true; /* or a factory reset would find nothing to do */
    } else if (is_live(first) && !may_be_obsolete(first, second)) {
        read_live_half(store, &reader);
    } else if (low.was_finished || high.was_finished || low.is_obsolete || high.is_obsolete) {
        lose_all(store);
    }
    if (reader.has_failed) {
        lose_all(store);
        store->condition = MOVIFB_FLASH_UNREADABLE;
    }
    store->lost_count = count_lost(&store->images);
    store->needs_rewrite |= store->lost_count != 0 || reader.has_skipped;
}
