/* The GSD writer, for a device that offers more than one file. */
#ifndef MOVIFB_SRC_PROFIBUS_DP_GSD_FILE_H
#define MOVIFB_SRC_PROFIBUS_DP_GSD_FILE_H

#include "movifb/profibus_dp/gsd.h"

/* As movifb_dp_write_gsd(), from a configuration that a slave would accept. */
movifb_result movifb_dp_write_gsd_file(const movifb_dp_slave_config *config,
                                       const movifb_gsd_info *info, const movifb_writer *writer);

#endif
