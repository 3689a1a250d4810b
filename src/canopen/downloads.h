/* A download into a stream: expedited, segmented or in blocks. Each step leaves its reply in the
 * server, and returns as streams.h says. */
#ifndef MOVIFB_SRC_CANOPEN_DOWNLOADS_H
#define MOVIFB_SRC_CANOPEN_DOWNLOADS_H

#include "movifb/canopen/transfer.h"

uint32_t movifb_download_start(movifb_canopen_transfer *transfer, const uint8_t *request);
uint32_t movifb_download_on_segment(movifb_canopen_transfer *transfer, const uint8_t *request);
uint32_t movifb_download_on_block_segment(movifb_canopen_transfer *transfer,
                                          const uint8_t *request);
uint32_t movifb_download_on_end(movifb_canopen_transfer *transfer, const uint8_t *request);

/* Hands the stream what it has yet to get. It is repeated for as long as the stream waits. */
uint32_t movifb_download_go_on(movifb_canopen_transfer *transfer);

#endif
