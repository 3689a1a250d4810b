/** @file
 * The whole library in one include. Each header also stands alone, and what is not called is not
 * linked. */
#ifndef MOVIFB_MOVIFB_H
#define MOVIFB_MOVIFB_H

#include "movifb/canopen/codec.h"
#include "movifb/canopen/eds.h"
#include "movifb/canopen/node.h"
#include "movifb/canopen/sdo.h"
#include "movifb/core/access.h"
#include "movifb/core/drive.h"
#include "movifb/core/led.h"
#include "movifb/core/params.h"
#include "movifb/core/port.h"
#include "movifb/core/result.h"
#include "movifb/core/writer.h"
#include "movifb/devices/dfe11b.h"
#include "movifb/devices/dfp21a.h"
#include "movifb/devices/ds47_records.h"
#include "movifb/devices/mw500.h"
#include "movifb/devices/sew_card.h"
#include "movifb/devices/ufo11a.h"
#include "movifb/devices/xfp11a.h"
#include "movifb/modbus/drive.h"
#include "movifb/modbus/pdu.h"
#include "movifb/modbus/server.h"
#include "movifb/modbus/tcp.h"
#include "movifb/movilink/channel.h"
#include "movifb/movilink/message.h"
#include "movifb/movilink/sbus.h"
#include "movifb/movilink/words.h"
#include "movifb/profibus_dp/dpv1.h"
#include "movifb/profibus_dp/fdl.h"
#include "movifb/profibus_dp/gsd.h"
#include "movifb/profibus_dp/slave.h"
#include "movifb/profibus_dp/telegrams.h"
#include "movifb/profidrive/control.h"
#include "movifb/profidrive/ds47.h"
#include "movifb/profidrive/ds47_codec.h"
#include "movifb/profidrive/weg.h"
#include "movifb/version.h"

#endif
