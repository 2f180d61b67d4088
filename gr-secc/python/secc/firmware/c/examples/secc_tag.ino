// An example for Arduino boards. It is yours to change: `secc firmware` never overwrites it.
//
//   pin 2  in   the comparator or the receiver module: high while the carrier is on
//   pin 4  in   tie it to ground to make this board a sender of numbered lines instead
//   pin 9  out  the sender's LED or transmitter module: high for on
//
// Every payload that arrives goes to the serial port, at 500,000 baud.

#include "src/secc_rx.h"
#include "src/secc_tx.h"

const uint8_t RECEIVE_PIN = 2;
const uint8_t ROLE_PIN = 4;
const uint8_t SEND_PIN = 9;

const uint16_t LARGEST_PACKET = 128;  // bytes
const uint8_t QUEUE_SIZE = 64;        // a power of two; loop() may be away about so many bit times
const uint16_t TIMEOUT_TICKS = 2000;
const uint32_t MICROS_PER_BIT =
    (1000000000ULL + SECC_BITS_PER_1000_SECONDS / 2) / SECC_BITS_PER_1000_SECONDS;

// A tick is a microsecond, or longer at low bit rates, so that a bit's ticks fit in 16 bits.
const uint8_t TICK_SHIFT = MICROS_PER_BIT < 4096 ? 0 : MICROS_PER_BIT < 65536 ? 4 : 8;

uint16_t ticks() { return micros() >> TICK_SHIFT; }

bool isSender;
secc_tx transmitter;
secc_rx receiver;
uint8_t packet[LARGEST_PACKET];

// The interrupt only notes the time, so loop() may fall behind for a while.
volatile uint16_t queuedTimes[QUEUE_SIZE];
volatile uint8_t queuedLevels[QUEUE_SIZE];
volatile uint8_t queueIn, queueOut;

void notePin() {
  uint8_t next = (queueIn + 1) % QUEUE_SIZE;
  if (next == queueOut) return;
  queuedTimes[queueIn] = ticks();
  queuedLevels[queueIn] = digitalRead(RECEIVE_PIN);
  queueIn = next;
}

void receive() {
  static uint16_t since;
  static uint8_t level;

  if (queueOut == queueIn) {
    // A frame need not end in an edge.
    if (uint16_t(ticks() - since) > TIMEOUT_TICKS) {
      noInterrupts();
      notePin();
      interrupts();
    }
    return;
  }
  uint16_t size = secc_rx_run(&receiver, level, queuedTimes[queueOut] - since);
  since = queuedTimes[queueOut];
  level = queuedLevels[queueOut];
  queueOut = (queueOut + 1) % QUEUE_SIZE;
  if (size != 0) Serial.write(packet, size);
}

// Sends one bit, and waits for its time. To do other work meanwhile, use a timer, as main.c does.
void send() {
  static uint8_t line[] = {'t', 'a', 'g', ' ', '9', '\n'};
  static uint32_t bitStart = micros();

  if (!secc_tx_busy(&transmitter)) {
    line[4] = line[4] == '9' ? '0' : line[4] + 1;
    secc_tx_send(&transmitter, line, sizeof line);
  }
  uint8_t level = secc_tx_bit(&transmitter);
  while (micros() - bitStart < MICROS_PER_BIT) {}
  digitalWrite(SEND_PIN, level);
  bitStart += MICROS_PER_BIT;
}

void setup() {
  pinMode(ROLE_PIN, INPUT_PULLUP);
  delay(1);
  isSender = digitalRead(ROLE_PIN) == LOW;
  if (isSender) {
    secc_tx_init(&transmitter);
    pinMode(SEND_PIN, OUTPUT);
  } else {
    Serial.begin(500000);
    secc_rx_init(&receiver, packet, sizeof packet, MICROS_PER_BIT >> TICK_SHIFT);
    attachInterrupt(digitalPinToInterrupt(RECEIVE_PIN), notePin, CHANGE);
  }
}

void loop() {
  if (isSender) {
    send();
  } else {
    receive();
  }
}
