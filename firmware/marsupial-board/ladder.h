// The pin that all switches share. The host knows the resistors, and tells the switches apart.
#pragma once
#include "config.h"

class Ladder {
 public:
  uint16_t level = 0;

  void begin() { level = previous = analogRead(LADDER_PIN); }

  // A bouncing contact passes through the levels of other switches, so a level counts once it has been read twice.
  void update() {
    const int16_t reading = analogRead(LADDER_PIN);
    if (abs(reading - previous) <= STEADY_COUNTS) level = reading;
    previous = reading;
  }

 private:
  static constexpr int16_t STEADY_COUNTS = 3;
  int16_t previous = 0;
};
