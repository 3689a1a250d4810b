/* The EDS file calls each object of the communication profile what CiA 301 calls it. */
#include <stdio.h>

#include "canopen_rig.h"

#include "movifb/canopen/eds.h"
#include "movifb/canopen/sync.h"

static char eds[65536];
static size_t eds_length;

static void append(void *user, const char *chars, size_t count)
{
    (void)user;
    assert_true(count < sizeof eds - eds_length);
    memcpy(eds + eds_length, chars, count);
    eds_length += count;
}

static void each_object_and_entry_has_its_name(void **state)
{
    (void)state;
    static const char *const names[][2] = {
        {"1000", "Device type"},
        {"1001", "Error register"},
        {"1003", "Pre-defined error field"},
        {"1003sub0", "Number of errors"},
        {"1003sub3", "Standard error field 3"},
        {"1005", "COB-ID SYNC"},
        {"1006", "Communication cycle period"},
        {"1007", "Synchronous window length"},
        {"1008", "Manufacturer device name"},
        {"1009", "Manufacturer hardware version"},
        {"100A", "Manufacturer software version"},
        {"100C", "Guard time"},
        {"100D", "Life time factor"},
        {"1014", "COB-ID EMCY"},
        {"1015", "Inhibit time EMCY"},
        {"1016", "Consumer heartbeat time"},
        {"1016sub0", "Highest sub-index supported"},
        {"1016sub2", "Consumer heartbeat time 2"},
        {"1017", "Producer heartbeat time"},
        {"1018", "Identity object"},
        {"1018sub1", "Vendor-ID"},
        {"1018sub2", "Product code"},
        {"1018sub3", "Revision number"},
        {"1018sub4", "Serial number"},
        {"1019", "Synchronous counter overflow value"},
        {"1029", "Error behaviour"},
        {"1029sub1", "Communication error"},
        {"1200", "SDO server parameter"},
        {"1200sub1", "COB-ID client to server"},
        {"1200sub2", "COB-ID server to client"},
        {"1402", "RPDO 3 communication parameter"},
        {"1402sub0", "Highest sub-index supported"},
        {"1402sub1", "COB-ID"},
        {"1402sub2", "Transmission type"},
        {"1402sub5", "Event timer"},
        {"1602", "RPDO 3 mapping parameter"},
        {"1602sub0", "Number of mapped objects"},
        {"1602sub8", "Mapped object 8"},
        {"1800", "TPDO 1 communication parameter"},
        {"1800sub1", "COB-ID"},
        {"1800sub2", "Transmission type"},
        {"1800sub3", "Inhibit time"},
        {"1800sub5", "Event timer"},
        {"1800sub6", "SYNC start value"},
        {"1A00", "TPDO 1 mapping parameter"},
        {"1A00sub0", "Number of mapped objects"},
        {"1A00sub1", "Mapped object 1"},
        /* These are the library's own. */
        {"5E00", "Output word 1"},
        {"5F00", "Input word 1"},
        {"5F05", "Input word 6"},
    };
    static canopen_rig rig;
    static movifb_canopen_sync sync;
    canopen_rig_configure(&rig);
    rig.config.identity.software_version = "1.0";
    canopen_rig_boot(&rig);
    movifb_canopen_add_sync(&rig.node, DIRTY(sync));
    assert_int_equal(movifb_canopen_write_eds(&rig.node, &(movifb_eds_info){.vendor = "Acme"},
                                              &(movifb_writer){.write = append}),
                     MOVIFB_OK);
    FOR_EACH (i, names) {
        char lines[80];
        (void)snprintf(lines, sizeof lines, "\n[%s]\nParameterName=%s\n", names[i][0], names[i][1]);
        if (strstr(eds, lines) == NULL) {
            fail_msg("the EDS lacks:%s", lines);
        }
    }
    assert_non_null(strstr(eds, "DefaultValue=0x12D\nPDOMapping=0\n\n[1001]\n"));
    assert_non_null(strstr(eds, "=Consumer heartbeat time\nObjectType=0x8\n"));
    assert_non_null(strstr(eds, "=Error behaviour\nObjectType=0x8\n"));
    assert_non_null(strstr(eds, "=Identity object\nObjectType=0x9\nSubNumber=5\n\n[1018sub0]"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_object_and_entry_has_its_name)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
