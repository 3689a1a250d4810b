/* The STM32F405's Modbus RTU drive, as an interrupt and two tasks. They share no lock. */
#include <movifb/profidrive/telegrams.h>
#include <movifb/template/rtu.h>

#include "board.h"
#include "motor.h"
#include "rs485.h"
#include "rtos.h"

static movifb_profidrive_axis profile;
static movifb_modbus_rtu_drive drive;
static movifb_template_rtu uart;

/* The framing and the timeout suit an emulator, as in ../stm32f405/modbus_rtu.c. */
static const movifb_modbus_line line = {
    .address = 8, .bits_per_second = 19200, .framing = &movifb_modbus_by_length};
static const movifb_modbus_drive_config config = {.port = &uart.port,
                                                  .drive = &profile.drive,
                                                  MOVIFB_PROFIDRIVE_WORDS,
                                                  .timeout_us = 2000000,
                                                  .line = &line};

/* The interrupt only queues the byte, with its time. */
static void on_uart_interrupt(uint8_t byte, bool is_damaged)
{
    movifb_template_rtu_on_byte(
        &uart, byte, is_damaged ? MOVIFB_TEMPLATE_RTU_DAMAGED : MOVIFB_TEMPLATE_RTU_GOOD);
    rtos_wake_bus_task_from_interrupt();
}

/* It takes the axis's command and gives its feedback, and calls nothing else of the library. */
static void control_task(void *unused)
{
    (void)unused;
    for (;;) {
        motor_control();
        rtos_wait_for_cycle();
    }
}

/* It owns the slave, the profile and the rest of the axis. Every callback runs here. */
static void bus_task(void *unused)
{
    (void)unused;
    rs485_start(line.bits_per_second, on_uart_interrupt); /* now there is a task to wake */
    for (;;) {
        uint32_t idle_us = motor_poll();
        movifb_template_rtu_feed(&uart);
        rtos_wait_for_news(sooner(idle_us, movifb_modbus_rtu_drive_poll(&drive)));
    }
}

int main(void)
{
    movifb_template_rtu_init(&uart, &drive.server);
    board_require(motor_init());
    board_require(movifb_profidrive_axis_init(&profile, &motor_axis, MOVIFB_SOURCE_RTU));
    board_require(movifb_modbus_rtu_drive_init(&drive, &config));
    rtos_run(control_task, bus_task);
    return 1;
}
