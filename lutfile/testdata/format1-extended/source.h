/* LUT Studio waveform, format 1, chip ssd1675a, panel gdeh0213b72
 *
 * Name: gdeh0213b72 gray4 update
 * Send the commands of a range in their order, each with its data.
 * Then update with 0x22 = 0xC7 in mode bwr or 0xCF in mode bw: bit 4 would reload the OTP.
 * Mode bw needs the old image in RAM 0x26.
 */
#ifndef SOURCE_WAVEFORM_H
#define SOURCE_WAVEFORM_H

#include <stddef.h>
#include <stdint.h>

#define SOURCE_DEGREE (16)
#define SOURCE_OPEN_BOTTOM (-32768)
#define SOURCE_OPEN_TOP (32767)
#define SOURCE_MODE_BWR (1)
#define SOURCE_MODE_BW (2)

typedef struct {
    uint8_t command;
    const uint8_t *data;
    uint8_t size;
} source_command_t;

typedef struct {
    int16_t above, up_to; /* in sixteenths of a degree Celsius */
    uint8_t mode;
    const source_command_t *commands;
    uint8_t count;
} source_range_t;

/* Range 0 (first): any temperature, mode bwr, 116 frames, 2319 ms */
static const uint8_t source_r0_lut[70] = {
    0xA8, 0x60, 0x54, 0x00, 0x00, 0x00, 0x00, /* black levels, state 0: vsl vsl vsl gnd | 1: vsh vsl gnd gnd | 2: vsh vsh vsh gnd */
    0x00, 0x60, 0x00, 0x00, 0x00, 0x00, 0x00, /* white levels, state 1: vsh vsl gnd gnd */
    0xA0, 0x60, 0x50, 0x00, 0x00, 0x00, 0x00, /* red levels, state 0: vsl vsl gnd gnd | 1: vsh vsl gnd gnd | 2: vsh vsh gnd gnd */
    0x80, 0x60, 0x40, 0x00, 0x00, 0x00, 0x00, /* red2 levels, state 0: vsl gnd gnd gnd | 1: vsh vsl gnd gnd | 2: vsh gnd gnd gnd */
    0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, /* vcom levels: all gnd */
    0x02, 0x04, 0x08, 0x02, 0x00, /* state 0: 2, 4, 8, 2 frames */
    0x15, 0x15, 0x00, 0x00, 0x01, /* state 1: 2 x (21, 21) frames */
    0x02, 0x04, 0x08, 0x02, 0x00, /* state 2: 2, 4, 8, 2 frames */
    0x00, 0x00, 0x00, 0x00, 0x00, /* state 3: empty */
    0x00, 0x00, 0x00, 0x00, 0x00, /* state 4: empty */
    0x00, 0x00, 0x00, 0x00, 0x00, /* state 5: empty */
    0x00, 0x00, 0x00, 0x00, 0x00, /* state 6: empty */
};
static const uint8_t source_r0_vgh[1] = {
    0x1F, /* VGH code 0x1F */
};
static const uint8_t source_r0_source[3] = {
    0x41, 0xA8, 0x32, /* VSH 15 V, VSHR 5 V, VSL -15 V */
};
static const uint8_t source_r0_gates[2] = {
    0xF9, 0x00, /* 250 gates, on which the frame rate depends */
};
static const uint8_t source_r0_dummy_lines[1] = {
    0x2C, /* frame rate 50.02 Hz */
};
static const uint8_t source_r0_line_time[1] = {
    0x0B, /* frame rate 50.02 Hz */
};
static const source_command_t source_r0[] = {
    {0x32, source_r0_lut, 70},
    {0x03, source_r0_vgh, 1},
    {0x04, source_r0_source, 3},
    {0x01, source_r0_gates, 2},
    {0x3A, source_r0_dummy_lines, 1},
    {0x3B, source_r0_line_time, 1},
};

#define SOURCE_RANGE_COUNT 1

static const source_range_t source_ranges[SOURCE_RANGE_COUNT] = {
    {SOURCE_OPEN_BOTTOM, SOURCE_OPEN_TOP, SOURCE_MODE_BWR, source_r0, 6},
};

/* Returns the last range of that mode with above < t <= up to, as the chip picks it, or NULL. */
static inline const source_range_t *source_for_temperature(int8_t celsius, uint8_t mode)
{
    int t = celsius * SOURCE_DEGREE;
    for (int i = SOURCE_RANGE_COUNT - 1; i >= 0; i--) {
        const source_range_t *range = &source_ranges[i];
        if (range->mode == mode && range->above < t && t <= range->up_to) {
            return range;
        }
    }
    return NULL;
}

#endif
