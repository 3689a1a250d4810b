/* The few registers of the STM32F405 that these images use, by the reference manual's names. */
#ifndef MOVIFB_EXAMPLES_FIRMWARE_STM32F405_REGISTERS_H
#define MOVIFB_EXAMPLES_FIRMWARE_STM32F405_REGISTERS_H

#include <stdint.h>

typedef struct usart_registers {
    uint32_t sr, dr, brr, cr1;
} usart_registers;

typedef struct gpio_registers {
    uint32_t moder, otyper, ospeedr, pupdr, idr, odr, bsrr, lckr, afr[2];
} gpio_registers;

#define USART1      ((volatile usart_registers *)0x40011000U)
#define USART2      ((volatile usart_registers *)0x40004400U)
#define GPIOA       ((volatile gpio_registers *)0x40020000U)
#define RCC_CR      (*(volatile uint32_t *)0x40023800U)
#define RCC_PLLCFGR (*(volatile uint32_t *)0x40023804U)
#define RCC_CFGR    (*(volatile uint32_t *)0x40023808U)
#define RCC_AHB1ENR (*(volatile uint32_t *)0x40023830U)
#define RCC_APB1ENR (*(volatile uint32_t *)0x40023840U)
#define RCC_APB2ENR (*(volatile uint32_t *)0x40023844U)
#define FLASH_ACR   (*(volatile uint32_t *)0x40023C00U)
#define NVIC_ISPR   ((volatile uint32_t *)0xE000E200U)

#define CORE_HERTZ 168000000U
#define APB1_HERTZ (CORE_HERTZ / 4)
#define APB2_HERTZ (CORE_HERTZ / 2)

enum {
    USART1_INTERRUPT = 37,

    SR_PE = 0x01,
    SR_FE = 0x02,
    SR_ORE = 0x08,
    SR_RXNE = 0x20,
    SR_TC = 0x40,
    SR_TXE = 0x80,

    CR1_RE = 0x0004,
    CR1_TE = 0x0008,
    CR1_RXNEIE = 0x0020,
    CR1_TCIE = 0x0040,
    CR1_TXEIE = 0x0080,
    CR1_PCE = 0x0400,
    CR1_M = 0x1000,
    CR1_UE = 0x2000
};

/* On port A. */
enum {
    PIN_CONSOLE_TX = 2,
    PIN_DRIVER_ENABLE = 8,
    PIN_BUS_TX = 9,
    PIN_BUS_RX = 10
};

#endif
