#include "movifb/devices/param_list.h"

#include "../core/flaws.h"
#include "../core/value_text.h"
#include "../modbus/param_layout.h"

/* --- Cells. Each but the first of a line begins with its comma. */

static bool begins_like_formula(const char *chars, size_t length)
{
    size_t at = 0;
    while (at < length && (unsigned char)chars[at] <= ' ') {
        at++;
    }
    return at < length &&
           (chars[at] == '=' || chars[at] == '+' || chars[at] == '-' || chars[at] == '@');
}

static size_t length_of(const char *text)
{
    size_t length = 0;
    while (text != NULL && text[length] != '\0') {
        length++;
    }
    return length;
}

static void write_escaped(const movifb_writer *writer, const char *chars, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        print_text(writer, chars[i] == '"' ? "\"" : "", NULL);
        writer->write(writer->user, &chars[i], 1);
    }
}

static void write_text_cell(const movifb_writer *writer, const char *chars, size_t length)
{
    print_text(writer, begins_like_formula(chars, length) ? ",\"'" : ",\"", NULL);
    write_escaped(writer, chars, length);
    print_text(writer, "\"", NULL);
}

static void write_type(const movifb_writer *writer, const movifb_param *param)
{
    static const char *const names[] = {
        [MOVIFB_BOOL] = "bool", [MOVIFB_I8] = "I8",       [MOVIFB_I16] = "I16",
        [MOVIFB_I32] = "I32",   [MOVIFB_U8] = "U8",       [MOVIFB_U16] = "U16",
        [MOVIFB_U32] = "U32",   [MOVIFB_FLOAT] = "float", [MOVIFB_STRING] = "string",
        [MOVIFB_I64] = "I64",   [MOVIFB_U64] = "U64"};
    print_text(writer, ",%s", names[param->type]);
    if (param->type == MOVIFB_STRING) {
        PRINT(writer, "(%u)", movifb_param_value_bytes(param));
    } else if (is_array(param)) {
        PRINT(writer, "[%u]", movifb_param_values(param));
    }
}

/* What one digit stands for, as in "0.001 s". */
static void write_unit(const movifb_writer *writer, const movifb_param *param)
{
    static const char *const symbols[] = {
        [MOVIFB_SECONDS] = "s", [MOVIFB_RPM] = "rpm",   [MOVIFB_CELSIUS] = "\302\260C",
        [MOVIFB_VOLTS] = "V",   [MOVIFB_AMPERES] = "A", [MOVIFB_PERCENT] = "%",
        [MOVIFB_HERTZ] = "Hz"};
    const char *symbol = param->quantity < MOVIFB_COUNT(symbols) ? symbols[param->quantity] : NULL;
    print_text(writer, param->exponent < 0 ? ",0." : param->exponent > 0 ? ",1" : ",", NULL);
    for (int zeros = param->exponent < 0 ? -param->exponent - 1 : param->exponent; zeros > 0;
         zeros--) {
        print_text(writer, "0", NULL);
    }
    print_text(writer, param->exponent < 0 ? "1" : "", NULL);
    if (symbol != NULL) {
        print_text(writer, param->exponent != 0 ? " %s" : "%s", symbol);
    }
}

static void write_access(const movifb_writer *writer, const movifb_param *param)
{
    bool is_writable = (param->flags & MOVIFB_WRITABLE) != 0;
    print_text(writer,
               !is_writable                       ? ",read"
               : param->flags & MOVIFB_WRITE_ONLY ? ",write"
                                                  : ",read write",
               NULL);
    print_text(writer, is_setting(param) ? " stored" : "", NULL);
    print_text(writer, is_writable && (param->flags & MOVIFB_NEEDS_INHIBIT) ? " inhibited" : "",
               NULL);
    bool fits_pdo = movifb_param_value_bytes(param) <= MAX_VALUE_BYTES;
    print_text(writer, fits_pdo && (param->flags & MOVIFB_MAPPABLE) ? " mappable" : "", NULL);
}

static void write_limits(const movifb_writer *writer, const movifb_param *param)
{
    bool has_limits = param->type != MOVIFB_STRING &&
                      ((param->flags & MOVIFB_WRITABLE) || movifb_value_has_limits(param));
    for (int is_upper = 0; is_upper <= 1; is_upper++) {
        print_text(writer, ",", NULL);
        if (has_limits) {
            movifb_print_number(writer, param->type, movifb_value_limit(param, is_upper));
        }
    }
}

/* An array with a default for each element gets them in brackets. */
static void write_default(const movifb_writer *writer, const movifb_param *param)
{
    if (!(param->flags & (MOVIFB_WRITABLE | MOVIFB_CONSTANT))) {
        print_text(writer, ",", NULL);
        return;
    }
    if (param->type == MOVIFB_STRING) {
        param_value value = movifb_value_default(param, 0);
        write_text_cell(writer, value.chars, value.length);
        return;
    }
    bool is_list = is_array(param) && param->details->initial != NULL;
    print_text(writer, is_list ? ",[" : ",", NULL);
    for (unsigned element = 0; element < (is_list ? movifb_param_values(param) : 1); element++) {
        print_text(writer, element != 0 ? " " : "", NULL);
        movifb_print_number(writer, param->type, movifb_value_default(param, element).bits);
    }
    print_text(writer, is_list ? "]" : "", NULL);
}

static void write_texts(const movifb_writer *writer, const movifb_param *param)
{
    const movifb_details *details = param->details;
    print_text(writer, ",\"", NULL);
    for (size_t i = 0; details != NULL && i < details->text_count; i++) {
        const movifb_text *text = &details->texts[i];
        bool has_minus = is_signed_type(param->type) && text->value < 0;
        print_text(writer, i != 0 ? "; " : has_minus ? "'" : "", NULL);
        print_text(writer, details->names_bits ? "bit " : "", NULL);
        movifb_print_number(writer, param->type,
                            movifb_value_widen(param->type, (uint32_t)text->value));
        print_text(writer, " = ", NULL);
        write_escaped(writer, text->text, length_of(text->text));
    }
    print_text(writer, "\"", NULL);
}

/* --- Addresses. "to" marks a range, since a spreadsheet takes "1-8" for a date. */

static void write_registers(const movifb_writer *writer, const movifb_modbus_drive_config *config,
                            register_place *place)
{
    if (!movifb_modbus_next_place(config, place)) {
        print_text(writer, ",", NULL);
        return;
    }
    uint32_t count = movifb_param_values(place->param) * value_registers(place->param);
    PRINT(writer, count == 1 ? ",%u" : ",%u to %u", place->address, place->address + count - 1);
}

static void write_number_and_subindexes(const movifb_writer *writer, const movifb_param *param)
{
    if (is_array(param)) {
        PRINT(writer, ",%u sub 0 to %u", param->index, movifb_param_values(param) - 1);
    } else {
        PRINT(writer, param->subindex == 0 ? ",%u" : ",%u sub %u", param->index, param->subindex);
    }
}

static void write_object(const movifb_writer *writer, const movifb_canopen_node_config *config,
                         const movifb_param *param)
{
    uint32_t index = (uint32_t)config->params_offset + param->index;
    if (is_array(param)) {
        PRINT(writer, ",0x%4 sub 1 to %u", index, movifb_param_values(param));
    } else {
        PRINT(writer, param->subindex == 0 ? ",0x%4" : ",0x%4 sub %u", index, param->subindex);
    }
}

static void write_addresses(const movifb_writer *writer, const movifb_param_list_buses *buses,
                            const movifb_param *param, register_place *place)
{
    if (buses->modbus != NULL) {
        write_registers(writer, buses->modbus, place);
    }
    if (buses->has_ds47) {
        write_number_and_subindexes(writer, param);
    }
    if (buses->canopen != NULL) {
        write_object(writer, buses->canopen, param);
    }
    if (buses->has_movilink && is_wide_type(param->type)) {
        print_text(writer, ",", NULL);
    } else if (buses->has_movilink) {
        write_number_and_subindexes(writer, param);
    }
}

/* --- The file */

static void write_heading(const movifb_writer *writer, const movifb_param_list_buses *buses)
{
    print_text(writer, "Index,Subindex,Name,Type,Unit,Access,Minimum,Maximum,Default,Texts", NULL);
    print_text(writer, buses->modbus != NULL ? ",Modbus" : "", NULL);
    print_text(writer, buses->has_ds47 ? ",PROFIdrive" : "", NULL);
    print_text(writer, buses->canopen != NULL ? ",CANopen" : "", NULL);
    print_text(writer, buses->has_movilink ? ",MOVILINK\n" : "\n", NULL);
}

static bool serves(const movifb_drive *drive, const movifb_params *params)
{
    return drive != NULL && drive->params == params;
}

movifb_result movifb_write_param_list(const movifb_params *params,
                                      const movifb_param_list_buses *buses,
                                      const movifb_writer *writer)
{
    if (params == NULL || !params_are_valid(params)) {
        return MOVIFB_ERR_PARAMS;
    }
    if ((buses->modbus != NULL && !serves(buses->modbus->drive, params)) ||
        (buses->canopen != NULL && !serves(buses->canopen->drive, params))) {
        return MOVIFB_ERR_DRIVE;
    }
    register_place place = {0};
    write_heading(writer, buses);
    for (const movifb_param *param = params->entries; param != params->entries + params->count;
         param++) {
        PRINT(writer, "%u,%u", param->index, param->subindex);
        write_text_cell(writer, param->name, length_of(param->name));
        write_type(writer, param);
        write_unit(writer, param);
        write_access(writer, param);
        write_limits(writer, param);
        write_default(writer, param);
        write_texts(writer, param);
        write_addresses(writer, buses, param, &place);
        print_text(writer, "\n", NULL);
    }
    return MOVIFB_OK;
}
