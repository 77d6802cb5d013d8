// LUT Studio's bridge agent for Arduino cores. Upload it as it is: otpflash tells it the
// pins. LUT Studio's docs/bridge.md has the protocol.
#include <Arduino.h>

const uint8_t PROTOCOL_VERSION = 1, NO_WIRE = 255;
const uint16_t WINDOW = 1024, LONGEST_FRAME = 180;
const uint32_t SILENCE_US = 2000000, LOOK_US = 250;
enum { IS_DONE, IS_OUT_OF_TURN, IS_REFUSED, IS_VPP_LAPSED };
enum { FIRST_PIECE = 1, LAST_PIECE = 2, BYTEWISE = 4 };
const char BASE64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#if defined(INPUT_PULLDOWN) || defined(ARDUINO_ARCH_RP2040)
#define PULLED_DOWN INPUT_PULLDOWN
#else
#define PULLED_DOWN INPUT
#endif

// In the order of the set-up request.
struct { uint8_t sck, sda, cs, dc, rst, busy, vpp, power, busyLevel, powerOn; } wiring;
uint16_t writeKHz, readKHz;
bool ready, vppOn, lapsed;
uint32_t heard, marked, looked, busyFor;

uint8_t history[WINDOW], request[LONGEST_FRAME], answer[LONGEST_FRAME], answerSize;
uint16_t sent, lastNumber, lastCheck;

uint16_t wordAt(const uint8_t *bytes) { return (uint16_t)bytes[0] << 8 | bytes[1]; }

uint16_t checksum(const uint8_t *bytes, uint8_t size) {
  uint16_t value = 0xFFFF;
  while (size--) {
    uint16_t x = value >> 8 ^ *bytes++;
    x ^= x >> 4;
    value = value << 8 ^ x << 12 ^ x << 5 ^ x;
  }
  return ~value;
}

// Some cores take the level only before the mode, and some only after.
void drive(uint8_t pin, bool level) {
  if (pin == NO_WIRE) return;
  digitalWrite(pin, level);
  pinMode(pin, OUTPUT);
  digitalWrite(pin, level);
}

void switchVPP(bool on) {
  if (ready) drive(wiring.vpp, on);
  vppOn = on;
  lapsed = false;
}

void markTime() {
  marked = micros();
  busyFor = 0;
}

// Every loop that waits calls this, so that BUSY is timed and VPP guarded between requests too.
bool watch() {
  looked = micros();
  if (vppOn && looked - heard > SILENCE_US) {
    switchVPP(false);
    lapsed = true;
  }
  bool busy = ready && digitalRead(wiring.busy) == wiring.busyLevel;
  if (busy) busyFor = (looked - marked) | 1;
  return busy;
}

bool linger(uint16_t ms, bool whileBusy) {
  for (uint32_t start = micros();; yield()) {
    uint32_t elapsed = micros() - start;
    bool over = elapsed >= ms * 1000UL;
    delayMicroseconds(elapsed < 50000 ? LOOK_US : 4 * LOOK_US);
    bool busy = watch();
    if (over || (whileBusy && !busy)) return busy;
  }
}

void releaseWires() {
  switchVPP(false);
  if (ready && wiring.power != NO_WIRE) {
    const uint8_t signals[] = {wiring.rst, wiring.sck, wiring.sda, wiring.dc, wiring.cs};
    for (uint8_t pin : signals) drive(pin, LOW);
    drive(wiring.power, !wiring.powerOn);
  }
  ready = false;
}

bool setUpWires(const uint8_t *args) {
  releaseWires();
#ifdef NUM_DIGITAL_PINS
  for (uint8_t i = 0; i < 8; i++)
    if (args[i] != NO_WIRE && args[i] >= NUM_DIGITAL_PINS) return false;
#endif
  memcpy(&wiring, args, sizeof wiring);
  writeKHz = wordAt(args + 10);
  readKHz = wordAt(args + 12);
  drive(wiring.vpp, LOW);
  drive(wiring.power, wiring.powerOn);
  delay(10);
  drive(wiring.sck, LOW);
  drive(wiring.cs, HIGH);
  drive(wiring.dc, LOW);
  drive(wiring.sda, LOW);
  drive(wiring.rst, HIGH);
  pinMode(wiring.busy, wiring.busyLevel ? INPUT_PULLUP : PULLED_DOWN);
  markTime();
  return ready = true;
}

uint16_t halfPeriod(uint16_t kHz) { return kHz >= 500 ? 1 : (499 + kHz) / kHz; }

// With letGo, it frees SDA before the last falling edge, on which the chip takes it.
void clockOut(uint16_t bits, uint16_t mask, uint16_t kHz, bool letGo) {
#ifdef __AVR__
  // Through digitalWrite, a picture would take an AVR seconds. This stays under 1 MHz.
  if (kHz >= 1000 && !letGo) {
    volatile uint8_t *sck = portOutputRegister(digitalPinToPort(wiring.sck)), *sda = portOutputRegister(digitalPinToPort(wiring.sda));
    uint8_t sckBit = digitalPinToBitMask(wiring.sck), sdaBit = digitalPinToBitMask(wiring.sda);
    for (; mask; mask >>= 1) {
      *sda = bits & mask ? *sda | sdaBit : *sda & ~sdaBit;
      *sck |= sckBit;
      *sck &= ~sckBit;
    }
    return;
  }
#endif
  for (uint16_t half = halfPeriod(kHz); mask; mask >>= 1) {
    digitalWrite(wiring.sda, (bits & mask) != 0);
    delayMicroseconds(half);
    digitalWrite(wiring.sck, HIGH);
    delayMicroseconds(half);
    if (letGo && mask == 1) pinMode(wiring.sda, INPUT_PULLUP);
    digitalWrite(wiring.sck, LOW);
  }
}

bool hasDC() { return wiring.dc != NO_WIRE; }

void setSelect(bool level) {
  delayMicroseconds(1);
  digitalWrite(wiring.cs, level);
  delayMicroseconds(1);
}

void sendCommand(uint8_t code, uint16_t kHz, bool letGo) {
  setSelect(HIGH);
  drive(wiring.sda, LOW);
  setSelect(LOW);
  drive(wiring.dc, LOW);
  clockOut(code, hasDC() ? 0x80 : 0x100, kHz, letGo);
}

void sendData(uint8_t value, bool bytewise) {
  if (bytewise) {
    setSelect(HIGH);
    setSelect(LOW);
  }
  clockOut(0x100 | value, hasDC() ? 0x80 : 0x100, writeKHz, false);
  history[sent++ % WINDOW] = value;
  if (sent % 64 == 0) yield();  // an ESP8266's watchdog needs it
}

void sendPacked(const uint8_t *packed, const uint8_t *end, bool bytewise) {
  if (packed < end) drive(wiring.dc, HIGH);
  while (packed < end) {
    if (*packed < 0x80) {
      for (uint8_t count = *packed++ + 1; count; count--) sendData(*packed++, bytewise);
      continue;
    }
    uint16_t distance = wordAt(packed + 2);
    for (uint16_t count = wordAt(packed) & 0x7FFF; count; count--) sendData(history[(uint16_t)(sent - distance) % WINDOW], bytewise);
    packed += 4;
  }
}

void receiveData(uint8_t count) {
  if (count) drive(wiring.dc, HIGH);
  for (uint16_t half = halfPeriod(readKHz); count; count--, yield()) {
    if (!hasDC()) {
      drive(wiring.sda, HIGH);
      clockOut(1, 1, readKHz, true);
    }
    uint8_t value = 0;
    for (uint8_t i = 0; i < 8; i++) {
      delayMicroseconds(half);
      digitalWrite(wiring.sck, HIGH);
      delayMicroseconds(half);
      value = value << 1 | digitalRead(wiring.sda);
      digitalWrite(wiring.sck, LOW);
    }
    answer[answerSize++] = value;
  }
}

void probeData(bool up) {
  pinMode(wiring.sda, up ? INPUT_PULLUP : PULLED_DOWN);
  delay(1);
  answer[answerSize++] = up || PULLED_DOWN != INPUT ? digitalRead(wiring.sda) : 2;
}

bool perform(uint8_t op, const uint8_t *args, uint8_t size) {
  switch (op) {
    case 'P': return size == 14 && setUpWires(args);
    case 'Q': releaseWires(); return true;
    case 'S': linger(wordAt(args), false); return true;
    case 'D': probeData(false); probeData(true); return true;
    case 'V':
      if (args[0] && wiring.vpp == NO_WIRE) return false;
      switchVPP(args[0]);
      return true;
    case 'W':
    case 'R':
      if (op == 'R' && args[2] > LONGEST_FRAME - 5) return false;
      if (args[0] & FIRST_PIECE) sendCommand(args[1], op == 'W' ? writeKHz : readKHz, op == 'R' && hasDC());
      if (op == 'W') sendPacked(args + 2, args + size, args[0] & BYTEWISE);
      else receiveData(args[2]);
      if (args[0] & LAST_PIECE) setSelect(HIGH);
      markTime();
      watch();
      return true;
    case 'X':
      for (uint8_t level = 0; level < 2; level++) {
        digitalWrite(wiring.rst, level);
        linger(wordAt(args + 2 * level), false);
      }
      markTime();
      return true;
    case 'B': {
      bool busy = linger(wordAt(args), true);
      answer[answerSize++] = busy;
      for (int8_t shift = 24; shift >= 0; shift -= 8) answer[answerSize++] = busyFor >> shift;
      if (!busy) markTime();
      return true;
    }
  }
  return false;
}

// The frame has room for its checksum.
void sendFrame(uint8_t *frame, uint8_t size) {
  uint16_t check = checksum(frame, size);
  frame[size++] = check >> 8;
  frame[size++] = check;
  Serial.write('@');
  for (uint8_t i = 0; i < size; i += 3) {
    uint32_t group = 0;
    for (uint8_t j = i; j < i + 3; j++) group = group << 8 | (j < size ? frame[j] : 0);
    for (uint8_t j = 0; j < 4; j++) Serial.write(i + j <= size ? BASE64[group >> (18 - 6 * j) & 63] : '=');
  }
  Serial.write('\n');
}

void takeFrame(uint8_t size) {
  if (size < 5 || checksum(request, size - 2) != wordAt(request + size - 2)) return;
  uint16_t number = wordAt(request), check = wordAt(request + size - 2);
  uint8_t op = request[2], aside[9] = {request[0], request[1], IS_DONE, PROTOCOL_VERSION, 'A', highByte(lastNumber), lowByte(lastNumber)};
  if (op == 'H') return sendFrame(aside, 7);
  bool repeated = answerSize && number == lastNumber && check == lastCheck, always = op == 'P' || op == 'Q';
  if (!repeated && (number != (uint16_t)(lastNumber + 1) || !(ready || always))) {
    aside[2] = IS_OUT_OF_TURN;
    return sendFrame(aside, 3);
  }
  watch();
  heard = micros();
  if (!repeated) {
    lastNumber = number;
    lastCheck = check;
    memcpy(answer, request, answerSize = 3);
    bool done = (!lapsed || always || (op == 'V' && !request[3])) && perform(op, request + 3, size - 5);
    answer[2] = lapsed ? IS_VPP_LAPSED : done ? IS_DONE : IS_REFUSED;
  }
  sendFrame(answer, answerSize);
}

void setup() { Serial.begin(115200); }

// It takes one character at a time: half a line must not keep it from watching.
void loop() {
  static bool inLine;
  static uint8_t length, size, spare;
  static uint16_t bits;
  if (micros() - looked >= LOOK_US) watch();
  int c = Serial.read();
  if (c == '#') {
    inLine = true;
    length = size = spare = 0;
  } else if (inLine && c == '\n') {
    inLine = false;
    if (length == (size + 2) / 3 * 4) takeFrame(size);
  } else if (inLine && c >= 0) {
    const char *digit = (const char *)memchr(BASE64, c, 64);
    inLine = (digit || c == '=') && length++ < LONGEST_FRAME / 3 * 4;
    if (!inLine || !digit) return;
    bits = bits << 6 | (digit - BASE64);
    if ((spare += 6) >= 8) request[size++] = bits >> (spare -= 8);
  }
}
