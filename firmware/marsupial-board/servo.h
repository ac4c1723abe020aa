// A hobby servo on pin 9. Timer 1 makes the pulses by itself, so interrupts cannot make them jitter.
#pragma once
#include "config.h"

namespace servo {

constexpr uint8_t PIN = 9;
constexpr uint16_t TICKS_PER_US = F_CPU / 8 / 1000000;
constexpr uint16_t PERIOD_US = 20000;

// No pulse goes out until the first is asked for, so the servo does not jump at power-up.
inline void begin() {
  pinMode(PIN, OUTPUT);
  TCCR1A = bit(WGM11);
  TCCR1B = bit(WGM13) | bit(WGM12) | bit(CS11);
  ICR1 = PERIOD_US * TICKS_PER_US - 1;
}

// Zero leaves it as it is.
inline void setPulse(uint16_t microseconds) {
  if (microseconds == 0) return;
  OCR1A = constrain(microseconds, SERVO_SHORTEST_US, SERVO_LONGEST_US) * TICKS_PER_US - 1;
  TCCR1A |= bit(COM1A1);
}

}  // namespace servo
