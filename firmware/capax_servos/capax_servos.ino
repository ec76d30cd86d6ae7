// Drives up to eight hobby servos for capax, on an Uno, a Nano or a Mega. It needs no library.
// ../README.md defines the protocol.

#include <avr/sleep.h>
#include <util/atomic.h>
#include <util/crc16.h>

// The pin of each channel. Edit to suit your wiring, but avoid 13, which blinks at every reset.
const uint8_t PINS[] = {2, 3, 4, 5, 6, 7, 8, 9};
const uint8_t CHANNELS = 8;
static_assert(sizeof PINS == CHANNELS, "Give each of the eight channels a pin.");

// ---- Pulses. Timer1 sends them one after another, and counts ticks of half a microsecond.

static_assert(F_CPU == 16000000L, "A tick is half a microsecond only at 16 MHz.");
const uint16_t SHORTEST_PULSE = 1000;
const uint16_t LONGEST_PULSE = 5000;
const uint16_t PERIOD = 40000;
const uint16_t LEAD = 24;  // the interrupt comes this early, since another may hold it up

volatile uint16_t widths[CHANNELS];  // 0: no pulse
volatile uint8_t *ports[CHANNELS];
uint8_t masks[CHANNELS];

ISR(TIMER1_COMPA_vect) {
  static uint8_t slot = CHANNELS;  // a channel, or the pause that completes the period
  static uint16_t elapsed;
  const uint8_t ending = slot;
  slot = slot == CHANNELS ? 0 : slot + 1;
  const uint16_t width = slot < CHANNELS ? widths[slot] : 0;

  const uint16_t edge = OCR1A + LEAD;
  while (int16_t(TCNT1 - edge) < 0) {
  }
  if (ending < CHANNELS) *ports[ending] &= ~masks[ending];
  if (width) *ports[slot] |= masks[slot];

  if (slot < CHANNELS) {
    const uint16_t length = width ? width : SHORTEST_PULSE;
    elapsed += length;
    OCR1A += length;
  } else {
    OCR1A += max(PERIOD - elapsed, 4 * LEAD);
    elapsed = 0;
  }
}

void startPulses() {
  for (uint8_t channel = 0; channel < CHANNELS; channel++) {
    digitalWrite(PINS[channel], LOW);
    pinMode(PINS[channel], OUTPUT);
    ports[channel] = portOutputRegister(digitalPinToPort(PINS[channel]));
    masks[channel] = digitalPinToBitMask(PINS[channel]);
  }
  TCCR1B = 0;
  TCCR1A = 0;
  TCNT1 = 0;
  OCR1A = SHORTEST_PULSE;
  TIFR1 = _BV(OCF1A);
  TIMSK1 = _BV(OCIE1A);
  TCCR1B = _BV(CS11);  // free-running, at an eighth of the clock
}

void setWidth(uint8_t channel, uint16_t width) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { widths[channel] = width; }
}

// ---- Moves. Each channel follows a straight line in time to its target.

struct Ramp {
  bool running;
  uint16_t start, target;
  uint16_t duration;  // ms
  uint32_t startTime;
};
Ramp ramps[CHANNELS];

void advanceRamps() {
  for (uint8_t channel = 0; channel < CHANNELS; channel++) {
    Ramp &ramp = ramps[channel];
    if (!ramp.running) continue;
    const int32_t elapsed = millis() - ramp.startTime;
    const int32_t distance = int32_t(ramp.target) - ramp.start;
    ramp.running = elapsed < ramp.duration;
    setWidth(channel, ramp.running ? ramp.start + distance * elapsed / ramp.duration : ramp.target);
  }
}

void hold() {
  for (Ramp &ramp : ramps) ramp.running = false;
}

// ---- Commands.

const uint8_t START = 0xA5;
const uint8_t HEADER = 4;  // start, length, sequence, code
const uint8_t LONGEST_PAYLOAD = 2 + 3 * CHANNELS;
const uint8_t IDENTITY[] = {'c', 'a', 'p', 'a', 'x', 1};
const uint16_t FRAME_GAP = 50;        // ms
const uint16_t SILENCE_LIMIT = 1000;  // ms

enum { HELLO = 1, HEARTBEAT, MOVE, HALT, RELEASE, READ };
enum { DONE = 0x80, STARTED, NOT_GREETED, DAMAGED, INVALID };

bool greeted;
uint32_t lastFrameTime;

uint16_t wordAt(const uint8_t *bytes) { return bytes[0] | uint16_t(bytes[1]) << 8; }

uint16_t crcOf(const uint8_t *bytes, uint8_t count) {
  uint16_t crc = 0xFFFF;
  while (count--) crc = _crc_xmodem_update(crc, *bytes++);
  return crc;
}

void reply(uint8_t sequence, uint8_t status, const void *payload, uint8_t length) {
  uint8_t frame[HEADER + LONGEST_PAYLOAD] = {START, length, sequence, status};
  if (length) memcpy(frame + HEADER, payload, length);
  const uint16_t crc = crcOf(frame + 1, HEADER - 1 + length);
  Serial.write(frame, HEADER + length);
  Serial.write(lowByte(crc));
  Serial.write(highByte(crc));
}

// Starts every channel of a MOVE, or none if any part of it is invalid.
bool startMove(const uint8_t *payload, uint8_t length) {
  if (length % 3 != 2) return false;
  for (uint8_t at = 2; at < length; at += 3) {
    const uint16_t target = wordAt(payload + at + 1);
    if (payload[at] >= CHANNELS || target < SHORTEST_PULSE || target > LONGEST_PULSE) return false;
  }
  for (uint8_t at = 2; at < length; at += 3) {
    const uint16_t present = widths[payload[at]];
    const uint16_t target = wordAt(payload + at + 1);
    ramps[payload[at]] = {true, present ? present : target, target, wordAt(payload), millis()};
  }
  advanceRamps();
  return true;
}

void release(uint8_t mask) {
  for (uint8_t channel = 0; channel < CHANNELS; channel++) {
    if (bitRead(mask, channel)) {
      ramps[channel].running = false;
      setWidth(channel, 0);
    }
  }
}

void execute(uint8_t sequence, uint8_t command, const uint8_t *payload, uint8_t length) {
  uint8_t status = DONE;
  if (!greeted && command != HELLO) {
    status = NOT_GREETED;
  } else if (command == HELLO && length == 0) {
    greeted = true;
    return reply(sequence, DONE, IDENTITY, sizeof IDENTITY);
  } else if (command == READ && length == 0) {
    return reply(sequence, DONE, const_cast<uint16_t *>(widths), sizeof widths);
  } else if (command == MOVE) {
    status = startMove(payload, length) ? DONE : INVALID;
  } else if (command == HALT && length == 0) {
    hold();
  } else if (command == RELEASE && length == 1) {
    release(payload[0]);
  } else if (command != HEARTBEAT || length != 0) {
    status = INVALID;
  }
  reply(sequence, status, nullptr, 0);
}

void receive(uint8_t next) {
  static uint8_t frame[HEADER + LONGEST_PAYLOAD + 2];
  static uint8_t count;
  static uint32_t lastByteTime;
  if (millis() - lastByteTime > FRAME_GAP) count = 0;
  lastByteTime = millis();
  if (count == 0 && next != START) return;
  frame[count++] = next;
  if (count < 2) return;
  const uint8_t length = frame[1];
  const bool fits = length <= LONGEST_PAYLOAD;
  if (fits && count < HEADER + length + 2) return;
  count = 0;
  if (fits && wordAt(frame + HEADER + length) == crcOf(frame + 1, HEADER - 1 + length)) {
    lastFrameTime = millis();
    execute(frame[2], frame[3], frame + HEADER, length);
  } else {
    reply(0, DAMAGED, nullptr, 0);
  }
}

void setup() {
  startPulses();
  Serial.begin(115200);
  reply(0, STARTED, nullptr, 0);
}

void loop() {
  while (Serial.available()) receive(Serial.read());
  if (millis() - lastFrameTime > SILENCE_LIMIT) hold();
  advanceRamps();
  sleep_mode();  // until the next byte, or the next millisecond
}
