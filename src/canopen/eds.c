#include "movifb/canopen/eds.h"

#include "movifb/canopen/lss.h"

#include "../core/flaws.h"
#include "../core/value_text.h"
#include "eds_entry.h"
#include "objects.h"
#include "options.h"

#define LAST_INDEX UINT32_C(0xFFFF)

enum {
    MAX_TEXT_CHARS = 200,
    FIRST_INDEX = 0x1000,
    OBJECT_VARIABLE = 7,
    OBJECT_ARRAY = 8,
    OBJECT_RECORD = 9
};

typedef enum section {
    MANDATORY,
    OPTIONAL,
    MANUFACTURER
} section;

static section section_of(uint32_t index)
{
    if (index <= INDEX_ERROR_REGISTER || index == INDEX_IDENTITY) {
        return MANDATORY;
    }
    return index >= INDEX_FIRST_PARAM && index < INDEX_FIRST_PROFILE ? MANUFACTURER : OPTIONAL;
}

/* The section's first object from this index on, or an index past the last. */
static uint32_t next_object(movifb_canopen_node *node, section wanted, uint32_t index)
{
    eds_entry entry;
    while (index <= LAST_INDEX &&
           (section_of(index) != wanted || !movifb_eds_find(node, &entry, (uint16_t)index, 0))) {
        index++;
    }
    return index;
}

static void write_name(const movifb_writer *writer, const eds_entry *entry)
{
    print_text(writer, "ParameterName=", NULL);
    movifb_print(writer, entry->is_numbered ? entry->name : "%s", entry->name, &entry->name_number);
}

static void write_number(const movifb_writer *writer, const movifb_eds_info *info, const char *key,
                         uint8_t type, uint64_t bits)
{
    if (type == MOVIFB_FLOAT && info->floats_as_bits) {
        movifb_print(writer, "%s=0x%8\n", key, (const uint32_t[]){(uint32_t)bits});
        return;
    }
    print_text(writer, "%s=", key);
    movifb_print_number(writer, type, bits);
    print_text(writer, "\n", NULL);
}

static void write_default_text(const movifb_writer *writer, const char *chars, size_t length)
{
    print_text(writer, "DefaultValue=", NULL);
    writer->write(writer->user, chars, length);
    print_text(writer, "\n", NULL);
}

static void write_param_default(const movifb_writer *writer, const movifb_eds_info *info,
                                const eds_entry *entry)
{
    const movifb_param *param = entry->param;
    param_value value =
        movifb_value_default(param, is_array(param) ? entry->object.subindex - 1U : 0);
    if (param->type == MOVIFB_STRING) {
        write_default_text(writer, value.chars, value.length);
    } else {
        write_number(writer, info, "DefaultValue", param->type, value.bits);
    }
}

static void write_default(const movifb_canopen_node *node, const movifb_writer *writer,
                          const movifb_eds_info *info, const eds_entry *entry)
{
    const movifb_canopen_object *object = &entry->object;
    if (entry->param != NULL) {
        write_param_default(writer, info, entry);
    } else if (object->bytes != NULL) {
        write_default_text(writer, (const char *)object->bytes, object->size);
    } else if (object->flags & MOVIFB_OBJECT_ADDS_NODE_ID) {
        PRINT(writer, "DefaultValue=$NODEID+0x%1\n", object->value - node->link.node_id);
    } else {
        PRINT(writer, is_signed_type(object->type) ? "DefaultValue=%d\n" : "DefaultValue=0x%1\n",
              object->value);
    }
}

/* The format has no place for the names of values, so they are comments. */
static void write_limits_and_texts(const movifb_writer *writer, const movifb_eds_info *info,
                                   const movifb_param *param)
{
    const movifb_details *details = param->details;
    if (param->type != MOVIFB_STRING && param->type != MOVIFB_BOOL &&
        movifb_value_has_limits(param)) {
        write_number(writer, info, "LowLimit", param->type, movifb_value_limit(param, false));
        write_number(writer, info, "HighLimit", param->type, movifb_value_limit(param, true));
    }
    for (size_t i = 0; details != NULL && i < details->text_count; i++) {
        print_text(writer, details->names_bits ? "; bit " : "; ", NULL);
        movifb_print_number(writer, param->type,
                            movifb_value_widen(param->type, (uint32_t)details->texts[i].value));
        if (movifb_is_plain_text(details->texts[i].text, MAX_TEXT_CHARS)) {
            print_text(writer, ": %s", details->texts[i].text);
        }
        print_text(writer, "\n", NULL);
    }
}

static void write_variable(const movifb_canopen_node *node, const movifb_writer *writer,
                           const movifb_eds_info *info, const eds_entry *entry)
{
    const movifb_canopen_object *object = &entry->object;
    const movifb_param *param = entry->param;
    write_name(writer, entry);
    movifb_print(writer, "\nObjectType=0x%1\nDataType=0x%4\nAccessType=%s\n", entry->access,
                 (const uint32_t[]){OBJECT_VARIABLE,
                                    object->bytes != NULL ? (uint8_t)MOVIFB_STRING : object->type});
    if (param != NULL) {
        write_limits_and_texts(writer, info, param);
    }
    if (!(object->flags & MOVIFB_OBJECT_LIVE)) {
        write_default(node, writer, info, entry);
    }
    PRINT(writer, "PDOMapping=%u\n", (object->flags & MOVIFB_OBJECT_MAPPABLE) != 0);
}

/* A table's own subindex 0 is data, unless it is a constant that gives the highest subindex. */
static bool is_count(const eds_entry *first, unsigned highest)
{
    const movifb_canopen_object *object = &first->object;
    const movifb_param *param = first->param;
    return object->bytes == NULL && object->type == MOVIFB_U8 &&
           (param == NULL || ((param->flags & MOVIFB_CONSTANT) && object->value == highest));
}

static void write_object(movifb_canopen_node *node, const movifb_writer *writer,
                         const movifb_eds_info *info, uint16_t index)
{
    eds_entry entry;
    uint32_t count = 0;
    unsigned highest = 0;
    for (unsigned subindex = 0; subindex <= UINT8_MAX; subindex++) {
        if (movifb_eds_find(node, &entry, index, (uint8_t)subindex)) {
            count++;
            highest = subindex;
        }
    }
    movifb_eds_find(node, &entry, index, 0);
    PRINT(writer, "\n[%4]\n", index);
    if (count == 1) {
        write_variable(node, writer, info, &entry);
        return;
    }
    /* Tools refuse a subindex 0 that is not UNSIGNED8, and take one that is for the count. A false
     * type would make masters misread it, so any other is left out. */
    unsigned first = is_count(&entry, highest) ? 0 : 1;
    bool is_uniform =
        first == 0 && (index == INDEX_HISTORY || index == INDEX_CONSUMERS || index == INDEX_STORE ||
                       index == INDEX_RESTORE || index == INDEX_ERROR_BEHAVIOUR ||
                       movifb_eds_array_at(node, index) != NULL);
    movifb_eds_name_whole(node, &entry);
    write_name(writer, &entry);
    PRINT(writer, "\nObjectType=0x%1\nSubNumber=%u\n", is_uniform ? OBJECT_ARRAY : OBJECT_RECORD,
          count - first);
    if (first != 0) {
        print_text(writer, "; Subindex 0 exists, but is not an UNSIGNED8 count.\n", NULL);
    }
    for (unsigned subindex = first; subindex <= UINT8_MAX; subindex++) {
        if (movifb_eds_find(node, &entry, index, (uint8_t)subindex)) {
            PRINT(writer, "\n[%4sub%1]\n", index, subindex);
            write_variable(node, writer, info, &entry);
        }
    }
}

#define FOR_EACH_OBJECT(index)                                                                     \
    for (uint32_t index = next_object(node, wanted, FIRST_INDEX); (index) <= LAST_INDEX;           \
         (index) = next_object(node, wanted, (index) + 1))

static void write_section(movifb_canopen_node *node, const movifb_writer *writer,
                          const movifb_eds_info *info, section wanted, const char *title)
{
    uint32_t count = 0;
    FOR_EACH_OBJECT(index)
    {
        count++;
    }
    movifb_print(writer, "\n[%sObjects]\nSupportedObjects=%u\n", title, &count);
    count = 0;
    FOR_EACH_OBJECT(index)
    {
        PRINT(writer, "%u=0x%4\n", ++count, index);
    }
    FOR_EACH_OBJECT(index)
    {
        write_object(node, writer, info, (uint16_t)index);
    }
}

static bool offers_rate(const movifb_canopen_node *node, const movifb_eds_info *info, uint32_t rate)
{
    const movifb_canopen_lss *lss = (const movifb_canopen_lss *)options_find_lss(node->options);
    return (info->supports_rate == NULL || info->supports_rate(rate)) &&
           (lss == NULL || lss->config->supports_rate == NULL || lss->config->supports_rate(rate));
}

static void write_device(movifb_canopen_node *node, const movifb_eds_info *info,
                         const movifb_writer *writer)
{
    static const uint16_t rates_kbps[] = {10, 20, 50, 125, 250, 500, 800, 1000};
    const movifb_canopen_node_config *config = node->config;
    const movifb_canopen_identity *identity = &config->identity;
    eds_entry entry;
    bool can_remap = movifb_eds_find(node, &entry, INDEX_RPDO + MAPPING_OFFSET, 1) &&
                     (entry.object.flags & MOVIFB_OBJECT_WRITABLE);
    uint32_t granularity = config->bit_mapping != NULL ? 1 : 8;

    /* The format demands a date, and the library has no clock: this is the format's own epoch. */
    print_text(writer, "[FileInfo]\nFileName=%s\nFileVersion=1\nFileRevision=0\nEDSVersion=4.0\n",
               info->file_name != NULL ? info->file_name : "device.eds");
    print_text(writer,
               "Description=%s\nCreationTime=12:00AM\nCreationDate=01-01-1984\nCreatedBy=movifb\n",
               identity->name);
    movifb_print(writer, "\n[DeviceInfo]\nVendorName=%s\nVendorNumber=0x%8\n", info->vendor,
                 &identity->vendor_id);
    movifb_print(writer, "ProductName=%s\nProductNumber=0x%8\nRevisionNumber=0x%8\nOrderCode=%s\n",
                 identity->name, (const uint32_t[]){identity->product_code, identity->revision});
    for (size_t i = 0; i < MOVIFB_COUNT(rates_kbps); i++) {
        uint32_t rate = rates_kbps[i] * UINT32_C(1000);
        PRINT(writer, "BaudRate_%u=%u\n", rates_kbps[i], offers_rate(node, info, rate));
    }
    PRINT(writer,
          "SimpleBootUpMaster=0\nSimpleBootUpSlave=1\nGranularity=%u\n"
          "DynamicChannelsSupported=0\nGroupMessaging=0\n"
          "NrOfRXPDO=%u\nNrOfTXPDO=%u\nLSS_Supported=%u\n",
          can_remap ? granularity : 0, config->rpdo_count, config->tpdo_count,
          options_find_lss(node->options) != NULL);
    PRINT(writer, "\n[DummyUsage]\nDummy0001=%u\n", can_remap && granularity == 1);
    for (uint32_t type = MOVIFB_I8; type <= MOVIFB_U32; type++) {
        PRINT(writer, "Dummy%4=%u\n", type, can_remap);
    }
    print_text(writer,
               info->comment != NULL ? "\n[Comments]\nLines=1\nLine1=%s\n"
                                     : "\n[Comments]\nLines=0\n",
               info->comment);
}

static bool has_plain_texts(const movifb_canopen_node_config *config, const movifb_eds_info *info)
{
    const movifb_canopen_identity *identity = &config->identity;
    const char *const texts[] = {info->vendor,
                                 info->file_name,
                                 info->comment,
                                 identity->name,
                                 identity->hardware_version,
                                 identity->software_version};
    bool are_plain = info->vendor != NULL;
    for (size_t i = 0; i < MOVIFB_COUNT(texts); i++) {
        are_plain &= movifb_is_plain_text(texts[i], MAX_TEXT_CHARS);
    }
    return are_plain;
}

static bool has_plain_names(const movifb_params *params, movifb_flaw *flaw)
{
    for (size_t i = 0; params != NULL && i < params->count; i++) {
        if (movifb_is_plain_text(params->entries[i].name, MAX_TEXT_CHARS)) {
            continue;
        }
        if (flaw != NULL) {
            movifb_flaw_blame(
                flaw, &params->entries[i],
                "an EDS file takes a name of up to 200 ASCII characters, without quotes");
        }
        return false;
    }
    return true;
}

movifb_result movifb_canopen_write_eds(movifb_canopen_node *node, const movifb_eds_info *info,
                                       const movifb_writer *writer)
{
    if (!has_plain_texts(node->config, info)) {
        return MOVIFB_ERR_IDENTITY;
    }
    if (!has_plain_names(node->config->drive->params, info->flaw)) {
        return MOVIFB_ERR_PARAMS;
    }
    write_device(node, info, writer);
    write_section(node, writer, info, MANDATORY, "Mandatory");
    write_section(node, writer, info, OPTIONAL, "Optional");
    write_section(node, writer, info, MANUFACTURER, "Manufacturer");
    return MOVIFB_OK;
}
