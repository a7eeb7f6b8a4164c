// Feeds the exported colour decoder from a file of samples, and writes one frame as a picture.
// Run these in this folder. The Verilator that pip installs is called verilator-cli.
//
//   syncsep generate ntsc --format u8 --duration 80ms -o bars.u8
//   syncsep export --core auto --clock 27M --bits 8 --digitize --colour auto -o decoder.v
//   verilator-cli --cc --exe --build -MAKEFLAGS CFG_CXXFLAGS_PCH_I=-include decoder.v decode.cpp
//   obj_dir/Vdecoder bars.u8 frame.ppm

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <vector>

#include "Vdecoder.h"

constexpr size_t WIDTH = 720;
using Field = std::vector<uint16_t>;  // Y in the low byte; Cb, then Cr, in the high one

static void write_row(FILE *file, const uint16_t *row) {
    for (size_t x = 0; x < WIDTH; x++) {
        double y = ((row[x] & 255) - 16) * 255 / 219.0;
        double cb = (row[x & ~1] >> 8) - 128, cr = (row[x | 1] >> 8) - 128;
        for (double level : {y + 1.596 * cr, y - 0.392 * cb - 0.813 * cr, y + 2.017 * cb})
            fputc(int(std::min(std::max(level + 0.5, 0.0), 255.0)), file);
    }
}

int main(int count, char **arguments) {
    FILE *samples = count == 3 ? fopen(arguments[1], "rb") : nullptr;
    if (!samples) return fputs("give a file of 8-bit samples, and a picture's name\n", stderr), 2;

    Vdecoder decoder;
    auto tick = [&] { decoder.clk = 0, decoder.eval(), decoder.clk = 1, decoder.eval(); };
    decoder.sample_valid = decoder.m_axis_video_tready = 1;
    decoder.rst = 1, tick(), decoder.rst = 0;

    Field whole[2], coming;  // `whole` has the last field 1, and the last field 2
    bool is_odd = false;
    for (int code; (code = fgetc(samples)) != EOF;) {
        decoder.sample = code, tick();
        if (!decoder.m_axis_video_tvalid) continue;
        if (decoder.m_axis_video_tuser) {  // a field starts, so the one before is whole
            whole[!is_odd] = coming;
            coming.clear(), is_odd = decoder.video_odd_even;
        }
        coming.push_back(decoder.m_axis_video_tdata);
    }

    if (whole[0].empty()) return fputs("no whole field came\n", stderr), 1;
    if (whole[1].size() != whole[0].size()) whole[1] = whole[0];  // progressive: each line twice
    FILE *picture = fopen(arguments[2], "wb");
    if (!picture) return perror(arguments[2]), 2;
    fprintf(picture, "P6 %zu %zu 255\n", WIDTH, 2 * whole[0].size() / WIDTH);
    for (size_t start = 0; start < whole[0].size(); start += WIDTH)
        for (const Field &field : whole) write_row(picture, &field[start]);
    return fclose(picture) != 0;
}
