// A small driver for a UC8176 panel, to practise on. Its waveform has not been tried on glass.
#include <stdint.h>

void send_command(uint8_t command);
void send_byte(uint8_t byte);
void send_data(const uint8_t *data, int length);

static const uint8_t lut_vcom[44] = {0x00, 30, 30, 0, 0, 1};
static const uint8_t lut_ww[42]   = {0x60, 30, 30, 0, 0, 1};
static const uint8_t lut_bw[42]   = {0x60, 30, 30, 0, 0, 1};
static const uint8_t lut_wb[42]   = {0x90, 30, 30, 0, 0, 1};
static const uint8_t lut_bb[42]   = {0x90, 30, 30, 0, 0, 1};

void init_full(void) {
    send_command(0x00); send_byte(0x3F); // black and white, tables from the registers
    send_command(0x30); send_byte(0x3A); // 100 Hz
    send_command(0x20); send_data(lut_vcom, 44);
    send_command(0x21); send_data(lut_ww, 42);
    send_command(0x22); send_data(lut_bw, 42);
    send_command(0x23); send_data(lut_wb, 42);
    send_command(0x24); send_data(lut_bb, 42);
}
