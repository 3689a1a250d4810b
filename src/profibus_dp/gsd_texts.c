#include "gsd_texts.h"

#include "../core/bytes.h"

enum {
    FIRST_VENDOR_ERROR = 16,
    LAST_VENDOR_ERROR = 31
};

static unsigned choice_count(const movifb_gsd_info *info)
{
    return (unsigned)info->switch_count + info->parameter_count;
}

/* A switch is a parameter of one bit, whose texts are made in `room`. */
static movifb_gsd_parameter choice_at(const movifb_gsd_info *info, unsigned position,
                                      movifb_text *room)
{
    if (position >= info->switch_count) {
        return info->parameters[position - info->switch_count];
    }
    const movifb_gsd_switch *bit = &info->switches[position];
    room[0] = (movifb_text){0, bit->texts[0]};
    room[1] = (movifb_text){1, bit->texts[1]};
    return (movifb_gsd_parameter){.name = bit->name,
                                  .offset = bit->offset,
                                  .first_bit = bit->bit,
                                  .bits = 1,
                                  .maximum = 1,
                                  .texts = room,
                                  .text_count = 2};
}

static uint32_t default_of(const movifb_dp_slave_config *config, const movifb_gsd_parameter *choice)
{
    const uint8_t *bytes = config->user_prm + choice->offset;
    return choice->bits == 16 ? get_be16(bytes)
                              : (uint32_t)*bytes >> choice->first_bit & ((1U << choice->bits) - 1);
}

static bool fits_user_prm(const movifb_dp_slave_config *config, const movifb_gsd_parameter *choice)
{
    unsigned bytes = choice->bits == 16 ? 2 : 1;
    return choice->bits != 0 && choice->first_bit + choice->bits <= 8 * bytes &&
           choice->offset + bytes <= config->user_prm_length &&
           (uint32_t)choice->maximum >> choice->bits == 0 &&
           default_of(config, choice) >= choice->minimum &&
           default_of(config, choice) <= choice->maximum;
}

static movifb_result check_names(const movifb_text *texts, size_t count, int32_t lowest,
                                 int32_t highest)
{
    for (size_t i = 0; i < count; i++) {
        if (!is_name(texts[i].text)) {
            return MOVIFB_ERR_IDENTITY;
        }
        if (texts[i].value < lowest || texts[i].value > highest) {
            return MOVIFB_ERR_SETTING;
        }
    }
    return MOVIFB_OK;
}

static movifb_result check_diagnosis(const movifb_gsd_diagnosis *diagnosis)
{
    for (size_t i = 0; i < diagnosis->fault_count; i++) {
        if (!movifb_is_plain_text(diagnosis->faults[i].text, MAX_NAME_CHARS)) {
            return MOVIFB_ERR_IDENTITY;
        }
    }
    return check_names(diagnosis->channel_texts, diagnosis->channel_text_count, FIRST_VENDOR_ERROR,
                       LAST_VENDOR_ERROR);
}

movifb_result movifb_gsd_check_texts(const movifb_dp_slave_config *config,
                                     const movifb_gsd_info *info)
{
    movifb_result result = info->diagnosis != NULL ? check_diagnosis(info->diagnosis) : MOVIFB_OK;
    for (unsigned i = 0; result == MOVIFB_OK && i < choice_count(info); i++) {
        movifb_text room[2];
        const movifb_gsd_parameter choice = choice_at(info, i, room);
        result = is_name(choice.name)
                     ? check_names(choice.texts, choice.text_count, choice.minimum, choice.maximum)
                     : MOVIFB_ERR_IDENTITY;
        if (result == MOVIFB_OK && !fits_user_prm(config, &choice)) {
            result = MOVIFB_ERR_SETTING;
        }
    }
    return result;
}

static void write_names(const movifb_writer *writer, const char *format, const movifb_text *texts,
                        size_t count)
{
    for (size_t i = 0; i < count; i++) {
        movifb_print(writer, format, texts[i].text, (const uint32_t[]){(uint32_t)texts[i].value});
    }
}

static void write_type(const movifb_writer *writer, const movifb_gsd_parameter *choice)
{
    if (choice->bits >= 8) {
        PRINT(writer, "Unsigned%u", choice->bits);
    } else {
        PRINT(writer, choice->bits == 1 ? "Bit(%u)" : "BitArea(%u-%u)", choice->first_bit,
              (uint32_t)choice->first_bit + choice->bits - 1);
    }
}

void movifb_gsd_define_choices(const movifb_writer *writer, const movifb_dp_slave_config *config,
                               const movifb_gsd_info *info)
{
    for (unsigned i = 0; i < choice_count(info); i++) {
        movifb_text room[2];
        const movifb_gsd_parameter choice = choice_at(info, i, room);
        const uint32_t number[] = {i + 1};
        bool has_texts = choice.text_count != 0;
        movifb_print(writer, has_texts ? "\nPrmText=%u\n" : "\n", NULL, number);
        write_names(writer, "Text(%u)=\"%s\"\n", choice.texts, choice.text_count);
        print_text(writer, "%s", has_texts ? "EndPrmText\n" : "");
        movifb_print(writer, "ExtUserPrmData=%u \"%s\"\n", choice.name, number);
        write_type(writer, &choice);
        PRINT(writer, " %u %u-%u\n", default_of(config, &choice), choice.minimum, choice.maximum);
        movifb_print(writer,
                     has_texts ? "Prm_Text_Ref=%u\nEndExtUserPrmData\n" : "EndExtUserPrmData\n",
                     NULL, number);
    }
}

void movifb_gsd_place_choices(const movifb_writer *writer, const movifb_gsd_info *info)
{
    for (unsigned i = 0; i < choice_count(info); i++) {
        movifb_text room[2];
        PRINT(writer, "Ext_User_Prm_Data_Ref(%u)=%u\n", choice_at(info, i, room).offset, i + 1);
    }
}

void movifb_gsd_write_diagnosis(const movifb_writer *writer, const movifb_gsd_diagnosis *diagnosis)
{
    bool has_begun = false;
    print_text(writer, "\n", NULL);
    write_names(writer, "Channel_Diag(%u)=\"%s\"\n", diagnosis->channel_texts,
                diagnosis->channel_text_count);
    for (size_t i = 0; i < diagnosis->fault_count; i++) {
        const movifb_fault *fault = &diagnosis->faults[i];
        if (fault->text == NULL) {
            continue;
        }
        if (!has_begun) {
            PRINT(writer, "Unit_Diag_Area=%u-%u\n", diagnosis->fault_number_bit,
                  diagnosis->fault_number_bit + 15U);
        }
        has_begun = true;
        movifb_print(writer, "Value(%u)=\"%s\"\n", fault->text, (const uint32_t[]){fault->number});
    }
    print_text(writer, "%s", has_begun ? "Unit_Diag_Area_End\n" : "");
}
