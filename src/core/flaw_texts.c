#include "flaws.h"

bool movifb_flaw_blame(movifb_flaw *flaw, const movifb_param *culprit, const char *cause)
{
    *flaw = (movifb_flaw){.name = "", .cause = cause};
    if (culprit != NULL) {
        flaw->index = culprit->index;
        flaw->subindex = culprit->subindex;
        flaw->name = culprit->name != NULL ? culprit->name : "";
    }
    return true;
}

bool movifb_params_find_flaw(const movifb_params *params, movifb_flaw *flaw)
{
    static const char *const causes[] = {
        [FLAW_NO_ENTRIES] = "the table has no `entries`",
        [FLAW_NO_STORE] = "the storage has no `store`, as when its init has failed",
        [FLAW_UNSORTED] = "it is out of order, or is there twice",
        [FLAW_WRITABLE_CONSTANT] = "a constant cannot be writable",
        [FLAW_NO_VALUES] = "the table has no `values`",
        [FLAW_NO_INHIBIT] = "it needs inhibit, and the table has no `is_inhibited`",
        [FLAW_WIDE_LIMIT] = "a limit does not fit its type",
        [FLAW_DEFAULT] = "its default is outside its limits, or is not allowed",
        [FLAW_NO_TYPES] = "it has no type, or the table needs `.types = &movifb_all_types`",
        [FLAW_UNKNOWN_TYPE] = "its type is missing or unknown",
        [FLAW_COUNT] = "its `count` must be 2 to 201 for a string, and at most 254 for an array",
        [FLAW_SHARED_INDEX] = "an array or a string needs subindex 0, and its index to itself",
        [FLAW_OVERLAP] =
            "its field overlaps another: look at `count`, and for a missing MOVIFB_FIELD",
        [FLAW_MISPLACED_NUMBERS] =
            "it has limits or a default in a place that its type does not use",
        [FLAW_TEXTS] = "texts need an integer of up to 32 bits, each a name, and values that fit",
        [FLAW_COMMAND] = "a command is one writable integer, which is neither stored nor mappable",
        [FLAW_NO_LOAD_DATA] = "to store it, the storage needs `load` and `load_data`",
        [FLAW_NO_STORE_ALL] = "to run it, the storage needs `store_all`",
    };
    const movifb_param *culprit = NULL;
    table_flaw found = movifb_params_check(params, &culprit);
    return found != NO_FLAW && movifb_flaw_blame(flaw, culprit, causes[found]);
}
