#include "transfer_rig.h"

#include <string.h>

#include "typed_drive.h"

static uint32_t begin(void *user, bool is_write, uint32_t *size)
{
    fake_domain *domain = user;
    domain->begins++;
    domain->announced = *size;
    domain->written = 0;
    if (!is_write) {
        *size = domain->size;
    }
    return domain->begin_result;
}

static uint32_t take(void *user, uint32_t offset, const uint8_t *bytes, size_t count)
{
    fake_domain *domain = user;
    assert_int_equal(offset, domain->written);
    assert_in_range(count, 1, sizeof domain->bytes - offset);
    if (domain->write_result == 0) {
        memcpy(domain->bytes + offset, bytes, count);
        domain->written += (uint32_t)count;
    }
    return domain->write_result;
}

static uint32_t give(void *user, uint32_t offset, uint8_t *bytes, size_t count)
{
    const fake_domain *domain = user;
    assert_in_range(count, 1, domain->size - offset);
    if (domain->read_result == 0) {
        memcpy(bytes, domain->bytes + offset, count);
    }
    return domain->read_result;
}

static uint32_t end(void *user, bool is_complete)
{
    fake_domain *domain = user;
    domain->failures += !is_complete;
    domain->completions += is_complete && domain->end_result == 0;
    return domain->end_result;
}

void transfer_rig_boot(transfer_rig *rig)
{
    canopen_rig *base = &rig->base;
    memset(rig, 0, sizeof *rig);
    canopen_rig_configure(base);
    typed_drive_install(&base->drive, &rig->table);
    base->config.output_words = 2;
    base->config.tpdo_count = 1;
    base->config.params_offset = 0x2000;
    base->config.download_buffer = rig->download_buffer;
    base->config.download_bytes = sizeof rig->download_buffer;
    rig->domains[0] =
        (movifb_canopen_domain){0x2000, 0, "Data", &rig->domain, begin, take, give, end};
    rig->domains[1] =
        (movifb_canopen_domain){0x1F50, 1, "In", &rig->domain, begin, take, NULL, end};
    rig->domains[2] =
        (movifb_canopen_domain){0x1F50, 2, "Out", &rig->domain, begin, NULL, give, end};
    rig->config = (movifb_canopen_transfer_config){.buffer = rig->buffer,
                                                   .buffer_bytes = sizeof rig->buffer,
                                                   .domains = rig->domains,
                                                   .domain_count = MOVIFB_COUNT(rig->domains)};
    assert_int_equal(movifb_canopen_node_init(&base->node, &base->config), MOVIFB_OK);
    assert_int_equal(movifb_canopen_add_transfer(&base->node, DIRTY(rig->transfer), &rig->config),
                     MOVIFB_OK);
    can_expect(&base->bus, "70A: 00");
}

void transfer_exchange_at(place where, transfer_rig *rig, const char *requests, const char *replies)
{
    can_bus *bus = &rig->base.bus;
    can_send(bus, can_padded(0x60A, requests));
    for (const char *comma = strchr(replies, ','); comma != NULL; comma = strchr(comma + 1, ',')) {
        can_wait(bus, GAP_US);
    }
    can_expect_at(where, bus, can_padded(0x58A, replies));
}
