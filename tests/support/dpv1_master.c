#include "dpv1_master.h"

#include <stdio.h>

enum {
    TEXT_CHARS = 1000
};

static void request_at(place where, dp_master *master, int sap, const char *data, const char *reply)
{
    dp_send(master, sap, data);
    dp_expect_at(where, master, reply);
}

void dpv1_connect_at(place where, dp_master *master, int sap)
{
    char reply[TEXT_CHARS];
    (void)snprintf(reply, sizeof reply, "56 %02X 0064", (unsigned)sap);
    request_at(where, master, DP_RESOURCE_MANAGER, DPV1_INITIATE_1S, reply);
    request_at(where, master, sap, "", "57 F0 0100 0000 xx xx 00 02 00 02 0000 0000");
}

void ds47_write_at(place where, dp_master *master, int sap, const char *request, const char *reply)
{
    char pdu[TEXT_CHARS];
    (void)snprintf(pdu, sizeof pdu, "5F 00 2F %02zX %s", hex(request).count, request);
    request_at(where, master, sap, pdu, "SC");
    request_at(where, master, sap, "", reply);
}

void ds47_read_at(place where, dp_master *master, int sap, const char *response)
{
    char pdu[TEXT_CHARS];
    (void)snprintf(pdu, sizeof pdu, "5E 00 2F %02zX %s", hex(response).count, response);
    request_at(where, master, sap, DPV1_READ_47, "SC");
    request_at(where, master, sap, "", pdu);
}
