#include "cfg_check.h"

#include "../core/blocks.h"

static movifb_dp_refusal measure(const movifb_dp_slave_config *config, const uint8_t *identifiers,
                                 size_t length, dp_layout *layout)
{
    layout->tag = 0;
    layout->identifiers = identifiers;
    layout->length = length;
    if (movifb_dp_measure_cfg(&layout->output_bytes, &layout->input_bytes, identifiers, length) !=
        MOVIFB_OK) {
        return MOVIFB_DP_BAD_CFG_FORMAT;
    }
    bool fits = length <= config->max_cfg_bytes &&
                layout->output_bytes <= config->max_output_bytes &&
                layout->input_bytes <= config->max_input_bytes;
    return fits ? MOVIFB_DP_ACCEPTED : MOVIFB_DP_BAD_CFG_LENGTH;
}

/* Leaves the position of the first module in the tag. */
static bool is_made_of_modules(const movifb_dp_slave_config *config, dp_layout *layout)
{
    unsigned count = 0;
    for (size_t used = 0; used != layout->length; count++) {
        size_t longest = 0;
        for (unsigned i = 0; i < config->module_count; i++) {
            const movifb_dp_module *module = &config->modules[i];
            if (module->length > longest && used + module->length <= layout->length &&
                movifb_equal(module->identifiers, layout->identifiers + used, module->length)) {
                longest = module->length;
                if (used == 0) {
                    layout->tag = (uint8_t)i;
                }
            }
        }
        if (longest == 0 || (count != 0 && count >= config->max_modules)) {
            return false;
        }
        used += longest;
    }
    return true;
}

movifb_dp_refusal movifb_dp_check_cfg(const movifb_dp_slave_config *config,
                                      const uint8_t *identifiers, size_t length, dp_layout *layout)
{
    movifb_dp_refusal refusal = measure(config, identifiers, length, layout);
    if (refusal != MOVIFB_DP_ACCEPTED) {
        return refusal;
    }
    bool is_offered = config->check_cfg != NULL
                          ? config->check_cfg(config->user, identifiers, length, &layout->tag)
                          : is_made_of_modules(config, layout);
    return is_offered ? MOVIFB_DP_ACCEPTED : MOVIFB_DP_BAD_MODULES;
}

static bool measure_module(const movifb_dp_slave_config *config, unsigned position,
                           dp_layout *layout)
{
    const movifb_dp_module *module = &config->modules[position];
    return module->identifiers != NULL &&
           measure(config, module->identifiers, module->length, layout) == MOVIFB_DP_ACCEPTED;
}

bool movifb_dp_check_modules(const movifb_dp_slave_config *config, dp_layout *layout)
{
    if (config->modules == NULL || config->default_module >= config->module_count) {
        return false;
    }
    for (unsigned i = 0; i < config->module_count; i++) {
        if (!measure_module(config, i, layout)) {
            return false;
        }
    }
    measure_module(config, config->default_module, layout);
    if (config->check_cfg == NULL) {
        layout->tag = config->default_module;
    }
    return true;
}
