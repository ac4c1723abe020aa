// All that differs from one robot to the next. docs/guide/marsupial-board.md shows the wiring.
#pragma once
#include <Arduino.h>

// Each board on a bus needs its own, from 1 to 254: `make ADDRESS=2`.
#ifndef BOARD_ADDRESS
#define BOARD_ADDRESS 1
#endif
static_assert(BOARD_ADDRESS >= 1 && BOARD_ADDRESS <= 254, "ADDRESS must be from 1 to 254");

constexpr uint32_t BAUD_RATE = 115200;
// Motion ends this long after the last good command.
constexpr uint16_t WATCHDOG_MS = 300;
constexpr uint16_t CONTROL_PERIOD_US = 10000;

// Only pins 5 and 6 are free to give PWM: the servo has timer 1, and the lift has timer 2.
constexpr uint8_t LEFT_PWM_PIN = 5;
constexpr uint8_t RIGHT_PWM_PIN = 6;
constexpr uint8_t LEFT_DIRECTION_PIN = 4;
constexpr uint8_t RIGHT_DIRECTION_PIN = 7;
// A leads B when the wheel rolls forward. Swap the two if yours counts backward.
constexpr uint8_t LEFT_ENCODER_A_PIN = 2;
constexpr uint8_t LEFT_ENCODER_B_PIN = 3;
constexpr uint8_t RIGHT_ENCODER_A_PIN = A2;
constexpr uint8_t RIGHT_ENCODER_B_PIN = A3;
constexpr uint8_t TRANSMIT_ENABLE_PIN = 8;
constexpr uint8_t LIFT_STEP_PIN = 10;
constexpr uint8_t LIFT_UP_PIN = 11;
constexpr uint8_t LIFT_TOP_PIN = 12;
constexpr uint8_t LADDER_PIN = A0;
constexpr uint8_t CONTACT_PIN = A1;
constexpr uint8_t BATTERY_PIN = A4;

// Counts a second at full power, with four counts to an encoder's cycle.
constexpr float FULL_SPEED = 5000;
// Power, as a share of full, for a speed error of FULL_SPEED, and for each second that it lasts.
constexpr float PROPORTIONAL_GAIN = 1.5;
constexpr float INTEGRAL_GAIN = 15;
// A wheel that makes no headway at full power for this long is jammed, or its encoder is loose or reversed.
constexpr float STALL_SECONDS = 0.5;

// From the top switch to the floor: 25 cm at 0.02 mm a step.
constexpr int32_t LIFT_TRAVEL_STEPS = 12500;
// Steps a second that the motor can start and stop at, and steps a second squared from there.
constexpr float LIFT_START_RATE = 400;
constexpr float LIFT_ACCELERATION = 10000;
// Homing ends abruptly at the switch, so it is slower than other moves.
constexpr float LIFT_HOMING_RATE = 1500;

constexpr uint16_t SERVO_SHORTEST_US = 500;
constexpr uint16_t SERVO_LONGEST_US = 2500;
