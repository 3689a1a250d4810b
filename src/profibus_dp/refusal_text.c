#include "movifb/profibus_dp/slave.h"

static const char *const texts[] = {
    [MOVIFB_DP_ACCEPTED] = "accepted",
    [MOVIFB_DP_BAD_PRM_LENGTH] = "Set_Prm must have 7 to 244 bytes",
    [MOVIFB_DP_BAD_IDENT] = "Set_Prm names another ident number",
    [MOVIFB_DP_BAD_WATCHDOG] = "Set_Prm turns the watchdog on with a factor of 0",
    [MOVIFB_DP_BAD_USER_PRM] = "Set_Prm has user data of another length or content",
    [MOVIFB_DP_BAD_MODE] = "Set_Prm has a reserved bit, or asks for a mode that is lacking",
    [MOVIFB_DP_BAD_CONTROL] =
        "Global_Control has a reserved bit, or a mode not asked for in Set_Prm",
    [MOVIFB_DP_BAD_CFG_FORMAT] = "Chk_Cfg is empty or malformed",
    [MOVIFB_DP_BAD_CFG_LENGTH] = "Chk_Cfg is too long, or describes too much data",
    [MOVIFB_DP_BAD_MODULES] = "Chk_Cfg names modules that are not offered",
    [MOVIFB_DP_BAD_OUTPUT_LENGTH] = "Data_Exchange has another length than Chk_Cfg",
};

const char *movifb_dp_refusal_text(movifb_dp_refusal refusal)
{
    return (size_t)refusal < MOVIFB_COUNT(texts) ? texts[refusal] : "unknown refusal";
}
