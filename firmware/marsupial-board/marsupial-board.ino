// Marsupial's motion board, for an ATmega328P at 16 MHz (Uno or Nano). See docs/guide/marsupial-board.md.
#include <avr/wdt.h>

#include "bus.h"
#include "config.h"
#include "ladder.h"
#include "lift.h"
#include "servo.h"
#include "wheel.h"

Bus bus;
Wheel left(LEFT_PWM_PIN, LEFT_DIRECTION_PIN, LEFT_ENCODER_A_PIN, LEFT_ENCODER_B_PIN);
Wheel right(RIGHT_PWM_PIN, RIGHT_DIRECTION_PIN, RIGHT_ENCODER_A_PIN, RIGHT_ENCODER_B_PIN);
Lift lift;
Ladder ladder;

// Until the host acknowledges a restart, its commands date from before it, and move nothing.
bool restarted = true;
bool driving = false;
bool stalled = false;
bool timedOut = false;
uint32_t lastCommandMs = 0;
uint32_t lastUpdateUs = 0;

ISR(PCINT0_vect) {
  left.encoder.onEdge();
  right.encoder.onEdge();
}
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));
ISR(TIMER2_COMPA_vect) { lift.onTick(); }

void drive(float linear, float angular) {
  driving = linear != 0 || angular != 0;
  left.setGoal(linear - angular);
  right.setGoal(linear + angular);
}

void obey(const Command &command) {
  lastCommandMs = millis();
  if (command.flags & ACKNOWLEDGE) restarted = false;
  if (restarted) return;
  if (command.linear == 0 && command.angular == 0) stalled = false;
  if (!stalled) drive(command.linear / 1000.0, command.angular / 1000.0);
  if (command.flags & MOVE_LIFT) lift.moveTo(command.liftDepth, command.liftRate);
  else lift.stop();
  servo::setPulse(command.servoPulse);
}

void answer(const Header &query) {
  State state;
  state.header = {PROTOCOL_VERSION, BOARD_ADDRESS, query.sequence, STATE};
  state.flags = restarted * RESTARTED | timedOut * TIMED_OUT | stalled * STALLED |
                (digitalRead(CONTACT_PIN) == LOW) * CONTACT | lift.isHomed() * LIFT_HOMED |
                lift.isMoving() * LIFT_MOVING | lift.isFaulty() * LIFT_FAULT;
  state.leftSpeed = lround(left.speed * 1000);
  state.rightSpeed = lround(right.speed * 1000);
  state.leftCount = left.encoder.count();
  state.rightCount = right.encoder.count();
  state.liftDepth = lift.depth();
  state.ladder = ladder.level;
  state.battery = analogRead(BATTERY_PIN);
  bus.send(state);
  timedOut = false;
}

void update(float seconds) {
  left.update(seconds);
  right.update(seconds);
  if (left.isStalled() || right.isStalled()) {
    stalled = true;
    drive(0, 0);
  }
  lift.update(seconds);
  ladder.update();
}

void setup() {
  // The chip's own watchdog restarts it, with every pin let go, should this sketch ever hang.
  MCUSR = 0;
  wdt_enable(WDTO_120MS);
  left.begin();
  right.begin();
  lift.begin();
  servo::begin();
  ladder.begin();
  pinMode(CONTACT_PIN, INPUT_PULLUP);
  bus.begin();
}

void loop() {
  wdt_reset();
  Command command;
  if (bus.receive(command)) {
    obey(command);
    if (command.header.type == QUERY) answer(command.header);
  }
  if ((driving || lift.isMoving()) && millis() - lastCommandMs >= WATCHDOG_MS) {
    drive(0, 0);
    lift.stop();
    timedOut = true;
  }
  const uint32_t elapsedUs = micros() - lastUpdateUs;
  if (elapsedUs >= CONTROL_PERIOD_US) {
    lastUpdateUs += elapsedUs;
    update(elapsedUs * 1e-6);
  }
}
