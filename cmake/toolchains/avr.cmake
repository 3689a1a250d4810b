# An ATmega1284P, whose int has 16 bits. Its programs run under simavr.
include(${CMAKE_CURRENT_LIST_DIR}/bare-metal.cmake)
set(CMAKE_SYSTEM_PROCESSOR avr)
set(CMAKE_C_COMPILER avr-gcc)
set(CMAKE_C_FLAGS_INIT "-mmcu=atmega1284p")
set(CMAKE_CROSSCOMPILING_EMULATOR simavr --mcu atmega1284p --freq 16000000)
