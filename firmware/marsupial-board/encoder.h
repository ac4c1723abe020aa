// A quadrature encoder on any two pins, which counts every edge.
#pragma once
#include <util/atomic.h>

#include "config.h"

class Encoder {
 public:
  Encoder(uint8_t pinA, uint8_t pinB) : a(pinA), b(pinB) {}

  void begin() {
    a.watch();
    b.watch();
    phase = readPhase();
  }

  // Call on every pin-change interrupt.
  void onEdge() {
    const uint8_t next = readPhase();
    const uint8_t turned = (next - phase) & 3;
    if (turned == 1) edges++;
    if (turned == 3) edges--;
    phase = next;
  }

  // Unsigned, so that it may wrap.
  uint32_t count() const {
    uint32_t copy;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { copy = edges; }
    return copy;
  }

 private:
  // digitalRead is too slow for an interrupt that comes 10,000 times a second.
  struct Channel {
    const uint8_t pin;
    volatile uint8_t *const port;
    const uint8_t mask;

    explicit Channel(uint8_t pin)
        : pin(pin), port(portInputRegister(digitalPinToPort(pin))), mask(digitalPinToBitMask(pin)) {}
    bool isHigh() const { return *port & mask; }
    void watch() const {
      pinMode(pin, INPUT_PULLUP);
      *digitalPinToPCMSK(pin) |= bit(digitalPinToPCMSKbit(pin));
      PCICR |= bit(digitalPinToPCICRbit(pin));
    }
  };

  const Channel a, b;
  volatile uint32_t edges = 0;
  uint8_t phase = 0;

  // AB runs 00, 10, 11, 01 going forward.
  uint8_t readPhase() const { return b.isHigh() ? 3 - a.isHigh() : a.isHigh(); }
};
