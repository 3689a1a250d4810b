#include "flash_writer.h"

#include <string.h>

#include "blocks.h"
#include "bytes.h"
#include "flash_images.h"
#include "flash_io.h"

enum {
    /* On a chip that can be waited for, a poll does no more, so that process data keep flowing. */
    OPERATIONS_PER_POLL = 8
};

static flash_item item_of(const movifb_flash_store *store)
{
    return movifb_flash_item(&store->images, store->images.next, store->writer.item);
}

/* --- The bytes of each step */

static uint8_t data_byte(const flash_item *item, uint32_t position)
{
    uint32_t within = position % item->number_bytes;
    return item
        ->bytes[host_is_little_endian() ? position
                                        : position - within + (item->number_bytes - 1 - within)];
}

static uint8_t record_byte(const flash_item *item, uint32_t crc, uint32_t position)
{
    if (position < FLASH_LABEL_BYTES) {
        uint8_t label[FLASH_LABEL_BYTES];
        movifb_flash_put_label(label, &item->label);
        return label[position];
    }
    position -= FLASH_LABEL_BYTES;
    if (position < item->label.length) {
        return data_byte(item, position);
    }
    position -= item->label.length;
    return (uint8_t)(position < FLASH_CRC_BYTES ? crc >> 8 * position : (uint32_t)FLASH_ERASED);
}

static uint32_t crc_of_record(const flash_item *item)
{
    uint32_t crc = 0;
    for (uint32_t i = 0; i < (uint32_t)FLASH_LABEL_BYTES + item->label.length; i++) {
        uint8_t byte = record_byte(item, 0, i);
        crc = movifb_crc32(crc, &byte, 1);
    }
    return crc;
}

static void fill_chunk(movifb_flash_store *store, uint32_t count)
{
    movifb_flash_writer *writer = &store->writer;
    flash_item item = {0};
    uint8_t small[FLASH_HEADER_BYTES];
    memset(small, FLASH_ERASED, sizeof small);
    if (writer->step == STEP_RECORD || writer->step == STEP_SEAL) {
        item = item_of(store);
        movifb_flash_put_seal(small, &item.label);
    } else if (writer->step == STEP_HEADER || writer->step == STEP_HEADER_AGAIN) {
        movifb_flash_put_header(small, writer->io.flash, writer->half.generation);
    } else if (writer->step == STEP_MARK) {
        movifb_copy(small, FLASH_MARK, FLASH_MARK_BYTES);
    }
    for (uint32_t i = 0, position = writer->io.at - writer->start; i < count; i++, position++) {
        uint8_t byte = position < sizeof small ? small[position] : (uint8_t)FLASH_ERASED;
        flash_chunk(&writer->io)[i] =
            writer->step == STEP_RECORD ? record_byte(&item, writer->record_crc, position) : byte;
    }
}

/* An EEPROM is erased by programming it. */
static void begin_operation(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    movifb_flash_io *io = &writer->io;
    if (writer->step == STEP_ERASE && io->flash->erase != NULL) {
        movifb_flash_io_begin(io, IO_ERASE, io->flash->erase_bytes);
        return;
    }
    uint32_t count = movifb_flash_chunk_bytes(io, writer->end);
    fill_chunk(store, count);
    movifb_flash_io_begin(io, writer->step == STEP_CHECK_ERASED ? IO_READ_BACK : IO_PROGRAM, count);
}

/* --- From step to step. Each returns MOVIFB_PENDING while there are more. */

static movifb_result enter(movifb_flash_writer *writer, uint8_t step, uint32_t start,
                           uint32_t bytes)
{
    writer->step = step;
    writer->start = writer->io.at = start;
    writer->end = start + bytes;
    return MOVIFB_PENDING;
}

static movifb_result succeed(movifb_flash_store *store)
{
    store->writer.step = STEP_IDLE;
    store->live = store->writer.half;
    store->may_retire |= store->writer.is_rewrite;
    if (flash_is_closed(store)) {
        store->condition = MOVIFB_FLASH_SOUND;
    }
    flash_swap_images(&store->images);
    return MOVIFB_OK;
}

static movifb_result enter_record(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    const flash_item item = item_of(store);
    writer->record_crc = crc_of_record(&item);
    return enter(writer, STEP_RECORD, writer->half.next_record,
                 flash_record_bytes(writer->io.flash, item.label.length));
}

static movifb_result enter_next_record_or_header(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    for (; writer->item < movifb_flash_item_count(&store->images); writer->item++) {
        if (item_of(store).is_present) {
            return enter_record(store);
        }
    }
    return enter(writer, STEP_HEADER, writer->half.start, flash_header_bytes(writer->io.flash));
}

/* Without the mark, damage to the new headers would bring the old values back. */
static movifb_result enter_mark(movifb_flash_store *store)
{
    const movifb_flash *flash = store->writer.io.flash;
    if (!store->may_retire && !flash_is_closed(store)) {
        return succeed(store);
    }
    return enter(&store->writer, STEP_MARK, store->live.start + flash_mark_offset(flash),
                 movifb_flash_padded(flash, FLASH_MARK_BYTES));
}

static movifb_result end_step(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    const movifb_flash *flash = writer->io.flash;
    switch (writer->step) {
    case STEP_ERASE:
        return enter(writer, STEP_CHECK_ERASED, writer->half.start,
                     flash->erase != NULL ? flash_half_bytes(flash) : 0);
    case STEP_CHECK_ERASED:
        return enter_next_record_or_header(store);
    case STEP_RECORD:
        return enter(writer, STEP_SEAL, writer->half.next_seal, flash_seal_bytes(flash));
    case STEP_SEAL:
        movifb_flash_advance(flash, &writer->half, item_of(store).label.length);
        writer->item++;
        return writer->is_rewrite ? enter_next_record_or_header(store) : succeed(store);
    case STEP_HEADER:
        store->needs_rewrite = false;
        return enter(writer, STEP_HEADER_AGAIN, writer->end, flash_header_bytes(flash));
    case STEP_HEADER_AGAIN:
        return enter_mark(store);
    default:
        return succeed(store);
    }
}

static movifb_result fail_step(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    store->needs_rewrite = true;
    if (writer->step == STEP_HEADER_AGAIN) {
        return enter_mark(store);
    }
    if (writer->step == (writer->is_rewrite ? STEP_MARK : STEP_SEAL)) {
        return succeed(store);
    }
    if (!writer->is_rewrite) {
        movifb_flash_begin_rewrite(store);
        return MOVIFB_PENDING;
    }
    writer->step = STEP_IDLE;
    return MOVIFB_ERR_NOT_STORED;
}

void movifb_flash_begin_append(movifb_flash_store *store, size_t item)
{
    store->writer.is_rewrite = false;
    store->writer.half = store->live;
    store->writer.item = item;
    enter_record(store);
}

void movifb_flash_begin_rewrite(movifb_flash_store *store)
{
    movifb_flash_writer *writer = &store->writer;
    const movifb_flash *flash = writer->io.flash;
    uint32_t start = flash_half_bytes(flash) - store->live.start;
    writer->is_rewrite = true;
    writer->half = movifb_flash_empty_half(flash, start, store->live.generation + 1);
    writer->item = 0;
    if (flash_is_closed(store)) {
        enter(writer, STEP_ERASE, 0, flash->size_bytes);
    } else {
        enter(writer, STEP_ERASE, start, flash_half_bytes(flash));
    }
}

movifb_result movifb_flash_write_on(movifb_flash_store *store)
{
    movifb_flash_io *io = &store->writer.io;
    movifb_result result = MOVIFB_PENDING;
    for (unsigned left = OPERATIONS_PER_POLL; result == MOVIFB_PENDING && left != 0;
         left -= io->flash->finish != NULL) {
        if (io->at == store->writer.end) {
            result = end_step(store);
            continue;
        }
        if (io->operation == IO_NONE) {
            begin_operation(store);
        }
        movifb_result outcome = movifb_flash_io_run(io);
        if (outcome == MOVIFB_PENDING) {
            break;
        }
        result = outcome == MOVIFB_OK ? MOVIFB_PENDING : fail_step(store);
    }
    return result;
}
