# Needs Debian's make, gcc-avr, avr-libc and arduino-core-avr, and avrdude to upload.
#   make [ADDRESS=2]
#   make upload PORT=/dev/ttyACM0
ADDRESS ?= 1
PORT ?= /dev/ttyACM0
BUILD ?= build
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr

CORE := $(ARDUINO)/cores/arduino
FLAGS := -mmcu=atmega328p -DF_CPU=16000000L -Os -ffunction-sections -fdata-sections \
	-I$(CORE) -I$(ARDUINO)/variants/standard
CXX_FLAGS := $(FLAGS) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics
PARTS := wiring.c wiring_analog.c wiring_digital.c hooks.c main.cpp abi.cpp WMath.cpp Print.cpp \
	HardwareSerial.cpp HardwareSerial0.cpp
IMAGE := $(BUILD)/marsupial-board-$(ADDRESS)

ifeq ($(wildcard $(CORE)/Arduino.h),)
$(error There is no Arduino core in $(ARDUINO). Install arduino-core-avr, or set ARDUINO)
endif

.PHONY: all upload clean
.SECONDARY:

all: $(IMAGE).hex $(IMAGE).bin

upload: $(IMAGE).hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b 115200 -U flash:w:$<:i

clean:
	rm -f $(BUILD)/*.o $(BUILD)/marsupial-board-*

$(IMAGE).elf: marsupial-board.ino $(wildcard *.h) $(PARTS:%=$(BUILD)/%.o)
	avr-g++ $(CXX_FLAGS) -Wall -Wextra -Werror -DBOARD_ADDRESS=$(ADDRESS) -Wl,--gc-sections \
		-x c++ $< -x none $(filter %.o,$^) -lm -o $@

%.hex: %.elf
	avr-objcopy -O ihex -R .eeprom $< $@

%.bin: %.elf
	avr-objcopy -O binary -R .eeprom $< $@

$(BUILD)/%.c.o: $(CORE)/%.c | $(BUILD)
	avr-gcc $(FLAGS) -c $< -o $@

$(BUILD)/%.cpp.o: $(CORE)/%.cpp | $(BUILD)
	avr-g++ $(CXX_FLAGS) -c $< -o $@

$(BUILD):
	mkdir -p $@
