// One motor under closed-loop speed control. Speeds are in counts a second.
#pragma once
#include "config.h"
#include "encoder.h"

class Wheel {
 public:
  Encoder encoder;
  float speed = 0;

  Wheel(uint8_t pwmPin, uint8_t directionPin, uint8_t pinA, uint8_t pinB)
      : encoder(pinA, pinB), pwmPin(pwmPin), directionPin(directionPin) {}

  void begin() {
    pinMode(pwmPin, OUTPUT);
    pinMode(directionPin, OUTPUT);
    encoder.begin();
  }

  // Zero cuts the power now, without waiting for the next update.
  void setGoal(float countsPerSecond) {
    goal = countsPerSecond;
    if (goal != 0) return;
    behind = stuckSeconds = 0;
    analogWrite(pwmPin, 0);
  }

  bool isStalled() const { return stuckSeconds >= STALL_SECONDS; }

  void update(float seconds) {
    const uint32_t count = encoder.count();
    const int32_t moved = count - lastCount;
    lastCount = count;
    speed += (moved / seconds - speed) * SMOOTHING;
    if (goal == 0) return;

    // The integral of the speed error is a distance in counts, so the mean speed is exact however slow it is.
    const float nextBehind = behind + goal * seconds - moved;
    const float power = (goal + PROPORTIONAL_GAIN * (goal - speed) + INTEGRAL_GAIN * nextBehind) / FULL_SPEED;
    const bool saturated = fabs(power) >= 1;
    if (!saturated || fabs(nextBehind) < fabs(behind)) behind = nextBehind;
    watchForStall(goal > 0 ? moved : -moved, saturated ? seconds : 0);

    digitalWrite(directionPin, power >= 0);
    analogWrite(pwmPin, saturated ? 255 : lround(fabs(power) * 255));
  }

 private:
  // One count in a period is a coarse measure of speed, so each new one gets this weight.
  static constexpr float SMOOTHING = 0.5;
  // Counts. A jammed wheel can still tremble by a few.
  static constexpr int32_t LEAST_HEADWAY = 10;

  const uint8_t pwmPin, directionPin;
  uint32_t lastCount = 0;
  float goal = 0;
  float behind = 0;
  float stuckSeconds = 0;
  int32_t headway = 0;

  void watchForStall(int32_t gained, float secondsAtFullPower) {
    stuckSeconds += secondsAtFullPower;
    headway = max(headway + gained, -LEAST_HEADWAY);
    if (headway >= LEAST_HEADWAY) stuckSeconds = headway = 0;
  }
};
