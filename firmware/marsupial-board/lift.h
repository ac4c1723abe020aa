// A stepper on a lead screw. Its depth is counted in steps down from the top switch.
#pragma once
#include <util/atomic.h>

#include "config.h"

class Lift {
 public:
  void begin() {
    pinMode(LIFT_STEP_PIN, OUTPUT);
    pinMode(LIFT_UP_PIN, OUTPUT);
    pinMode(LIFT_TOP_PIN, INPUT_PULLUP);
    TCCR2A = bit(WGM21);
    TCCR2B = bit(CS21) | bit(CS20);
    OCR2A = F_CPU / 32 / TICKS_PER_SECOND - 1;
  }

  // The first move after power-up goes by way of the top switch.
  void moveTo(int32_t depth, uint16_t stepsPerSecond) {
    if (depth < 0 || depth > LIFT_TRAVEL_STEPS || stepsPerSecond == 0) return fail();
    goal = depth;
    topRate = stepsPerSecond < TICKS_PER_SECOND / 2 ? stepsPerSecond : TICKS_PER_SECOND / 2;
    wanted = !faulty;
  }

  // Also clears a fault.
  void stop() {
    halt();
    wanted = faulty = false;
  }

  bool isHomed() const { return homed; }
  bool isFaulty() const { return faulty; }
  bool isMoving() const { return wanted && (!homed || depth() != goal); }

  int32_t depth() const {
    int32_t copy;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { copy = position; }
    return copy;
  }

  void update(float seconds) {
    if (!wanted) return;
    if (isAtTop() && (!homed || (rising && rate > 0))) {
      halt();
      position = 0;
      homed = true;
    }
    if (homed) return approach(goal, topRate, seconds);
    // Before homing the count began at zero, wherever that was. The limit holds across tries, until a restart.
    if (depth() <= -HOMING_STEPS) return fail();
    approach(-HOMING_STEPS, min(topRate, LIFT_HOMING_RATE), seconds);
  }

  // Call on timer 2's interrupt. A step's pulse lasts one tick.
  void onTick() {
    if (pulsing) digitalWrite(LIFT_STEP_PIN, LOW);
    phase += increment;
    const bool due = phase < increment && !pulsing;
    pulsing = due && position != limit && !(rising && isAtTop());
    if (!pulsing) return;
    digitalWrite(LIFT_STEP_PIN, HIGH);
    position += rising ? -1 : 1;
  }

 private:
  static constexpr uint16_t TICKS_PER_SECOND = 10000;
  static constexpr int32_t HOMING_STEPS = LIFT_TRAVEL_STEPS + LIFT_TRAVEL_STEPS / 20;

  int32_t goal = 0;
  float topRate = 0;
  float rate = 0;
  bool wanted = false, homed = false, faulty = false;
  // Shared with the interrupt, which steps each time `phase` overflows, until it reaches `limit`.
  volatile int32_t position = 0, limit = 0;
  volatile uint16_t phase = 0, increment = 0;
  volatile bool rising = false, pulsing = false;

  static bool isAtTop() { return digitalRead(LIFT_TOP_PIN) == LOW; }

  void approach(int32_t target, float fastest, float seconds) {
    const int32_t remaining = target - depth();
    if (remaining == 0 || rising != (remaining < 0)) halt();
    if (remaining == 0) return;
    rising = remaining < 0;
    digitalWrite(LIFT_UP_PIN, rising);
    const float gaining = max(rate + LIFT_ACCELERATION * seconds, LIFT_START_RATE);
    const float braking = sqrt(sq(LIFT_START_RATE) + 2 * LIFT_ACCELERATION * labs(remaining));
    rate = min(fastest, min(gaining, braking));
    const uint16_t perTick = rate * (65536.0 / TICKS_PER_SECOND);
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
      limit = target;
      increment = perTick;
    }
    TIMSK2 = bit(OCIE2A);
  }

  void halt() {
    TIMSK2 = 0;
    rate = 0;
    pulsing = false;
    digitalWrite(LIFT_STEP_PIN, LOW);
  }

  void fail() {
    stop();
    faulty = true;
  }
};
