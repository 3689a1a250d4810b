/* The abort code for each way in which an access can fail. */
#include "node_parts.h"

uint32_t movifb_canopen_abort_code(const movifb_canopen_node *node, verdict reason)
{
    static const uint32_t codes[ABORT_BY_HOOK] = {
        [ABORT_NO_OBJECT] = MOVIFB_ABORT_NO_OBJECT,
        [ABORT_NO_SUBINDEX] = MOVIFB_ABORT_NO_SUBINDEX,
        [ABORT_READ_ONLY] = MOVIFB_ABORT_READ_ONLY,
        [MOVIFB_ERR_WRITE_ONLY] = MOVIFB_ABORT_WRITE_ONLY,
        [MOVIFB_ERR_TOO_LARGE] = MOVIFB_ABORT_TOO_HIGH,
        [MOVIFB_ERR_TOO_SMALL] = MOVIFB_ABORT_TOO_LOW,
        [ABORT_INVALID_VALUE] = MOVIFB_ABORT_INVALID_VALUE,
        [ABORT_TOO_LONG] = MOVIFB_ABORT_TOO_LONG,
        [ABORT_TOO_SHORT] = MOVIFB_ABORT_TOO_SHORT,
        [MOVIFB_ERR_LOCKED] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_PROTECTED] = MOVIFB_ABORT_UNSUPPORTED,
        [MOVIFB_ERR_NEEDS_INHIBIT] = MOVIFB_ABORT_WRONG_STATE,
        [ABORT_WRONG_STATE] = MOVIFB_ABORT_WRONG_STATE,
        [MOVIFB_ERR_NOT_STORED] = MOVIFB_ABORT_NOT_STORED,
        [ABORT_UNSUPPORTED] = MOVIFB_ABORT_UNSUPPORTED,
        [MOVIFB_ERR_BUSY] = MOVIFB_ABORT_WRONG_STATE,
        [ABORT_TIMEOUT] = MOVIFB_ABORT_TIMEOUT,
        [ABORT_HARDWARE] = MOVIFB_ABORT_HARDWARE,
        [ABORT_TOGGLE] = MOVIFB_ABORT_TOGGLE,
        [ABORT_COMMAND] = MOVIFB_ABORT_COMMAND,
        [ABORT_NOT_MAPPABLE] = MOVIFB_ABORT_NOT_MAPPABLE,
        [ABORT_PDO_TOO_LONG] = MOVIFB_ABORT_PDO_TOO_LONG,
        [ABORT_INCOMPATIBLE] = MOVIFB_ABORT_INCOMPATIBLE,
        [ABORT_NO_DATA] = UINT32_C(0x08000024),
    };
    return reason == ABORT_BY_HOOK ? node->abort_code : codes[reason];
}

verdict movifb_canopen_refusal(movifb_canopen_node *node, movifb_result result,
                               uint32_t vendor_code)
{
    if (node->config->abort_code == NULL) {
        return result < MOVIFB_ERR_INTERNAL ? (verdict)result : ABORT_HARDWARE;
    }
    node->abort_code = node->config->abort_code(result, vendor_code);
    return node->abort_code != 0 ? ABORT_BY_HOOK : ABORT_HARDWARE;
}
