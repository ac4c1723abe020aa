// Frames on a half-duplex line: SLIP around a body and its CRC.
#pragma once
#include <util/crc16.h>

#include "config.h"
#include "frames.h"

class Bus {
 public:
  void begin() {
    pinMode(TRANSMIT_ENABLE_PIN, OUTPUT);
    Serial.begin(BAUD_RATE);
  }

  // Takes at most one byte, so that a flood cannot hold up the loop. True when it ends a good command for this board.
  bool receive(Command &command) {
    const int byte = Serial.read();
    if (byte < 0) return false;
    if (byte != END) {
      collect(byte);
      return false;
    }
    const bool good = !damaged && !escaped && length == sizeof buffer && isForUs();
    if (good) memcpy(&command, buffer, sizeof command);
    length = 0;
    damaged = escaped = false;
    return good;
  }

  void send(const State &state) {
    const uint8_t *body = reinterpret_cast<const uint8_t *>(&state);
    const uint16_t crc = crcOf(body, sizeof state);
    delayMicroseconds(TURNAROUND_US);
    digitalWrite(TRANSMIT_ENABLE_PIN, HIGH);
    Serial.write(END);
    for (uint8_t i = 0; i < sizeof state; i++) writeEscaped(body[i]);
    writeEscaped(lowByte(crc));
    writeEscaped(highByte(crc));
    Serial.write(END);
    Serial.flush();
    digitalWrite(TRANSMIT_ENABLE_PIN, LOW);
  }

 private:
  static constexpr uint8_t END = 0xC0, ESCAPE = 0xDB, ESCAPED_END = 0xDC, ESCAPED_ESCAPE = 0xDD;
  // Time for the host's adapter to let go of the line.
  static constexpr uint16_t TURNAROUND_US = 200;

  uint8_t buffer[sizeof(Command) + 2];
  uint8_t length = 0;
  bool escaped = false;
  bool damaged = false;

  void collect(uint8_t byte) {
    if (escaped) {
      damaged |= byte != ESCAPED_END && byte != ESCAPED_ESCAPE;
      byte = byte == ESCAPED_END ? END : ESCAPE;
      escaped = false;
    } else if (byte == ESCAPE) {
      escaped = true;
      return;
    }
    if (length < sizeof buffer) buffer[length++] = byte;
    else damaged = true;
  }

  bool isForUs() const {
    Header header;
    memcpy(&header, buffer, sizeof header);
    return header.version == PROTOCOL_VERSION && header.address == BOARD_ADDRESS &&
           (header.type == COMMAND || header.type == QUERY) &&
           crcOf(buffer, sizeof(Command)) == word(buffer[sizeof(Command) + 1], buffer[sizeof(Command)]);
  }

  static uint16_t crcOf(const uint8_t *bytes, uint8_t count) {
    uint16_t crc = 0xFFFF;
    while (count--) crc = _crc_xmodem_update(crc, *bytes++);
    return crc;
  }

  static void writeEscaped(uint8_t byte) {
    if (byte == END || byte == ESCAPE) {
      Serial.write(ESCAPE);
      byte = byte == END ? ESCAPED_END : ESCAPED_ESCAPE;
    }
    Serial.write(byte);
  }
};
