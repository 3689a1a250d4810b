/* The names that the docs' snippets use without declaring them. */
#include <movifb/lwip/modbus.h>
#include <movifb/movifb.h>
#include <movifb/posix/can.h>
#include <movifb/posix/rtu.h>
#include <movifb/template/port.h>
#include <movifb/template/rtu.h>
#include <stdio.h>
#include <string.h>

#define MY_IDENT     0x1234
#define MY_VENDOR_ID 1
#define SLOT_BYTES   65536

extern const movifb_port port;
extern const movifb_port can_port;
extern const movifb_drive drive;
extern const movifb_drive motor;
extern const movifb_param entries[4];
extern const movifb_params params;
extern const movifb_storage storage;
extern const movifb_writer writer;
extern movifb_flash_store store;
extern movifb_job job;
extern movifb_can_frame frame;
extern movifb_axis axis;
extern movifb_cia402_node can;
extern movifb_canopen_store store_service;
extern movifb_canopen_node node;
extern movifb_canopen_storage blocks;
extern movifb_canopen_queue queue;
extern const movifb_canopen_domain firmware;
extern movifb_dp_slave slave;
extern const movifb_dp_slave_config slave_config;
extern const movifb_canopen_node_config node_config;
extern const movifb_modbus_drive_config modbus_config;
extern movifb_ufo11a gateway;
extern movifb_ufo11a_map_v2 stored_map;
extern movifb_sbus_master sbus;
extern movifb_profidrive_feedback feedback;
extern const uint8_t *bytes;
extern size_t count;
extern uint32_t now_us;
extern uint16_t outputs[2];
extern uint16_t inputs[2];
extern int64_t values;

bool save_map(void *user, const movifb_ufo11a_map_v2 *map);
void sleep_until_interrupt_or(uint32_t idle_us);
void acknowledge_faults(void);
int32_t measure_mrpm(void);
bool has_overcurrent(void);
void run_inverter(unsigned action, int32_t rpm);
void raise_warning(unsigned lost_count);
void eeprom_start_write(uint16_t index, uint32_t value);
bool eeprom_is_done(void);
bool eeprom_failed(void);
bool motor_is_on(void);
bool slot_is_busy(void);
void slot_copy_and_program(uint32_t offset, const uint8_t *from, size_t length);
void slot_mark(bool is_good);
uint32_t clock_us(void);
movifb_can_frame read_mailbox(void);
void set_filters(const uint16_t *ids, size_t id_count);
movifb_result read_flash(void *user, uint32_t address, uint8_t *to, size_t length);
movifb_result program_flash(void *user, uint32_t address, const uint8_t *from, size_t length);
movifb_result erase_flash(void *user, uint32_t address);
