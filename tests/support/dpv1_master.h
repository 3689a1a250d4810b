/* DP-V1 on top of dp_master. `sap` is DP_MS1, or the one that a class 2 connection was given. */
#ifndef MOVIFB_TEST_DPV1_MASTER_H
#define MOVIFB_TEST_DPV1_MASTER_H

#include "dp_master.h"

/* An Initiate with a Send_Timeout of 1 s. */
#define DPV1_INITIATE_1S "57 000000 0064 0100 0000 0000 00 02 00 02 0000 0000"
#define DPV1_READ_47     "5E 00 2F F0"

/* Sends a request, and collects its reply at the next poll. */
#define dpv1_job(master, sap, request, reply)                                                      \
    (dp_request(master, sap, request, "SC"), dp_request(master, sap, "", reply))

/* Opens a class 2 connection, which must get this SAP. */
#define dpv1_connect(master, sap) dpv1_connect_at(HERE, master, sap)

/* Writes a request to record 47 of slot 0. */
#define ds47_write(master, sap, request, reply) ds47_write_at(HERE, master, sap, request, reply)

/* Reads record 47 of slot 0, which must hold this response. */
#define ds47_read(master, sap, response) ds47_read_at(HERE, master, sap, response)

#define ds47_exchange(master, sap, request, response)                                              \
    (ds47_write(master, sap, request, "5F 00 2F xx"), ds47_read(master, sap, response))

void dpv1_connect_at(place where, dp_master *master, int sap);
void ds47_write_at(place where, dp_master *master, int sap, const char *request, const char *reply);
void ds47_read_at(place where, dp_master *master, int sap, const char *response);

#endif
