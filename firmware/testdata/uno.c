// Runs an Arduino Uno's firmware in simavr, with its UART on standard input. What happens
// to a pin goes to descriptor 3, and its level comes from descriptor 4: see pins_test.go.
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

enum { LOW, HIGH, FLOAT, PULL_UP, PULL_DOWN, READ };
// Each PIN register is followed by its DDR and its PORT.
enum { PINB = 0x23, PIND = 0x29, BUSY = 7, SDA = 11 };
// One character at 115200 baud, rounded up to the eleven bits that simavr takes for it.
enum { HERTZ = 16000000, CHARACTER = HERTZ / 115200 * 11 };

static avr_t *avr;
static FILE *events;
static int uartFull;
// While no pin moves, the panel is asked for BUSY once a millisecond.
static avr_cycle_count_t busyKnownUntil;

static void tell(uint8_t event, uint8_t pin) {
  busyKnownUntil = 0;
  uint64_t nanoseconds = avr->cycle * 125 / 2;
  fwrite_unlocked(&nanoseconds, sizeof nanoseconds, 1, events);
  putc_unlocked(event, events);
  putc_unlocked(pin, events);
}

static uint8_t readPort(avr_t *avr, avr_io_addr_t address, void *unused) {
  static uint8_t level;
  uint8_t pin = address == PINB ? SDA : BUSY;
  if (pin == BUSY && avr->cycle < busyKnownUntil) return level << BUSY;
  tell(READ, pin);
  if (fflush(events) || read(4, &level, 1) != 1) exit(0);
  busyKnownUntil = pin == BUSY ? avr->cycle + HERTZ / 1000 : 0;
  return level << pin % 8;
}

static void watchPort(int address, int firstPin, uint8_t *was) {
  uint8_t outputs = avr->data[address + 1], levels = avr->data[address + 2];
  uint8_t changed = (outputs ^ was[0]) | (levels ^ was[1]);
  if (!changed) return;
  for (int bit = 0; bit < 8; bit++)
    if (changed >> bit & 1) tell((outputs >> bit & 1 ? LOW : FLOAT) + (levels >> bit & 1), firstPin + bit);
  was[0] = outputs;
  was[1] = levels;
}

// Runs all but the last turn of delayMicroseconds' loop at once, so that a busy machine keeps up.
static void hurry(void) {
  static const uint8_t loop[] = {0x01, 0x97, 0xF1, 0xF7};  // sbiw r24, 1; brne back
  uint16_t turns = avr->data[24] | avr->data[25] << 8;
  if (memcmp(avr->flash + avr->pc, loop, sizeof loop) || turns < 2) return;
  avr->cycle += 4 * (turns - 1);
  avr->data[24] = 1;
  avr->data[25] = 0;
}

static void transmit(avr_irq_t *irq, uint32_t value, void *unused) {
  uint8_t c = value;
  if (fflush(events) || write(0, &c, 1) != 1) exit(0);
}

static void setFull(avr_irq_t *irq, uint32_t value, void *full) { uartFull = full != NULL; }

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }

int main(int argc, char **argv) {
  static elf_firmware_t firmware;
  events = fdopen(3, "w");
  avr = avr_make_mcu_by_name("atmega328p");
  if (argc != 2 || !events || !avr || elf_read_firmware(argv[1], &firmware)) return 1;
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);

  uint32_t noEchoOrSleep = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &noEchoOrSleep);
  avr_irq_register_notify(uart(UART_IRQ_OUTPUT), transmit, NULL);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), setFull, &uartFull);
  avr_irq_register_notify(uart(UART_IRQ_OUT_XON), setFull, NULL);
  avr->io[AVR_DATA_TO_IO(PINB)].r.c = avr->io[AVR_DATA_TO_IO(PIND)].r.c = readPort;

  uint8_t portB[2] = {0}, portD[2] = {0}, c;
  for (avr_cycle_count_t next = CHARACTER * 10; avr_run(avr) == cpu_Running;) {
    watchPort(PINB, 8, portB);
    watchPort(PIND, 0, portD);
    hurry();
    if (avr->cycle < next) continue;
    next = avr->cycle + CHARACTER;
    struct pollfd host = {.fd = 0, .events = POLLIN};
    if (!uartFull && poll(&host, 1, 0) > 0) {
      if (read(0, &c, 1) != 1) return 0;
      avr_raise_irq(uart(UART_IRQ_INPUT), c);
    }
  }
  return 1;
}
