/* MS1, MS2 and I&M0 on the generic slave. */
#include <string.h>

#include "dp_rig.h"
#include "dpv1_master.h"
#include "text_file.h"

#include "movifb/profibus_dp/dpv1.h"
#include "movifb/profibus_dp/gsd.h"

#define PRM_DPV1  "B0 00 00 00 6003 01 800000"
#define READ      "5E 01 07 F0"
#define SELECT_IM "5F 00 FF 04 0800FDE8"
#define READ_IM   "5E 00 FF F0"

enum {
    FIRST = 48,
    SECOND = 47
};

static const movifb_dpv1_im0 im0 = {.manufacturer = 266,
                                    .order_number = "AB-1",
                                    .serial_number = "0123456789ABCDEF",
                                    .hardware_revision = 0x0102,
                                    .software_revision = {3, 4, 5},
                                    .revision_counter = 0x0607,
                                    .profile_type = 0x0809};

static dp_rig *rig;
static dp_master *master, *other;
static movifb_dpv1 dpv1;
static movifb_dpv1_connection connections[3];
static movifb_dpv1_config config;

/* The application. A record that it reads is filled with the connection's number. */
static struct application {
    movifb_dpv1_error answer;
    uint8_t read_length;
    movifb_dpv1_record last;
    unsigned calls, closed;
    void (*interrupt)(void);
} app;

static movifb_dpv1_error on_record(void *user, movifb_dpv1_record *record)
{
    assert_ptr_equal(user, &app);
    app.calls++;
    app.last = *record;
    if (app.interrupt != NULL) {
        master->skips_poll = true;
        app.interrupt();
        master->skips_poll = false;
        app.interrupt = NULL;
    }
    if (!record->is_write) {
        memset(record->data, record->connection, MOVIFB_DPV1_MAX_RECORD_BYTES);
        record->length = app.read_length;
    }
    return app.answer;
}

static void on_close(void *user, uint8_t connection)
{
    (void)user;
    app.closed |= 1U << connection;
}

static int start(void **state)
{
    (void)state;
    app = (struct application){.read_length = 2};
    DIRTY(connections);
    config = (movifb_dpv1_config){.connections = connections,
                                  .connection_count = 3,
                                  MOVIFB_DPV1_IM0(&im0),
                                  .user = &app,
                                  .on_record = on_record,
                                  .on_close = on_close};
    assert_int_equal(movifb_dpv1_init(DIRTY(dpv1), &config), MOVIFB_OK);
    rig = dp_rig_prepare();
    rig->config.dpv1 = &dpv1;
    dp_rig_start(rig);
    master = &rig->master;
    other = &rig->other;
    dp_set_up(master, PRM_DPV1, "F2");
    return 0;
}

static void ms1_is_for_the_owner_in_data_exchange_with_dpv1_on(void **state)
{
    (void)state;
    dp_request(other, DP_MS1, READ, "RS");
    dpv1_job(master, DP_MS1, READ, "5E 01 07 02 0000");
    dp_request(master, DP_SET_PRM, DP_PRM_UNWATCHED, "SC");
    assert_int_equal(app.closed, 1);
    dp_request(master, DP_MS1, READ, "RS");
    dp_request(master, DP_SET_PRM, "40 00 00 00 6003 01", "SC");
    dp_request(master, DP_SET_PRM, PRM_DPV1, "SC");
    dp_request(master, DP_MS1, READ, "RS");
    assert_int_equal(app.calls, 1);
}

static void a_reply_comes_once_but_for_a_retry(void **state)
{
    (void)state;
    dp_request(master, DP_MS1, "", "SC");
    dp_request(master, DP_MS1, "5F 03 09 02 BEEF", "SC");
    dp_retry(master, "SC");
    assert_int_equal(app.calls, 1);
    assert_true(app.last.is_write && app.last.slot == 3 && app.last.index == 9);
    assert_hex(app.last.data, app.last.length, "BEEF");
    dp_request(master, DP_MS1, "", "5F 03 09 02");
    dp_retry(master, "5F 03 09 02");
    dp_request(master, DP_MS1, "", "SC");
}

static void a_new_request_replaces_an_uncollected_reply(void **state)
{
    (void)state;
    dp_request(master, DP_MS1, READ, "SC");
    dpv1_job(master, DP_MS1, "5F 00 01 01 AA", "5F 00 01 01");
}

static void records_have_up_to_240_bytes_and_a_read_is_cut(void **state)
{
    (void)state;
    dpv1_job(master, DP_MS1, "5F 00 01 F0 5A*240", "5F 00 01 F0");
    app.read_length = 255;
    dpv1_job(master, DP_MS1, "5E 00 01 FF", "5E 00 01 F0 00*240");
    assert_int_equal(app.last.length, 240);
    dpv1_job(master, DP_MS1, "5E 00 01 03", "5E 00 01 03 000000");
}

static void a_bad_request_never_reaches_the_application(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"5E", "DE 80 B1 00"},
        {"5E 00 01", "DE 80 B1 00"},
        {"5E 00 01 00", "DE 80 B1 00"},
        {"5E 00 01 02 AA", "DE 80 B1 00"},
        {"5F 00 01 00", "DF 80 B1 00"},
        {"5F 00 01 02 AA", "DF 80 B1 00"},
        {"5F 00 01 01 AABB", "DF 80 B1 00"},
        {"5F 00 01 F1 AA*240", "DF 80 B1 00"},
        {"5C 00 01 00", "DC 80 A9 00"},
        {"48", "C8 80 A9 00"},
        {"58 00 20", "D8 80 A9 00"},
    };
    FOR_EACH (i, cases) {
        dpv1_job(master, DP_MS1, cases[i][0], cases[i][1]);
    }
    assert_int_equal(app.calls, 0);
}

static void the_applications_error_is_passed_on(void **state)
{
    (void)state;
    app.answer = MOVIFB_DPV1_BAD_SLOT;
    dpv1_job(master, DP_MS1, READ, "DE 80 B2 00");
    app.answer = MOVIFB_DPV1_BAD_INDEX;
    dpv1_job(master, DP_MS1, "5F 00 01 01 AA", "DF 80 B0 00");
}

static void cyclic_data_flow_while_a_record_is_pending(void **state)
{
    (void)state;
    app.answer = MOVIFB_DPV1_PENDING;
    dp_request(master, DP_MS1, READ, "SC");
    assert_false(app.last.repeated);
    dp_wait_us(master, 900000);
    dp_request(master, DP_MS1, "", "SC");
    dp_request(master, DP_MS1, "5E 00 01 01", "RR");
    dp_exchange(master, DP_RUN, DP_INPUTS);
    expect_drive(&rig->drive, "online, " DP_RUN);
    assert_true(app.last.repeated);
    assert_int_equal(app.last.length, 240);
    app.answer = MOVIFB_DPV1_OK;
    dp_poll(master);
    dp_request(master, DP_MS1, "", "5E 01 07 02 0000");
}

static void a_record_fails_when_it_is_pending_for_too_long(void **state)
{
    (void)state;
    app.answer = MOVIFB_DPV1_PENDING;
    dp_request(master, DP_MS1, READ, "SC");
    dp_wait_us(master, 999999);
    dp_request(master, DP_MS1, "", "SC");
    dp_wait_us(master, 1);
    dp_request(master, DP_MS1, "", "DE 80 A0 00");
    config.response_limit_ms = 20;
    dp_request(master, DP_MS1, "5F 00 01 01 AA", "SC");
    dp_wait_us(master, 20000);
    dp_request(master, DP_MS1, "", "DF 80 A1 00");
}

static void change_masters(void)
{
    other->skips_poll = true;
    dp_request(master, DP_MS1, "", "SC");
    dp_request(master, DP_MS1, "5F 00 01 01 AA", "RR");
    dp_request(master, DP_SET_PRM, "40 00 00 00 6003 01", "SC");
    dp_set_up(other, PRM_DPV1, "F2");
    dp_request(other, DP_MS1, READ, "RR");
    other->skips_poll = false;
}

static void a_master_that_arrives_during_a_job_does_not_get_its_reply(void **state)
{
    (void)state;
    master->skips_poll = true;
    dp_request(master, DP_MS1, READ, "SC");
    assert_int_equal(app.calls, 0);
    app.interrupt = change_masters;
    dp_poll(master);
    dp_request(other, DP_MS1, "", "RR");
    assert_int_equal(app.closed, 1);
    dp_request(other, DP_MS1, "", "SC");
    dpv1_job(other, DP_MS1, "5E 02 02 01", "5E 02 02 01 00");
}

static void abort_and_connect(void)
{
    dp_request(master, FIRST, "58 00 20", "SC");
    dp_request(master, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "56 2F 0064");
}

static void a_connection_aborted_during_a_job_is_not_reused_at_once(void **state)
{
    (void)state;
    dpv1_connect(master, FIRST);
    master->skips_poll = true;
    dp_request(master, FIRST, READ, "SC");
    app.interrupt = abort_and_connect;
    dp_poll(master);
    dp_request(master, FIRST, "", "RS");
    dpv1_connect(other, FIRST);
    dp_request(other, FIRST, "", "SC");
}

static void initiate_as_whole_frames(void **state)
{
    (void)state;
    dp_expect_diag(master, "00 04 00 02 6003");
    dp_raw(master,
           "68 19 19 68 88 82 5C 31 32 57 00 00 00 00 64 01 00 00 00 00 00 00 02 00 02 00 00 00 00 "
           "89 16",
           "68 09 09 68 82 88 08 32 31 56 30 00 64 5F 16");
    dp_raw(master, "68 05 05 68 88 82 7C 30 32 E8 16",
           "68 15 15 68 82 88 08 32 30 57 F0 01 00 00 00 00 00 00 02 00 02 00 00 00 00 C0 16");
}

static void initiate_swaps_the_addresses_and_names_the_profile(void **state)
{
    (void)state;
    config.profile = 0x3A00;
    dp_request(other, DP_RESOURCE_MANAGER,
               "57 000000 0064 FF FF FFFF 1234 01 09 00 02 AABB 010203040506 07 CCDD",
               "56 30 0064");
    dp_request(other, FIRST, "", "57 F0 0100 0000 3A00 00 02 01 09 CCDD AABB 010203040506 07");
}

static void a_bad_initiate_is_refused_and_frees_its_sap(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"57 000000 0064 0000 0000 0000 00 02 00 02 0000 0000", "D7 80 A9 00"},
        {"57 000000 0064 0100 0000 0000 00 02 00 02 0000 0000 00", "58 00 17"},
        {"57 000000 0064 0100 0000 0000 00 FF 00 FF 0000 0000", "58 00 17"},
        {"57 000000 0064 0100 0000 0000 00 03 00 01 0000 0000", "58 00 17"},
        {"57 000000 0064 0100 0000 0000 00 02 01 02 0000 0000", "58 00 17"},
        {"57 000000 0064 0100 0000 0000 02 02 00 02 0000 0000", "58 00 17"},
        {"57 000000 0064 0100 0000 0000 01 72 01 72 00*228", "58 00 17"},
    };
    config.on_close = NULL;
    FOR_EACH (i, cases) {
        dp_request(other, DP_RESOURCE_MANAGER, cases[i][0], "56 30 0064");
        dp_request(other, FIRST, "", cases[i][1]);
        dp_request(other, FIRST, "", "RS");
    }
    dp_request(other, DP_RESOURCE_MANAGER, "57 00*18", "RS");
    dp_request(other, DP_RESOURCE_MANAGER, "5E 00*19", "RS");
}

static void connections_are_apart_and_limited(void **state)
{
    (void)state;
    dpv1_connect(other, FIRST);
    dpv1_connect(master, SECOND);
    dp_request(other, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "RS");
    dp_request(other, FIRST, READ, "SC");
    dp_request(master, SECOND, READ, "SC");
    dp_request(master, DP_MS1, READ, "SC");
    dp_request(master, FIRST, "", "RS");
    dp_request(master, FIRST, "58 00 20", "RS");
    dp_request(master, 46, "", "RS");
    dp_request(master, 50, "", "RS");
    other->ssap = 40;
    dp_request(other, FIRST, "", "RS");
    other->ssap = 0;
    dp_request(master, SECOND, "", "5E 01 07 02 0202");
    dp_request(other, FIRST, "", "5E 01 07 02 0101");
    dp_request(master, DP_MS1, "", "5E 01 07 02 0000");
}

static void ms2_outlives_the_class_1_master(void **state)
{
    (void)state;
    dpv1_connect(other, FIRST);
    dp_request(master, DP_SET_PRM, "40 00 00 00 6003 01", "SC");
    dpv1_job(other, FIRST, READ, "5E 01 07 02 0101");
}

static void either_side_may_abort(void **state)
{
    (void)state;
    dpv1_connect(other, FIRST);
    dpv1_job(other, FIRST, "51 00 01 01 AA", "D1 80 A9 00");
    dp_request(other, FIRST, "58 00 20", "SC");
    assert_int_equal(app.closed, 2);
    dp_request(other, FIRST, "", "RS");
    dpv1_connect(other, FIRST);
    dp_request(other, FIRST, "42", "SC");
    dp_request(other, FIRST, READ, "RR");
    dp_request(other, FIRST, "", "58 00 12");
    dp_request(other, FIRST, "", "RS");
}

static void idle_keeps_a_connection_and_silence_ends_it(void **state)
{
    (void)state;
    dpv1_connect(other, FIRST);
    for (int i = 0; i < 3; i++) {
        dp_wait_us(other, 1999999);
        dpv1_job(other, FIRST, "48", "48");
        dp_request(other, FIRST, "", "SC");
    }
    dp_wait_us(other, 2000000);
    assert_int_equal(app.closed, 2);
    dp_request(other, FIRST, "", "RS");
    dpv1_connect(master, FIRST);
}

static void the_larger_send_timeout_counts(void **state)
{
    (void)state;
    dp_request(other, DP_RESOURCE_MANAGER, "57 000000 0001 0100 0000 0000 00 02 00 02 0000 0000",
               "56 30 0064");
    dp_request(other, DP_RESOURCE_MANAGER, "57 000000 FFFF 0100 0000 0000 00 02 00 02 0000 0000",
               "56 2F 0064");
    dp_wait_us(other, 1999999);
    assert_int_equal(app.closed, 0);
    dp_wait_us(other, 1310700000 - 2000000);
    assert_int_equal(app.closed, 2);
    dp_wait_us(other, 1);
    assert_int_equal(app.closed, 6);
}

static void a_long_job_sends_idle_and_ends_with_its_master(void **state)
{
    (void)state;
    config.response_limit_ms = 60000;
    dpv1_connect(other, FIRST);
    app.answer = MOVIFB_DPV1_PENDING;
    dp_request(other, FIRST, READ, "SC");
    for (int i = 0; i < 5; i++) {
        dp_wait_us(other, 499999);
        dp_request(other, FIRST, "", "SC");
        dp_wait_us(other, 1);
        dp_request(other, FIRST, "", "48");
        dpv1_job(other, FIRST, "48", "SC");
    }
    dp_wait_us(other, 2000000);
    assert_int_equal(app.closed, 2);
    app.calls = 0;
    dpv1_connect(master, FIRST);
    dp_request(master, FIRST, "", "SC");
    assert_int_equal(app.calls, 0);
}

static void im0_is_read_after_its_call_on_the_same_connection(void **state)
{
    (void)state;
    config.profile = 0x3A00;
    dpv1_connect(other, FIRST);
    dpv1_job(master, DP_MS1, SELECT_IM, "5F 00 FF 04");
    dpv1_job(other, FIRST, READ_IM, "DE 80 B5 00");
    dpv1_job(master, DP_MS1, READ_IM,
             "5E 00 FF 44 0800FDE8 00*10 010A 41422D31 20*16 30313233343536373839414243444546"
             "0102 56030405 0607 3A00 0809 0101 0000");
    dpv1_job(master, DP_MS1, READ_IM, "DE 80 B5 00");
    dpv1_job(other, FIRST, SELECT_IM, "5F 00 FF 04");
    dp_request(other, FIRST, "58 00 20", "SC");
    dpv1_connect(other, FIRST);
    dpv1_job(other, FIRST, READ_IM, "DE 80 B5 00");
}

static void a_bad_im_call_ends_the_selection(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"5F 00 FF 04 0800FDE9", "DF 80 B0 00"},
                                           {"5F 00 FF 04 0900FDE8", "DF 80 B8 00"},
                                           {"5F 00 FF 05 0800FDE8 00", "DF 80 B6 00"}};
    FOR_EACH (i, cases) {
        dpv1_job(master, DP_MS1, SELECT_IM, "5F 00 FF 04");
        dpv1_job(master, DP_MS1, cases[i][0], cases[i][1]);
        dpv1_job(master, DP_MS1, READ_IM, "DE 80 B5 00");
    }
    dpv1_job(master, DP_MS1, "5E 01 FF F0", "5E 01 FF 02 0000");
    config.im0 = NULL;
    dpv1_job(master, DP_MS1, READ_IM, "5E 00 FF 02 0000");
}

static void init_names_what_is_wrong(void **state)
{
    (void)state;
    static const movifb_dpv1_im0 long_order = {.order_number = "123456789012345678901"};
    static const movifb_dpv1_im0 long_serial = {.serial_number = "12345678901234567"};
    static const struct {
        movifb_dpv1_config config;
        movifb_result result;
    } cases[] = {
        {{.connection_count = 1, .on_record = on_record}, MOVIFB_ERR_MEMORY},
        {{.connections = connections, .on_record = on_record}, MOVIFB_ERR_MEMORY},
        {{.connections = connections, .connection_count = 51}, MOVIFB_ERR_MEMORY},
        {{.connections = connections, .connection_count = 1}, MOVIFB_ERR_DRIVE},
        {{.connections = connections, .connection_count = 1, .on_record = on_record, .im0 = &im0},
         MOVIFB_ERR_IDENTITY},
        {{.connections = connections,
          .connection_count = 1,
          .on_record = on_record,
          MOVIFB_DPV1_IM0(&long_order)},
         MOVIFB_ERR_IDENTITY},
        {{.connections = connections,
          .connection_count = 1,
          .on_record = on_record,
          MOVIFB_DPV1_IM0(&long_serial)},
         MOVIFB_ERR_IDENTITY},
    };
    FOR_EACH (i, cases) {
        assert_int_equal(movifb_dpv1_init(&dpv1, &cases[i].config), cases[i].result);
    }
}

static void without_class_2_connections_none_is_offered(void **state)
{
    (void)state;
    static text_file file;
    static const movifb_gsd_info info = {.vendor = "V", .model = "M"};
    config.connection_count = 1;
    config.response_limit_ms = 51;
    dp_request(other, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, "RS");
    assert_int_equal(movifb_dp_write_gsd(&rig->slave, &info, text_file_open(&file)), MOVIFB_OK);
    expect_lines(&file, "C1_Max_Data_Len=240\nC1_Response_Timeout=6");
    assert_null(strstr(file.chars, "C2_"));
}

static void an_initiate_may_have_52_bytes(void **state)
{
    (void)state;
    dp_request(other, DP_RESOURCE_MANAGER, "57 000000 0064 0100 0000 0000 01 13 01 12 AA*19 BB*18",
               "56 30 0064");
    dp_request(other, FIRST, "", "58 00 17");
    dp_request(other, DP_RESOURCE_MANAGER, "57 000000 0064 0100 0000 0000 01 12 01 12 AA*18 BB*18",
               "56 30 0064");
    dp_request(other, FIRST, "", "57 F0 0100 0000 0000 01 12 01 12 BB*18 AA*18");
}

static void the_order_and_serial_numbers_may_fill_their_fields(void **state)
{
    (void)state;
    static const movifb_dpv1_im0 full = {.order_number = "12345678901234567890",
                                         .serial_number = "1234567890123456"};
    config.im0 = &full;
    assert_int_equal(movifb_dpv1_init(&dpv1, &config), MOVIFB_OK);
}

static void the_slave_needs_the_status_bytes_and_a_prepared_dpv1(void **state)
{
    (void)state;
    rig->config.has_status_bytes = false;
    assert_int_equal(movifb_dp_slave_init(&rig->slave, &rig->config), MOVIFB_ERR_SETTING);
    rig->config.has_status_bytes = true;
    memset(&dpv1, 0, sizeof dpv1);
    assert_int_equal(movifb_dp_slave_init(&rig->slave, &rig->config), MOVIFB_ERR_SETTING);
}

static void there_may_be_50_connections(void **state)
{
    (void)state;
    static movifb_dpv1_connection fifty[50];
    config.connections = fifty;
    config.connection_count = 50;
    assert_int_equal(movifb_dpv1_init(&dpv1, &config), MOVIFB_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(ms1_is_for_the_owner_in_data_exchange_with_dpv1_on, start),
        cmocka_unit_test_setup(a_reply_comes_once_but_for_a_retry, start),
        cmocka_unit_test_setup(a_new_request_replaces_an_uncollected_reply, start),
        cmocka_unit_test_setup(records_have_up_to_240_bytes_and_a_read_is_cut, start),
        cmocka_unit_test_setup(a_bad_request_never_reaches_the_application, start),
        cmocka_unit_test_setup(the_applications_error_is_passed_on, start),
        cmocka_unit_test_setup(cyclic_data_flow_while_a_record_is_pending, start),
        cmocka_unit_test_setup(a_record_fails_when_it_is_pending_for_too_long, start),
        cmocka_unit_test_setup(a_master_that_arrives_during_a_job_does_not_get_its_reply, start),
        cmocka_unit_test_setup(a_connection_aborted_during_a_job_is_not_reused_at_once, start),
        cmocka_unit_test_setup(initiate_as_whole_frames, start),
        cmocka_unit_test_setup(initiate_swaps_the_addresses_and_names_the_profile, start),
        cmocka_unit_test_setup(a_bad_initiate_is_refused_and_frees_its_sap, start),
        cmocka_unit_test_setup(connections_are_apart_and_limited, start),
        cmocka_unit_test_setup(ms2_outlives_the_class_1_master, start),
        cmocka_unit_test_setup(either_side_may_abort, start),
        cmocka_unit_test_setup(idle_keeps_a_connection_and_silence_ends_it, start),
        cmocka_unit_test_setup(the_larger_send_timeout_counts, start),
        cmocka_unit_test_setup(a_long_job_sends_idle_and_ends_with_its_master, start),
        cmocka_unit_test_setup(im0_is_read_after_its_call_on_the_same_connection, start),
        cmocka_unit_test_setup(a_bad_im_call_ends_the_selection, start),
        cmocka_unit_test_setup(init_names_what_is_wrong, start),
        cmocka_unit_test_setup(without_class_2_connections_none_is_offered, start),
        cmocka_unit_test_setup(an_initiate_may_have_52_bytes, start),
        cmocka_unit_test_setup(the_order_and_serial_numbers_may_fill_their_fields, start),
        cmocka_unit_test_setup(the_slave_needs_the_status_bytes_and_a_prepared_dpv1, start),
        cmocka_unit_test_setup(there_may_be_50_connections, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
