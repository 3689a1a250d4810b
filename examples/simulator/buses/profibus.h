#ifndef MOVIFB_SIM_BUSES_PROFIBUS_H
#define MOVIFB_SIM_BUSES_PROFIBUS_H

#include <movifb/core/writer.h>
#include <movifb/profibus_dp/slave.h>

#include "device.h"

extern const sim_bus profibus_bus;

/* The port for a slave that is about to be initialised. */
const movifb_port *profibus_bus_port(sim_station *station, movifb_dp_slave *slave);

/* The rate for its configuration. */
uint32_t profibus_bus_rate(const sim_options *options);

/* A word of the last Data_Exchange with the slave. */
uint16_t profibus_bus_sent_word(const sim_station *station, size_t position);

/* Logs a new refusal, with the ident number or the modules that were expected. */
void profibus_bus_explain(const sim_station *station, uint16_t ident, const char *modules);

#endif
