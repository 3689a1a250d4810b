/* What movifb_all_types is made of; see types.h. */
#ifndef MOVIFB_SRC_CORE_TYPED_H
#define MOVIFB_SRC_CORE_TYPED_H

#include "flaws.h"

/* --- typed_check.c */

table_flaw movifb_typed_check(const movifb_params *params, const movifb_param *param);

/* --- typed_write.c */

/* A write, a volatile write or a trial. */
movifb_result movifb_typed_write(const movifb_params *params, const movifb_param *param,
                                 const movifb_access *access);
movifb_result movifb_typed_commit(const movifb_params *params, const movifb_param *param,
                                  const movifb_access *stored);

/* --- settings.c: MOVIFB_SAVE_ALL and MOVIFB_FACTORY_RESET */

movifb_result movifb_settings_check(const movifb_params *params, const movifb_access *access);
movifb_result movifb_settings_run(const movifb_params *params, const movifb_access *access);
movifb_result movifb_settings_commit(const movifb_params *params, const movifb_access *stored);

#endif
