// The byte layout of docs/guide/marsupial-board.md. The AVR is little-endian and pads nothing, as the wire does.
#pragma once
#include <stdint.h>

constexpr uint8_t PROTOCOL_VERSION = 1;

enum FrameType : uint8_t { COMMAND = 0x01, QUERY = 0x02, STATE = 0x81 };

struct Header {
  uint8_t version;
  uint8_t address;
  uint8_t sequence;
  uint8_t type;
};

enum CommandFlag : uint8_t { ACKNOWLEDGE = 1, MOVE_LIFT = 2 };

struct Command {
  Header header;
  uint8_t flags;
  int16_t arm[4];  // This sketch drives no arm.
  int32_t linear;  // Thousandths of a count a second: the wheels' mean,
  int32_t angular; // and how much faster than that the right one runs.
  int32_t liftDepth;
  uint16_t liftRate;
  uint16_t servoPulse;
};
static_assert(sizeof(Command) == 29, "A command's layout is fixed");

enum StateFlag : uint8_t {
  RESTARTED = 1,
  TIMED_OUT = 2,
  STALLED = 4,
  CONTACT = 8,
  LIFT_HOMED = 16,
  LIFT_MOVING = 32,
  LIFT_FAULT = 64,
};

struct State {
  Header header;
  uint8_t flags;
  int32_t leftSpeed;
  int32_t rightSpeed;
  uint32_t leftCount;
  uint32_t rightCount;
  int32_t liftDepth;
  uint16_t ladder;
  uint16_t battery;
};
static_assert(sizeof(State) == 29, "A state's layout is fixed");
