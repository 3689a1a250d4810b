/* An upload from a stream: expedited, segmented or in blocks. Each step leaves its reply in the
 * server, and returns as streams.h says. */
#ifndef MOVIFB_SRC_CANOPEN_UPLOADS_H
#define MOVIFB_SRC_CANOPEN_UPLOADS_H

#include "movifb/canopen/transfer.h"

uint32_t movifb_upload_start(movifb_canopen_transfer *transfer, const uint8_t *request);
uint32_t movifb_upload_on_segment(movifb_canopen_transfer *transfer, const uint8_t *request);
uint32_t movifb_upload_on_acknowledge(movifb_canopen_transfer *transfer, const uint8_t *request);

/* Whether the block has a segment left that may go now. For every full poll. */
bool movifb_upload_has_segment_due(movifb_canopen_transfer *transfer);

/* Reads what the reply needs, or sends that segment. It is repeated while the stream waits. */
uint32_t movifb_upload_go_on(movifb_canopen_transfer *transfer);

#endif
