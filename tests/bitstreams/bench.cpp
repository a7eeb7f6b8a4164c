// Puts a word from the standard input on the bench's inputs for each clock.
// Prints the clock's number and the outputs, at the start and whenever they change.
// A word's top bit asks for them at once, for a reader that is waiting.
#include <cstdint>
#include <cstdio>

#include "Vbench.h"

int main() {
    Vbench bench;
    long clock = 0, shown = -1;
    for (uint16_t word; fread(&word, sizeof word, 1, stdin); clock++) {
        bench.inputs = word;
        bench.clk = 0;
        bench.eval();
        bench.clk = 1;
        bench.eval();
        bool asked = word >> 15;
        if (asked || bench.outputs != shown) printf("%ld %ld\n", clock, shown = bench.outputs);
        if (asked) fflush(stdout);
    }
}
