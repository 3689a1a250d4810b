#include "usage.h"

#include <stdio.h>

#include "device.h"

static const char usage[] =
    "Usage: movifb-sim DEVICE [options]      run a virtual drive\n"
    "       movifb-sim gsd DEVICE [options]  print its GSD file\n"
    "       movifb-sim eds DEVICE [options]  print its EDS file\n"
    "       movifb-sim csv drive             print its parameter list\n"
    "\n"
    "Options:\n"
    "  --bus NAME               the generic drive's: modbus (default), rtu, profibus or canopen\n"
    "  --listen [HOST:]PORT     TCP, the default: 1502 Modbus, 1503 PROFIBUS, 1504 slcan;\n"
    "                           the host is 127.0.0.1, and port 0 picks a free one\n"
    "  --pty LINK               a pseudo-terminal, linked there (RTU, PROFIBUS, slcan)\n"
    "  --serial DEV             an RS-485 port (RTU, PROFIBUS)\n"
    "  --baud N                 its rate in bit/s; RTU has 19200, and PROFIBUS searches\n"
    "  --parity even|odd|none   its parity for RTU (even)\n"
    "  --stop-bits 1|2          its stop bits for RTU (1)\n"
    "  --echo                   the RTU port receives what it sends\n"
    "  --can IFACE              SocketCAN\n"
    "  --sbus IFACE             real drives behind the gateway, on SocketCAN\n"
    "  --address N[,N-N...]     the RTU or PROFIBUS address, or the CANopen node id;\n"
    "                           a list such as 4,5,10-20 puts several stations on the line;\n"
    "                           255 starts the generic CANopen drive unconfigured, for LSS\n"
    "  --ident N                another PROFIBUS ident number, as in 0x6003\n"
    "  --dpv0                   with 'gsd xfp11a': the file for DP-V0, not for DP-V1\n"
    "  --float-bits             with 'eds drive': floats as their bits, as Lely reads them\n"
    "  --pd N                   the gateway's process words, 0 to 24 (12)\n"
    "  --drives A,B,...         the SBus addresses that have a virtual drive (1,2,3,4)\n"
    "  --any-unit               serve every Modbus unit id, not just 0 and 255\n"
    "  --set INDEX[.SUB]=VALUE  set a parameter at start, without storing it; may repeat;\n"
    "                           a number such as P130, or a name, may stand for INDEX\n"
    "  --state FILE             keep non-volatile parameters there\n"
    "  --trace                  one decoded line for each frame, on stderr\n"
    "  --pcap FILE              a capture for Wireshark (Modbus, CAN)\n"
    "  --web [HOST:]PORT        the diagnostics page; a host beyond loopback needs\n"
    "                           MOVIFB_OBSERVER_PASSWORD or MOVIFB_MAINTENANCE_PASSWORD\n"
    "  --help, --version\n"
    "\n"
    "Standard input is a console: type help.\n"
    "\n"
    "Devices:\n";

void print_help(void)
{
    printf("%s", usage);
    for (const sim_device *const *device = sim_devices; *device != NULL; device++) {
        printf("  %-7s %s\n", (*device)->name, (*device)->title);
    }
}
