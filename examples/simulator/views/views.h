/* Each device's view, and the parts that several share. All of them add to a zeroed view. */
#ifndef MOVIFB_VIEWS_VIEWS_H
#define MOVIFB_VIEWS_VIEWS_H

#include <movifb/devices/cia402_node.h>
#include <movifb/devices/dfe11b.h>
#include <movifb/devices/dfp21a.h>
#include <movifb/devices/mw500.h>
#include <movifb/devices/ufo11a.h>
#include <movifb/devices/xfp11a.h>
#include <movifb/profidrive/telegrams.h>

#include "buses/sbus.h"
#include "drives/generic.h"
#include "drives/inverter.h"
#include "drives/moviaxis.h"
#include "drives/movidrive.h"
#include "view.h"

void view_dfe11b(sim_view *view, const movifb_dfe11b *card, movidrive *drive);
void view_dfp21a(sim_view *view, const movifb_dfp21a *card, uint16_t ident, movidrive *drive);
void view_xfp11a(sim_view *view, const movifb_xfp11a *card, uint16_t ident, moviaxis *drive);
void view_mw500(sim_view *view, const movifb_mw500 *card, uint16_t ident, const inverter *drive,
                bool uses_profidrive, uint16_t sent_reference);
void view_ufo11a(sim_view *view, const movifb_ufo11a *gateway, sbus_line *sbus);

/* The generic drive, without its bus. */
void view_generic_profidrive(sim_view *view, const generic_drive *drive,
                             const movifb_profidrive_axis *profile);
void view_generic_cia402(sim_view *view, const generic_drive *drive, const movifb_cia402_node *can);

void view_modbus_server(sim_view *view, const movifb_modbus_server *server, bool has_timed_out);
void view_rtu_slave(sim_view *view, const generic_drive *drive,
                    const movifb_modbus_counters *counted, bool is_listen_only);
void view_canopen_node(sim_view *view, const movifb_canopen_node *node);
void view_dp_slave(sim_view *view, const movifb_dp_slave *slave, uint16_t ident);
void view_sew_leds(sim_view *view, movifb_sew_leds leds);
void view_motor(view_unit *unit, const motor *shaft);

/* A virtual MOVIDRIVE's motor, parameters, state and words. */
void view_movidrive(view_unit *unit, movidrive *drive, size_t word_count);

/* A unit's state and its first input word, from status word 1. */
void view_sew_status(view_unit *unit, uint16_t status);

extern const view_format sew_formats[];

#endif
