/* What a service has to report, as bits. The first eight are the node's own errors. */
#ifndef MOVIFB_SRC_CANOPEN_NEWS_H
#define MOVIFB_SRC_CANOPEN_NEWS_H

enum {
    NEWS_OVERRUN = 0x01,
    NEWS_PASSIVE = 0x02,
    NEWS_SILENCE = 0x04, /* of a watched heartbeat, or of guarding */
    NEWS_WAS_BUS_OFF = 0x08,
    NEWS_SHORT_RPDO = 0x10,
    NEWS_LATE_RPDO = 0x20,
    NEWS_DROPPED_OUTPUTS = 0x40,
    NEWS_REFUSED_VALUE = 0x80,
    NEWS_JUST_LOST = 0x100, /* a watch has run out in this very poll */
    NEWS_WATCHING = 0x200   /* some watch has begun */
};

#endif
