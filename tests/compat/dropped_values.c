/* Storage hears of a stored value that `check` refuses at load. */
#include "rig.h"

static unsigned dropped_index;

static bool load(void *user, uint16_t index, uint8_t subindex, uint32_t *value)
{
    (void)user, (void)index, (void)subindex;
    *value = 13;
    return true;
}

static void on_dropped(void *user, uint16_t index, uint8_t subindex)
{
    (void)user, (void)subindex;
    dropped_index = index;
}

static movifb_result refuse_13(void *user, const movifb_access *access)
{
    (void)user;
    return access->value == 13 ? MOVIFB_ERR_INVALID_VALUE : MOVIFB_OK;
}

int main(void)
{
    static uint16_t value;
    static const movifb_param entry = {
        .index = 7, .type = MOVIFB_U16, .flags = MOVIFB_SETTING, .initial = 1};
    const movifb_storage storage = {
        .load = load, .store = rig_storage.store, .on_dropped = on_dropped};
    const movifb_params params = {
        .entries = &entry, .count = 1, .values = &value, .storage = &storage, .check = refuse_13};
    CHECK_OK(movifb_params_load(&params));
    CHECK(value == 1 && dropped_index == 7);
    return verdict();
}
