# Builds main.c. It is yours to change: `secc firmware` never overwrites it.
# Settings can also be given as in `make flash F_CPU=16000000 PROGRAMMER="-c usbtiny"`.

MCU = atmega328p
F_CPU = 8000000
PROGRAMMER = -c usbasp

CC = avr-gcc
CFLAGS = -std=c99 -Os -Wall -Wextra -mmcu=$(MCU) -DF_CPU=$(F_CPU)UL
SOURCES = main.c secc_rx.c secc_tx.c

# `make FILES=1` receives a file into an FRAM.
ifdef FILES
CFLAGS += -DRECEIVE_FILES
SOURCES += file_tag.c secc_file.c
endif

tag.hex: tag.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

# Always built afresh, as a setting may have changed.
tag.elf: FORCE
	$(CC) $(CFLAGS) $(SOURCES) -o $@

flash: tag.hex
	avrdude -p $(MCU) $(PROGRAMMER) -U flash:w:$<:i

clean:
	rm -f tag.elf tag.hex

.PHONY: flash clean FORCE
