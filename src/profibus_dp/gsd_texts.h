/* The parts of a GSD file that give people texts: user parameters, and the diagnosis. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_GSD_TEXTS_H
#define MOVIFB_SRC_PROFIBUS_DP_GSD_TEXTS_H

#include "movifb/profibus_dp/gsd.h"

#include "../core/print.h"

enum {
    MAX_NAME_CHARS = 32
};

static inline bool is_name(const char *text)
{
    return text != NULL && movifb_is_plain_text(text, MAX_NAME_CHARS);
}

/* The configuration has its `user_prm`. */
movifb_result movifb_gsd_check_texts(const movifb_dp_slave_config *config,
                                     const movifb_gsd_info *info);

/* The choices are the switches, and then the parameters. */
void movifb_gsd_define_choices(const movifb_writer *writer, const movifb_dp_slave_config *config,
                               const movifb_gsd_info *info);

void movifb_gsd_place_choices(const movifb_writer *writer, const movifb_gsd_info *info);

void movifb_gsd_write_diagnosis(const movifb_writer *writer, const movifb_gsd_diagnosis *diagnosis);

#endif
