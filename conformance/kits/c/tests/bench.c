// Reads one case of the line protocol, replays it for 20 ms of CPU time, and prints SUITE NANOSECONDS_PER_ROW.
#include <stdio.h>
#include <time.h>

#include "tactus_reader.h"

#define MAX_ROWS 100000

static tactus_value params[TACTUS_MAX_COLUMNS], inputs[MAX_ROWS * TACTUS_MAX_COLUMNS];
static uint8_t store[(MAX_ROWS + 1) * TACTUS_MAX_BYTES];

static int refuse(const char *why)
{
    fprintf(stderr, "bench: %s\n", why);
    return 2;
}

// Returns the rows taken, a rejected one included.
static uint32_t replay(const tactus_suite *suite, uint32_t rows)
{
    tactus_value out[TACTUS_MAX_COLUMNS], probes[TACTUS_MAX_COLUMNS];
    uint32_t row = 0;

    for (int code = suite->init(params); code == 0 && row < rows; row++) {
        code = suite->step(inputs + row * suite->inputs.count, out);
        if (suite->probes.count > 0) // The model's step gives its probes too.
            suite->probe(probes);
    }
    return row;
}

int main(void)
{
    uint32_t rows;
    const tactus_suite *suite = tactus_read_head(&rows);
    if (!suite)
        return refuse("no such suite");
    if (rows > MAX_ROWS)
        return refuse("the case has more than 100,000 rows");
    uint8_t *spare = tactus_read_line(suite->params, params, store);
    for (uint32_t row = 0; row < rows; row++)
        spare = tactus_read_line(suite->inputs, inputs + row * suite->inputs.count, spare);
    if (replay(suite, rows) == 0)
        return refuse("the case takes no step");

    // The batches grow, so that reading the clock costs next to nothing.
    uint64_t steps = 0;
    clock_t start = clock(), spent = 0;
    if (start == (clock_t)-1)
        return refuse("there is no CPU clock");
    for (uint64_t batch = 1; spent < CLOCKS_PER_SEC / 50; batch += batch / 4 + 1) {
        for (uint64_t i = 0; i < batch; i++)
            steps += replay(suite, rows);
        spent = clock() - start;
    }
    unsigned long long hundredths = (uint64_t)spent * UINT64_C(100000000000) / CLOCKS_PER_SEC / steps;
    printf("%s %llu.%02llu\n", suite->name, hundredths / 100, hundredths % 100);
    return 0;
}
