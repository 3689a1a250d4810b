/* The slave's state table, cell by cell, and the reasons for a refusal. */
#include <string.h>

#include "dp_rig.h"
#include "profibus_dp/cfg_check.h"

#define PRM_FAULT     "42 05 00 FF 6003"
#define CFG_FAULT     "06 05 00 FF 6003"
#define NOT_SUPPORTED "12 05 00 FF 6003"
#define UNCHANGED     NULL

static const char *const diag_in[] = {DP_DIAG_WAIT_PRM, DP_DIAG_WAIT_CFG, DP_DIAG_DATA_EXCH};

static void follows_the_example_telegrams(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    dp_master *master = &rig->master;
    dp_raw(master, "10 08 02 49 53 16", "10 02 08 00 0A 16");
    dp_raw(master, "68 09 09 68 08 02 7D 00 06 05 DC 00 00 6E 16", "10 02 08 03 0D 16");
    dp_raw(master, "68 05 05 68 88 82 6D 3C 3E F1 16",
           "68 0B 0B 68 82 88 08 3E 3C 02 05 00 FF 60 03 F5 16");
    /* Without DP-V1, so its bit is 0 and the sum is 80 less. */
    dp_raw(master, "68 0F 0F 68 88 82 5D 3D 3E B8 1E 01 00 60 03 01 00 00 00 1D 16", "E5");
    dp_raw(master, "68 06 06 68 88 82 7D 3E 3E F2 F5 16", "E5");
    dp_raw(master, "68 05 05 68 88 82 5D 3C 3E E1 16",
           "68 0B 0B 68 82 88 08 3E 3C 00 0C 00 02 60 03 FD 16");
    dp_raw(master, "68 09 09 68 08 02 7D 00 06 05 DC 00 00 6E 16",
           "68 09 09 68 02 08 08 00 07 05 DC 00 00 FA 16");
    dp_raw(master, "68 07 07 68 FF 82 46 3A 3E 02 00 41 16", "");
    expect_drive(&rig->drive, "online, 0006 05DC 0000, 0000 0000 0000, clear");
}

typedef struct cell {
    const char *reply, *diag, *drive;
} cell;

/* A row has a cell for WAIT_PRM, WAIT_CFG and DATA_EXCH. */
static const struct row {
    bool is_from_other;
    int sap;
    const char *data;
    cell cells[3];
} rows[] = {
#define SAME(reply)                                                                                \
    {                                                                                              \
        reply, UNCHANGED, ""                                                                       \
    }
    {false, DP_GET_CFG, "", {SAME("F2"), SAME("F2"), SAME("F2")}},
    {true, DP_GET_CFG, "", {SAME("F2"), SAME("F2"), SAME("F2")}},
    {true,
     DP_SLAVE_DIAG,
     "",
     {SAME(DP_DIAG_WAIT_PRM), SAME(DP_DIAG_WAIT_CFG), SAME(DP_DIAG_DATA_EXCH)}},
    {false, DP_SET_SLAVE_ADD, "09 6003 00", {SAME("RS"), SAME("RS"), SAME("RS")}},
    {false, DP_SET_PRM, DP_PRM, {{"SC", DP_DIAG_WAIT_CFG, ""}, SAME("SC"), SAME("SC")}},
    {false,
     DP_SET_PRM,
     "B8 1E 01 00 6004 01 000000",
     {{"SC", PRM_FAULT, ""}, {"SC", PRM_FAULT, ""}, {"SC", PRM_FAULT, DP_STOPPED}}},
    {false,
     DP_SET_PRM,
     "B9 1E 01 00 6003 01 000000",
     {{"SC", NOT_SUPPORTED, ""}, {"SC", NOT_SUPPORTED, ""}, {"SC", NOT_SUPPORTED, DP_STOPPED}}},
    {false,
     DP_SET_PRM,
     "40 00 00 00 6003 00",
     {SAME("SC"), {"SC", DP_DIAG_WAIT_PRM, ""}, {"SC", DP_DIAG_WAIT_PRM, DP_STOPPED}}},
    {false,
     DP_SET_PRM,
     "C0 00 00 00 6003 00",
     {SAME("SC"), {"SC", DP_DIAG_WAIT_PRM, ""}, {"SC", DP_DIAG_WAIT_PRM, DP_STOPPED}}},
    {false, DP_SET_PRM, "00 00 00 20 6003 00", {SAME("SC"), SAME("SC"), SAME("SC")}},
    {false,
     DP_CHK_CFG,
     "F2",
     {SAME("SC"), {"SC", DP_DIAG_DATA_EXCH, ""}, {"SC", UNCHANGED, DP_STOPPED}}},
    {false,
     DP_CHK_CFG,
     "F0",
     {SAME("SC"), {"SC", DP_DIAG_DATA_EXCH, ""}, {"SC", UNCHANGED, DP_STOPPED}}},
    {false, DP_CHK_CFG, "F3", {SAME("SC"), {"SC", CFG_FAULT, ""}, {"SC", CFG_FAULT, DP_STOPPED}}},
    {false,
     DP_NO_SAP,
     "0001 0002 0003",
     {SAME("RS"), SAME("RS"), {DP_INPUTS, UNCHANGED, "0001 0002 0003"}}},
    {false,
     DP_NO_SAP,
     "0001 0002 00",
     {SAME("RS"), SAME("RS"), {"RS", DP_DIAG_WAIT_PRM, DP_STOPPED}}},
    {false,
     DP_NO_SAP,
     "0001 0002 0003 04",
     {SAME("RS"), SAME("RS"), {"RR", DP_DIAG_WAIT_PRM, DP_STOPPED}}},
    {false, DP_RD_INP, "", {SAME("RS"), SAME("RS"), SAME(DP_INPUTS)}},
    {true, DP_RD_INP, "", {SAME("RS"), SAME("RS"), SAME(DP_INPUTS)}},
    {false, DP_RD_OUTP, "", {SAME("RS"), SAME("RS"), SAME(DP_RUN)}},
    {true, DP_RD_OUTP, "", {SAME("RS"), SAME("RS"), SAME(DP_RUN)}},
    {false, DP_MS1, "5E 00 2F F0", {SAME("RS"), SAME("RS"), SAME("RS")}},
    {false, DP_GLOBAL_CONTROL, "02 00", {SAME("RS"), SAME("RS"), SAME("RS")}},
    {true, DP_SET_PRM, DP_PRM, {{"SC", "02 0C 00 03 6003", ""}, SAME("SC"), SAME("SC")}},
    {true, DP_SET_PRM, "40 00 00 00 6003 00", {SAME("SC"), SAME("SC"), SAME("SC")}},
    {true, DP_SET_PRM, "B8", {{"SC", PRM_FAULT, ""}, SAME("SC"), SAME("SC")}},
    {true, DP_CHK_CFG, "F2", {SAME("SC"), SAME("SC"), SAME("SC")}},
    {true, DP_CHK_CFG, "F3", {SAME("SC"), SAME("SC"), SAME("SC")}},
    {true, DP_NO_SAP, "0001 0002 0003", {SAME("RS"), SAME("RS"), SAME("RS")}},
    {true, DP_NO_SAP, "", {SAME("RS"), SAME("RS"), SAME("RS")}},
};

static void follows_each_cell_of_the_table(void **state)
{
    (void)state;
    FOR_EACH (i, rows) {
        FOR_EACH (column, diag_in) {
            const cell *wanted = &rows[i].cells[column];
            /* A failure names the row and the column in place of a line: 120 is row 12, WAIT_PRM.
             */
            place where = {"rows", (int)(10 * i + column)};
            dp_rig *rig = dp_rig_in((movifb_dp_state)column);
            dp_master *sender = rows[i].is_from_other ? &rig->other : &rig->master;
            dp_send(sender, rows[i].sap, rows[i].data);
            dp_expect_at(where, sender, wanted->reply);
            expect_drive_at(where, &rig->drive, wanted->drive);
            dp_send(&rig->master, DP_SLAVE_DIAG, "");
            dp_expect_at(where, &rig->master,
                         wanted->diag != UNCHANGED ? wanted->diag : diag_in[column]);
        }
    }
}

static void follows_the_rows_without_a_service(void **state)
{
    (void)state;
    FOR_EACH (column, diag_in) {
        bool runs = column == MOVIFB_DP_DATA_EXCH;
        dp_rig *rig = dp_rig_in((movifb_dp_state)column);
        dp_raw(&rig->master, "10 08 02 49 53 16", "10 02 08 00 0A 16");
        dp_raw(&rig->other, "10 08 03 49 54 16", "10 03 08 00 0B 16");
        dp_broadcast(&rig->other, "02 00");
        expect_drive(&rig->drive, "");
        dp_broadcast(&rig->master, "02 00");
        expect_drive(&rig->drive, runs ? "0000 0000 0000, clear" : "");

        dp_wait_us(&rig->master, DP_WATCHDOG_US - 1);
        dp_expect_diag(&rig->other, diag_in[column]);
        dp_wait_us(&rig->master, 1);
        dp_expect_diag(&rig->other, DP_DIAG_WAIT_PRM);
        expect_drive(&rig->drive, runs ? "0000 0000 0000, lost" : "");
        assert_int_equal(rig->slave.counters.timeouts, column != MOVIFB_DP_WAIT_PRM);
    }
}

static void tells_why_it_refused_and_then_recovers(void **state)
{
    (void)state;
    static const struct {
        const char *prm, *cfg, *diag;
        movifb_dp_refusal refusal;
        const char *phrase;
    } cases[] = {
        {"", "F2", PRM_FAULT, MOVIFB_DP_BAD_PRM_LENGTH, "7 to 244"},
        {"B8 1E 01 00 6003", "F2", PRM_FAULT, MOVIFB_DP_BAD_PRM_LENGTH, "7 to 244"},
        {"B8 1E 01 00 0360 01 000000", "F2", PRM_FAULT, MOVIFB_DP_BAD_IDENT, "ident"},
        {"B8 00 01 00 6003 01 000000", "F2", PRM_FAULT, MOVIFB_DP_BAD_WATCHDOG, "watchdog"},
        {"B8 01 00 00 6003 01 000000", "F2", PRM_FAULT, MOVIFB_DP_BAD_WATCHDOG, "watchdog"},
        {"B8 1E 01 00 6003 01", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"B8 1E 01 00 6003 01 0000", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"B8 1E 01 00 6003 01 00*237", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"B8 1E 01 00 6003 01 800000", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"B8 1E 01 00 6003 01 002000", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"B8 1E 01 00 6003 01 000010", "F2", PRM_FAULT, MOVIFB_DP_BAD_USER_PRM, "user data"},
        {"BC 1E 01 00 6003 01 000000", "F2", NOT_SUPPORTED, MOVIFB_DP_BAD_MODE, "reserved"},
        {DP_PRM, "", CFG_FAULT, MOVIFB_DP_BAD_CFG_FORMAT, "malformed"},
        {DP_PRM, "C1 C1 C0", CFG_FAULT, MOVIFB_DP_BAD_CFG_FORMAT, "malformed"},
        {DP_PRM, "00*244", CFG_FAULT, MOVIFB_DP_BAD_CFG_LENGTH, "too long"},
        {DP_PRM, "E6", CFG_FAULT, MOVIFB_DP_BAD_CFG_LENGTH, "too much"},
        {DP_PRM, "D6", CFG_FAULT, MOVIFB_DP_BAD_CFG_LENGTH, "too much"},
        {DP_PRM, "F1", CFG_FAULT, MOVIFB_DP_BAD_MODULES, "not offered"},
        {DP_PRM, "F0 F0 F0", CFG_FAULT, MOVIFB_DP_BAD_MODULES, "not offered"},
        {DP_PRM, "C1 C1 C0 AB", CFG_FAULT, MOVIFB_DP_BAD_MODULES, "not offered"},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
        dp_set_up(&rig->master, cases[i].prm, cases[i].cfg);
        dp_expect_diag(&rig->master, cases[i].diag);
        dp_request(&rig->master, DP_GET_CFG, "", "F2");
        assert_int_equal(rig->slave.status.refusal, cases[i].refusal);
        assert_int_equal(rig->slave.counters.refusals, 1);
        assert_non_null(strstr(movifb_dp_refusal_text(cases[i].refusal), cases[i].phrase));

        dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
        dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
        assert_int_equal(rig->slave.status.refusal, MOVIFB_DP_ACCEPTED);
    }
    assert_string_equal(movifb_dp_refusal_text((movifb_dp_refusal)99), "unknown refusal");
}

static void refuses_modes_that_it_lacks(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.no_sync = rig->config.no_freeze = true;
    dp_rig_start(rig);
    dp_set_up(&rig->master, "A8 1E 01 00 6003 01 000000", "F2");
    dp_expect_diag(&rig->master, NOT_SUPPORTED);
    dp_set_up(&rig->master, "88 1E 01 00 6003 01 400107", "F2");
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
    dp_set_up(&rig->master, "98 1E 01 00 6003 01 000000", "F2");
    dp_expect_diag(&rig->master, NOT_SUPPORTED);
}

static void combines_modules_by_the_longest_match(void **state)
{
    (void)state;
    static const struct {
        const char *cfg;
        uint8_t first, output_bytes, input_bytes;
    } cases[] = {
        {"F0", 1, 2, 2},         {"F0 F0", 1, 4, 4}, {"F0 F1", 2, 6, 6},
        {"F0 F1 F2", 2, 12, 12}, {"22 10", 4, 3, 1}, {"C1 C1 C0 AA F0", 5, 6, 4},
    };
    FOR_EACH (i, cases) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
        dp_set_up(&rig->master, DP_PRM, cases[i].cfg);
        dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
        dp_request(&rig->other, DP_GET_CFG, "", cases[i].cfg);
        assert_int_equal(rig->slave.status.cfg_tag, cases[i].first);
        assert_int_equal(rig->slave.status.output_bytes, cases[i].output_bytes);
        assert_int_equal(rig->slave.status.input_bytes, cases[i].input_bytes);
    }
}

static void takes_one_module_by_default(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.max_modules = 0;
    dp_rig_start(rig);
    dp_set_up(&rig->master, DP_PRM, "F0 F1");
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
    dp_set_up(&rig->master, DP_PRM, "F0 F0");
    dp_expect_diag(&rig->master, CFG_FAULT);
}

static bool accept_one_byte(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    assert_string_equal(user, "user");
    *tag = bytes[0];
    return length == 1;
}

static void lets_the_vendor_judge(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    static char user[] = "user";
    rig->config.user = user;
    rig->config.has_status_bytes = false;
    rig->config.check_prm = rig->config.check_cfg = accept_one_byte;
    dp_rig_start(rig);
    dp_set_up(&rig->master, "B8 1E 01 00 6003 01 FF", "F2");
    assert_int_equal(rig->slave.status.cfg_tag, 0xF2);
    dp_set_up(&rig->master, "B8 1E 01 00 6003 01 FF", "F4");
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
    dp_set_up(&rig->master, "B8 1E 01 00 6003 01 FF", "F0 F1");
    dp_expect_diag(&rig->master, CFG_FAULT);
    dp_set_up(&rig->master, DP_PRM, "F2");
    dp_expect_diag(&rig->master, "46 05 00 FF 6003");
    assert_int_equal(rig->slave.status.prm_tag, 0xFF);
    assert_int_equal(rig->slave.status.cfg_tag, 0xF4);
    assert_int_equal(rig->slave.status.watchdog_ms, 300);
}

typedef struct address_store {
    bool fails, is_locked;
    uint8_t address;
    unsigned calls;
} address_store;

static bool store_address(void *user, uint8_t address, bool is_locked)
{
    address_store *store = user;
    store->address = address;
    store->is_locked = is_locked;
    store->calls++;
    return !store->fails;
}

static dp_rig *start_with_store(address_store *store, bool is_locked)
{
    dp_rig *rig = dp_rig_prepare();
    static movifb_dp_address_store service;
    static movifb_dp_address_store_config config;
    config = (movifb_dp_address_store_config){
        .user = store, .store = store_address, .is_locked = is_locked};
    assert_int_equal(movifb_dp_address_store_init(DIRTY(service), &config), MOVIFB_OK);
    rig->config.address_store = &service;
    rig->config.address = rig->master.station = 126;
    dp_rig_start(rig);
    return rig;
}

static void moves_to_a_stored_address_until_it_is_locked(void **state)
{
    (void)state;
    address_store store = {0};
    dp_rig *rig = start_with_store(&store, false);
    dp_master *master = &rig->master;
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 00", "SC");
    assert_true(store.address == 9 && !store.is_locked && rig->slave.status.address == 9);
    dp_expect_diag(master, "");
    master->station = 9;
    dp_request(master, DP_SET_SLAVE_ADD, "7D 6003 FF 1234", "SC");
    assert_true(store.address == 125 && store.is_locked);
    master->station = 125;
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 00", "SC");
    dp_rig_enter(rig, MOVIFB_DP_WAIT_CFG);
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 00", "RS");
    dp_rig_enter(rig, MOVIFB_DP_DATA_EXCH);
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 00", "RS");
    assert_int_equal(store.calls, 2);
}

static void keeps_its_address_otherwise(void **state)
{
    (void)state;
    static const char *const bad[] = {"", "09 6003", "09 6004 00", "7E 6003 00", "FF 6003 00"};
    address_store store = {.fails = true};
    dp_master *master = &start_with_store(&store, true)->master;
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 00", "SC");
    master = &start_with_store(&store, false)->master;
    FOR_EACH (i, bad) {
        dp_request(master, DP_SET_SLAVE_ADD, bad[i], "SC");
    }
    assert_int_equal(store.calls, 0);

    master->skips_poll = true;
    dp_request(master, DP_SET_SLAVE_ADD, "09 6003 01", "SC");
    master->skips_poll = false;
    dp_request(master, DP_SET_SLAVE_ADD, "0A 6003 00", "SC");
    assert_true(store.calls == 1 && store.address == 9);
    dp_expect_diag(master, DP_DIAG_WAIT_PRM);
}

static void restarts_with_a_new_address_and_module(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    rig->config.address = 127;
    assert_int_equal(movifb_dp_slave_restart(&rig->slave), MOVIFB_ERR_ADDRESS);
    dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);

    rig->config.address = rig->master.station = 9;
    rig->config.default_module = 2;
    assert_int_equal(movifb_dp_slave_restart(&rig->slave), MOVIFB_OK);
    dp_retry(&rig->master, "");
    expect_drive(&rig->drive, DP_STOPPED);
    dp_request(&rig->master, DP_GET_CFG, "", "F0 F1");
    dp_expect_diag(&rig->master, DP_DIAG_WAIT_PRM);
}

static void the_tag_is_the_default_module_unless_the_vendor_judges(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    rig->config.default_module = 2;
    dp_rig_start(rig);
    assert_int_equal(rig->slave.status.cfg_tag, 2);
    rig->config.check_cfg = accept_one_byte;
    dp_rig_start(rig);
    assert_int_equal(rig->slave.status.cfg_tag, 0);
}

static void a_retry_after_a_restart_does_not_get_the_old_reply(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    assert_int_equal(movifb_dp_slave_restart(&rig->slave), MOVIFB_OK);
    dp_retry(&rig->master, "RS");
}

static void each_refusal_has_a_text_that_names_its_telegram(void **state)
{
    (void)state;
    static const struct {
        movifb_dp_refusal refusal;
        const char *phrase;
    } cases[] = {
        {MOVIFB_DP_ACCEPTED, "accepted"},
        {MOVIFB_DP_BAD_PRM_LENGTH, "Set_Prm"},
        {MOVIFB_DP_BAD_IDENT, "Set_Prm"},
        {MOVIFB_DP_BAD_WATCHDOG, "Set_Prm"},
        {MOVIFB_DP_BAD_USER_PRM, "Set_Prm"},
        {MOVIFB_DP_BAD_MODE, "Set_Prm"},
        {MOVIFB_DP_BAD_CONTROL, "Global_Control"},
        {MOVIFB_DP_BAD_CFG_FORMAT, "Chk_Cfg"},
        {MOVIFB_DP_BAD_CFG_LENGTH, "Chk_Cfg"},
        {MOVIFB_DP_BAD_MODULES, "Chk_Cfg"},
        {MOVIFB_DP_BAD_OUTPUT_LENGTH, "Data_Exchange"},
    };
    FOR_EACH (i, cases) {
        const char *text = movifb_dp_refusal_text(cases[i].refusal);
        assert_ptr_equal(strstr(text, cases[i].phrase), text);
    }
}

static void counts_each_good_set_prm(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_DATA_EXCH);
    assert_int_equal(rig->slave.status.prm_count, 1);
    dp_request(&rig->master, DP_SET_PRM, DP_PRM, "SC");
    assert_int_equal(rig->slave.status.prm_count, 2);
}

static bool accept_without_a_tag(void *user, const uint8_t *bytes, size_t length, uint8_t *tag)
{
    (void)user, (void)bytes, (void)length;
    assert_int_equal(*tag, 0);
    *tag = 0;
    return true;
}

static void the_vendor_is_handed_a_tag_of_0(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_prepare();
    dp_layout layout;
    rig->config.check_cfg = accept_without_a_tag;
    assert_int_equal(movifb_dp_check_cfg(&rig->config, (const uint8_t[]){0xF2}, 1, DIRTY(layout)),
                     MOVIFB_DP_ACCEPTED);
}

static void a_mode_that_the_same_command_cancels_needs_no_set_prm(void **state)
{
    (void)state;
    static const char *const commands[] = {"30 00", "0C 00", "3C 00"};
    FOR_EACH (i, commands) {
        dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
        dp_set_up(&rig->master, "88 1E 01 00 6003 01 000000", "F2");
        dp_broadcast(&rig->master, commands[i]);
        dp_expect_diag(&rig->master, DP_DIAG_DATA_EXCH);
    }
}

static void a_frame_whose_two_lengths_differ_is_not_answered(void **state)
{
    (void)state;
    dp_rig *rig = dp_rig_in(MOVIFB_DP_WAIT_PRM);
    for (unsigned again = 0; again <= 0xFF; again++) {
        hex_bytes frame = hex("68 05 05 68 88 82 6D 3C 3E F1 16");
        frame.bytes[2] = (uint8_t)again;
        dp_put(&rig->master, frame);
        assert_int_equal(rig->port.queued, again == 5);
        rig->port.queued = 0;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_example_telegrams),
        cmocka_unit_test(follows_each_cell_of_the_table),
        cmocka_unit_test(follows_the_rows_without_a_service),
        cmocka_unit_test(tells_why_it_refused_and_then_recovers),
        cmocka_unit_test(refuses_modes_that_it_lacks),
        cmocka_unit_test(combines_modules_by_the_longest_match),
        cmocka_unit_test(takes_one_module_by_default),
        cmocka_unit_test(lets_the_vendor_judge),
        cmocka_unit_test(moves_to_a_stored_address_until_it_is_locked),
        cmocka_unit_test(keeps_its_address_otherwise),
        cmocka_unit_test(restarts_with_a_new_address_and_module),
        cmocka_unit_test(the_tag_is_the_default_module_unless_the_vendor_judges),
        cmocka_unit_test(a_retry_after_a_restart_does_not_get_the_old_reply),
        cmocka_unit_test(each_refusal_has_a_text_that_names_its_telegram),
        cmocka_unit_test(counts_each_good_set_prm),
        cmocka_unit_test(the_vendor_is_handed_a_tag_of_0),
        cmocka_unit_test(a_mode_that_the_same_command_cancels_needs_no_set_prm),
        cmocka_unit_test(a_frame_whose_two_lengths_differ_is_not_answered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
