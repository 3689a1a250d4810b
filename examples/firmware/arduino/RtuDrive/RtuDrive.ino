// A drive on Modbus RTU, for an H-bridge: slave 8, at 19200 bit/s with 8E1.
// Write 0x047E to register 0, and then keep writing 0x047F, with the speed in register 1
// (0x4000 is 100 %). The motor stops at 0x047E, or 2 s after the last write.
// Register 1001 is a parameter: the PWM's duty at 100 %.
#include <movifb.h>

#include "drive.h"

const int RS485_PIN = 2; // the transceiver's DE and /RE
const int REVERSE_PIN = 8;
const int PWM_PIN = 9;
const int ENABLE_PIN = 13;

movifb_port port;
uint32_t emptySinceUs;

uint32_t nowUs(void *)
{
    return micros();
}

// If the loop is held up, a command that has waited in Serial's buffer must not start the motor.
uint32_t inputAgeUs(void *)
{
    return micros() - emptySinceUs;
}

bool sendReply(void *, uint8_t, const uint8_t *bytes, size_t count)
{
    // A reply that is late, or that other traffic has followed, would collide.
    if (inputAgeUs(nullptr) < 500000 && !Serial.available()) {
        digitalWrite(RS485_PIN, HIGH);
        Serial.write(bytes, count);
        Serial.flush(); // this holds the loop up, by 5 ms for two registers
        digitalWrite(RS485_PIN, LOW);
    }
    return true;
}

void set_bridge(bool is_on, int duty)
{
    digitalWrite(ENABLE_PIN, is_on);
    digitalWrite(REVERSE_PIN, duty < 0);
    analogWrite(PWM_PIN, abs(duty));
}

void setup()
{
    pinMode(RS485_PIN, OUTPUT);
    pinMode(REVERSE_PIN, OUTPUT);
    pinMode(ENABLE_PIN, OUTPUT);
    Serial.begin(BITS_PER_SECOND, SERIAL_8E1);
    port.now_us = nowUs;
    port.send = sendReply;
    port.input_age_us = inputAgeUs;
    if (drive_init(&port) != MOVIFB_OK) {
        abort(); // the motor stays off
    }
}

void loop()
{
    uint32_t lookedUs = micros();
    while (Serial.available()) {
        uint8_t next = Serial.read();
        movifb_modbus_rtu_receive(&drive.server, &next, 1);
    }
    movifb_modbus_rtu_drive_poll(&drive);
    emptySinceUs = lookedUs;
}
