// Clocks the harness once a sample and keeps only what changed. compiled.py is the other half.

#include "design.cpp"

using Design = cxxrtl_design::p_harness;

// compiled.py defines SETTINGS and RECORD to apply these to each such port, and CLOCKS, which is
// the number to a sample.
#define SET(n) design->p_setting##n.data[0] = settings[n];
#define SAVE(n) *records++ = design->p_record##n.data[0];

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

extern "C" {

EXPORT Design *create() { return new Design; }

EXPORT void destroy(Design *design) { delete design; }

EXPORT void reset(Design *design) {
    design->~Design();
    new (design) Design;
}

// `counts` gets the number of rows written to `changes`, to `records` and to `beats`.
EXPORT __attribute__((flatten)) void play(Design *__restrict design, const uint16_t *samples,
                                          uint32_t count, const uint32_t *settings,
                                          uint32_t *changes, uint32_t *records, uint32_t *beats,
                                          uint32_t *counts) {
    SETTINGS(SET)
    design->p_observe.data[0] = 1;
    uint32_t changed = 0, recorded = 0, streamed = 0;
    uint64_t last_pins = ~uint64_t{0};
    for (uint32_t clock = 0; clock < count * CLOCKS; clock++) {
        const uint32_t index = clock / CLOCKS;
        const bool valid = clock % CLOCKS == 0;
        // Nothing happens on the falling edge, so every evaluation is a rising one. Until the
        // commit, the outputs show the state before that edge.
        design->p_video.data[0] = samples[index];
        design->p_sample__valid.data[0] = valid;
        design->prev_p_clk.data[0] = 0;
        design->p_clk.data[0] = 1;
        design->Design::eval();
        const uint32_t pins = design->p_pins.data[0];
        if (valid && pins != last_pins) {
            changes[2 * changed] = index;
            changes[2 * changed++ + 1] = last_pins = pins;
        }
        if (valid && design->p_strobe.data[0]) {
            recorded++;
            *records++ = index;
            RECORD(SAVE)
        }
        if (design->p_beat.data[0])
            beats[streamed++] = design->p_payload.data[0];
        design->Design::commit();
    }
    counts[0] = changed;
    counts[1] = recorded;
    counts[2] = streamed;
}
}
