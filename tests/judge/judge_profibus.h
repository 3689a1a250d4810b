/* Reads PROFIBUS DP for the judge. */
#ifndef MOVIFB_TEST_JUDGE_PROFIBUS_H
#define MOVIFB_TEST_JUDGE_PROFIBUS_H

#include "judge.h"

enum {
    JUDGE_FIRST_MASTER = 2,
    JUDGE_MASTERS = 4,
    JUDGE_CLASS_2_SAPS = 2
};

/* What a master has asked for, whether or not the slave obeys it. */
typedef struct judge_dp_master {
    uint64_t heard_us;
    uint32_t watchdog_us, send_timeout_us;
    uint8_t modes, groups, output_bytes;
    bool has_prm, has_cfg, has_channel, is_synced, is_cleared;
    bool has_new_watchdog, has_new_outputs, is_unpolled;
    bool sends_outputs; /* Since its last stop or start-up, and the last loss. */
    bool must_get_in;   /* It has started up after the others had died. */
} judge_dp_master;

/* How the device under test reads its words. */
typedef struct judge_dp_device {
    /* Optional: turns a master's control word into JUDGE_STOP, or the word that the drive gets. */
    uint16_t (*translate)(uint16_t word);
    uint16_t command_parameter; /* Unless 0, records 47 and 48 can write the control word here. */
    bool has_channel_module;    /* The first of two modules with data is a parameter channel. */
    uint16_t other_outputs[2];  /* Parameters whose writes keep the writer's own command alive. */
    bool has_pkw;               /* An F3 with more behind it is a parameter channel. */
} judge_dp_device;

typedef struct judge_profibus {
    judge court;
    const judge_dp_device *device;
    bool trusts_start_ups; /* Set it if every start-up is a good one. Rule 6 needs that. */
    uint64_t rested_us;
    judge_dp_master masters[JUDGE_MASTERS];
    uint64_t class_2_heard_us[JUDGE_CLASS_2_SAPS]; /* 0 for a SAP that is not in use */
    uint32_t last_request, last_content;
    uint16_t unpolled;
    uint8_t asker, asked_sap;
    bool awaits_reply, has_offered;
    uint8_t record_offers; /* How many the last request has made. */
} judge_profibus;

/* For the MW500: WEG's control word, and PROFIdrive's, as one word for all that turn the motor. */
uint16_t judge_weg_word(uint16_t word);
uint16_t judge_profidrive_word(uint16_t word);

void judge_profibus_start(judge_profibus *bus, uint64_t now_us, const judge_dp_device *device);
/* Before the slave gets a sound frame for itself or for all: from its DA to its last data byte. */
void judge_profibus_request(judge_profibus *bus, const uint8_t *body, size_t length);
/* Each time that the slave offers the port a reply. */
void judge_profibus_reply(judge_profibus *bus, const uint8_t *frame, size_t length);
/* Before movifb_dp_slave_restart(). */
void judge_profibus_restart(judge_profibus *bus);
/* In place of judge_drive_heard_loss(). */
void judge_profibus_loss(judge_profibus *bus);
void judge_profibus_rest(judge_profibus *bus);

#endif
