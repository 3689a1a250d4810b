/* A sequence of records that must not leave the MW500's motor running. */
#include "mw500_rig.h"

static void a_class_2_master_that_vanishes_gets_the_reaction_of_p0313(void **state)
{
    (void)state;
    static const char *const reactions[] = {
        "0017 1000", "0016 1000", "0015 1000", "0007 1000", "0007 1000", "0014 1000",
    };
    static mw500_rig rig;
    FOR_EACH (action, reactions) {
        mw500_rig_start(&rig);
        assert_int_equal(mw500_set(&rig, 313, (uint16_t)action), MOVIFB_OK);
        dpv1_connect(&rig.tool, 48);
        dpv1_job(&rig.tool, 48, "5F 00 30 04 02AD 1000", "5F 00 30 00");
        dpv1_job(&rig.tool, 48, "5F 00 30 04 02AC 0017", "5F 00 30 00");
        dp_wait_us(&rig.tool, 1999999);
        assert_words(rig.drive.outputs, 2, "0017 1000");
        dp_wait_us(&rig.tool, 1);
        assert_words(rig.drive.outputs, 2, reactions[action]);
        assert_int_equal(mw500_get(&rig, action == 5 ? 49 : 48), action == 5 ? 239 : 139);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_class_2_master_that_vanishes_gets_the_reaction_of_p0313),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
