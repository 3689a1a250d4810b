#include "movifb/profibus_dp/gsd.h"

#include "../core/print.h"
#include "dp_link.h"
#include "dpv1_pdu.h"
#include "gsd_file.h"
#include "gsd_texts.h"
#include "rates.h"

#define INTERVAL_UNIT_US UINT32_C(100)

enum {
    MAX_COMMENT_CHARS = 78,
    /* These keep lines within 80 characters, after the longest keyword or name. */
    PRM_BYTES_PER_LINE = 9,
    CFG_BYTES_PER_LINE = 7
};

/* Slowest first, as in movifb_gsd_timing. */
static const struct {
    char name[6];
    uint16_t customary_tsdr_bits;
} rates[RATE_COUNT] = {
    {"9.6", 60},  {"19.2", 60},  {"45.45", 250}, {"93.75", 60}, {"187.5", 60},
    {"500", 100}, {"1.5M", 150}, {"3M", 250},    {"6M", 450},   {"12M", 800},
};

static const movifb_gsd_timing *timing_of(const movifb_dp_slave_config *config)
{
    static const movifb_gsd_timing defaults = {{0}, 0};
    return config->gsd_timing != NULL ? config->gsd_timing : &defaults;
}

/* No reply may start before minTsdr, and the file has 16 bits for the interval. */
static bool is_valid_timing(const movifb_gsd_timing *timing)
{
    for (unsigned i = 0; i < RATE_COUNT; i++) {
        if (timing->max_tsdr_bits[i] != 0 && timing->max_tsdr_bits[i] < LEAST_TSDR_BITS) {
            return false;
        }
    }
    return timing->min_interval_us <= UINT16_MAX * INTERVAL_UNIT_US;
}

static unsigned max_modules_of(const movifb_dp_slave_config *config)
{
    return config->max_modules != 0 ? config->max_modules : 1U;
}

static bool fits_slot(const movifb_gsd_slot *slot, uint32_t module)
{
    return module >= slot->first_module && module <= slot->last_module;
}

static bool is_offered(const movifb_gsd_info *info, uint32_t module)
{
    bool fits = info->slot_count == 0;
    for (unsigned i = 0; i < info->slot_count; i++) {
        fits |= fits_slot(&info->slots[i], module);
    }
    return fits;
}

static bool are_valid_modules(const movifb_dp_slave_config *config, const movifb_gsd_info *info)
{
    for (unsigned i = 0; i < config->module_count; i++) {
        if (!is_name(config->modules[i].name)) {
            return false;
        }
    }
    for (unsigned i = 0; i < info->slot_count; i++) {
        const movifb_gsd_slot *slot = &info->slots[i];
        if (!is_name(slot->name) || slot->last_module >= config->module_count ||
            !fits_slot(slot, slot->default_module)) {
            return false;
        }
    }
    return info->slot_count <= max_modules_of(config);
}

static movifb_result check_info(const movifb_dp_slave_config *config, const movifb_gsd_info *info)
{
    if (!is_name(info->vendor) || !is_name(info->model) ||
        !movifb_is_plain_text(info->revision, MAX_NAME_CHARS) ||
        !movifb_is_plain_text(info->order_number, MAX_NAME_CHARS) ||
        !movifb_is_plain_text(info->comment, MAX_COMMENT_CHARS)) {
        return MOVIFB_ERR_IDENTITY;
    }
    if (!are_valid_modules(config, info)) {
        return MOVIFB_ERR_MODULES;
    }
    bool has_user_prm = config->user_prm_length == 0 || config->user_prm != NULL;
    return has_user_prm && is_valid_timing(timing_of(config)) ? movifb_gsd_check_texts(config, info)
                                                              : MOVIFB_ERR_SETTING;
}

static void write_bytes(const movifb_writer *writer, const uint8_t *bytes, size_t count,
                        size_t per_line)
{
    for (size_t i = 0; i < count; i++) {
        const char *next = (i + 1) % per_line == 0 ? ",\\\n" : ",";
        movifb_print(writer, "0x%2%s", i + 1 == count ? "\n" : next, (const uint32_t[]){bytes[i]});
    }
}

static void write_identity(const movifb_writer *writer, const movifb_dp_slave_config *config,
                           const movifb_gsd_info *info)
{
    /* A comment that ends in a backslash swallows the next line, so that one is blank. */
    print_text(writer, info->comment != NULL ? "#Profibus_DP\n; %s\n\n" : "#Profibus_DP\n",
               info->comment);
    movifb_print(writer, "GSD_Revision=%u\nVendor_Name=\"%s\"\n", info->vendor,
                 (const uint32_t[]){config->dpv1 != NULL ? 5 : 3});
    print_text(writer, "Model_Name=\"%s\"\n", info->model);
    print_text(writer, "Revision=\"%s\"\nHardware_Release=\"%s\"\nSoftware_Release=\"%s\"\n",
               info->revision != NULL ? info->revision : "1");
    if (info->order_number != NULL) {
        print_text(writer, "OrderNumber=\"%s\"\n", info->order_number);
    }
    PRINT(writer, "Ident_Number=0x%4\nProtocol_Ident=0\nStation_Type=0\nSlave_Family=1\n",
          config->ident);
}

static bool offers_rate(const movifb_dp_slave_config *config, uint32_t rate)
{
    if (config->bits_per_second != 0) {
        return rate == config->bits_per_second;
    }
    return config->max_bits_per_second == 0 || rate <= config->max_bits_per_second;
}

static void write_rates(const movifb_writer *writer, const movifb_dp_slave_config *config)
{
    const movifb_gsd_timing *timing = timing_of(config);
    uint32_t interval = (timing->min_interval_us + INTERVAL_UNIT_US - 1) / INTERVAL_UNIT_US;
    PRINT(writer, "\nAuto_Baud_supp=%u\nMin_Slave_Intervall=%u\n", config->bits_per_second == 0,
          interval != 0 ? interval : 1);
    for (unsigned i = 0; i < RATE_COUNT; i++) {
        uint32_t bits = timing->max_tsdr_bits[i];
        if (offers_rate(config, movifb_dp_rates[RATE_COUNT - 1 - i])) {
            movifb_print(writer, "%s_supp=1\nMaxTsdr_%s=%u\n", rates[i].name,
                         (const uint32_t[]){bits != 0 ? bits : rates[i].customary_tsdr_bits});
        }
    }
}

static void write_services(const movifb_writer *writer, const movifb_dp_slave_config *config)
{
    PRINT(writer,
          "\nFreeze_Mode_supp=%u\nSync_Mode_supp=%u\nSet_Slave_Add_supp=%u\nFail_Safe=1\nMax_Diag_"
          "Data_Len=%u\n",
          !config->no_freeze, !config->no_sync, config->address_store != NULL,
          (uint32_t)MOVIFB_DP_DIAG_BYTES + config->max_block_bytes);
}

static void write_dpv1(const movifb_writer *writer, const movifb_dpv1_config *config)
{
    uint32_t timeout_10ms = (response_limit_ms(config) + 9) / 10;
    PRINT(writer,
          "\nDPV1_Slave=1\nDPV1_Data_Types=0\nWD_Base_1ms_supp=1\nIdent_Maintenance_supp=%u\n"
          "C1_Read_Write_supp=1\nC1_Max_Data_Len=%u\nC1_Response_Timeout=%u\n",
          config->im0 != NULL, MOVIFB_DPV1_MAX_RECORD_BYTES, timeout_10ms);
    if (config->connection_count > 1) {
        PRINT(writer,
              "C2_Read_Write_supp=1\nC2_Max_Data_Len=%u\nC2_Response_Timeout=%u\n"
              "C2_Max_Count_Channels=%u\nMax_Initiate_PDU_Length=%u\n",
              MOVIFB_DPV1_MAX_RECORD_BYTES, timeout_10ms, config->connection_count - 1U,
              MAX_INITIATE_BYTES);
    }
}

/* Some masters skip bit definitions, so the constant bytes hold every default too. */
static void write_user_prm(const movifb_writer *writer, const movifb_dp_slave_config *config,
                           const movifb_gsd_info *info)
{
    movifb_gsd_define_choices(writer, config, info);
    PRINT(writer, "\nUser_Prm_Data_Len=%u\n", config->user_prm_length);
    if (config->user_prm_length == 0) {
        return;
    }
    print_text(writer, "User_Prm_Data=", NULL);
    write_bytes(writer, config->user_prm, config->user_prm_length, PRM_BYTES_PER_LINE);
    PRINT(writer, "Max_User_Prm_Data_Len=%u\nExt_User_Prm_Data_Const(0)=", config->user_prm_length);
    write_bytes(writer, config->user_prm, config->user_prm_length, PRM_BYTES_PER_LINE);
    movifb_gsd_place_choices(writer, info);
}

static void write_modules(const movifb_writer *writer, const movifb_dp_slave_config *config,
                          const movifb_gsd_info *info)
{
    PRINT(writer,
          "\nModular_Station=1\nMax_Module=%u\nMax_Input_Len=%u\nMax_Output_Len=%u\nMax_Data_Len=%"
          "u\nModul_Offset=1\n",
          max_modules_of(config), config->max_input_bytes, config->max_output_bytes,
          (uint32_t)config->max_input_bytes + config->max_output_bytes);
    for (uint32_t i = 0; i < config->module_count; i++) {
        const movifb_dp_module *module = &config->modules[i];
        if (is_offered(info, i)) {
            print_text(writer, "\nModule=\"%s\" ", module->name);
            write_bytes(writer, module->identifiers, module->length, CFG_BYTES_PER_LINE);
            PRINT(writer, "%u\nEndModule\n", i + 1);
        }
    }
}

static void write_slots(const movifb_writer *writer, const movifb_gsd_info *info)
{
    print_text(writer, "\nSlotDefinition\n", NULL);
    for (uint32_t i = 0; i < info->slot_count; i++) {
        const movifb_gsd_slot *slot = &info->slots[i];
        movifb_print(writer, "Slot(%u)=\"%s\" %u %u-%u\n", slot->name,
                     (const uint32_t[]){i + 1, slot->default_module + 1U, slot->first_module + 1U,
                                        slot->last_module + 1U});
    }
    print_text(writer, "EndSlotDefinition\n", NULL);
}

movifb_result movifb_dp_write_gsd_file(const movifb_dp_slave_config *config,
                                       const movifb_gsd_info *info, const movifb_writer *writer)
{
    movifb_result result = check_info(config, info);
    if (result == MOVIFB_OK) {
        write_identity(writer, config, info);
        write_rates(writer, config);
        write_services(writer, config);
        if (config->dpv1 != NULL) {
            write_dpv1(writer, config->dpv1->config);
        }
        if (info->diagnosis != NULL) {
            movifb_gsd_write_diagnosis(writer, info->diagnosis);
        }
        write_user_prm(writer, config, info);
        write_modules(writer, config, info);
        if (info->slot_count != 0) {
            write_slots(writer, info);
        }
    }
    return result;
}

movifb_result movifb_dp_write_gsd(const movifb_dp_slave *slave, const movifb_gsd_info *info,
                                  const movifb_writer *writer)
{
    return movifb_dp_write_gsd_file(slave->config, info, writer);
}
