/* The parts of dpack's files one by one: FFV1's numbers, the codes, and the texts of their table.
 */
#include "check.h"
#include "pack/code_table.h"
#include "pack/codebook.h"
#include "pack/ffv1/range_decoder.h"

static void check_numbers(void)
{
    enum { NUMBERS = 200 };
    static uint8_t bytes[(NUMBERS + 1) * MOST_SYMBOL_BYTES];
    const Transitions transitions = transitions_default();
    uint8_t states[2][CONTEXT_SIZE];
    int numbers[NUMBERS];
    memset(states, EVEN_STATE, sizeof states);
    RangeCoder coder = range_coder_at(bytes, &transitions);
    for (int i = 0, most = 1 << pick(0, 24); i < NUMBERS; i++)
        put_symbol(&coder, states[0], numbers[i] = pick(-most, most), true);
    const size_t count = (size_t)(range_coder_finish(&coder) - bytes);
    RangeDecoder decoder = range_decoder_on(bytes, count + 3, &transitions);
    for (int i = 0; i < NUMBERS; i++)
        CHECK(get_symbol(&decoder, states[1], true) == numbers[i]);
}

static void check_table(const Codebook *book)
{
    const CodeTable table = {.unit = 1000,
                             .whole = true,
                             .holes = book->holes,
                             .count = book->distances.count,
                             .distances = book->distances.at};
    for (int of_track = 0; of_track < 2; of_track++) {
        Buffer text = {0};
        CodeTable read = {0};
        (of_track ? code_table_add_for_track : code_table_add_for_file)(&text, &table);
        CHECK(code_table_parse(text.text, &read));
        CHECK(read.count == table.count && read.holes == table.holes);
        for (size_t i = 0; i < table.count; i++)
            CHECK(read.distances[i] == table.distances[i]);
        free(read.distances);
        buffer_free(&text);
    }
}

/* Unless the histogram is complete, distances that it has not seen need codes too. */
static void check_codes(void)
{
    const Tolerance tolerance = {pick(0, 1) * pick(1, 30), pick(0, 1) * uniform(0, 0.03), 1, 1,
                                 true};
    const bool complete = pick(0, 1);
    Picture seen = random_picture((Shape){40, 9, 16, CHROMA_400}),
            other = random_picture(seen.shape);
    Histogram *histogram = histogram_new(&tolerance);
    Codebook book = {0};
    CHECK(histogram_add(histogram, &seen));
    CHECK(codebook_design(&book, &(CodebookRequest){&tolerance, histogram, complete},
                          uniform(0.2, 1)));
    for (size_t i = 0; i < 360; i++) {
        const double distance = sample_value(complete ? &seen : &other, i);
        if (distance == 0 || distance == UINT16_MAX)
            continue;
        const Allowed allowed = codebook_allows(&book, distance, (Allowed){0});
        CHECK(allowed.count > 0);
        for (int k = allowed.first; k < allowed.first + allowed.count; k++)
            CHECK(fabs(book.distances.at[k] - distance) <=
                  fmax(tolerance.length, tolerance.share * distance));
    }
    check_table(&book);
    codebook_free(&book);
    histogram_free(histogram);
    picture_free(&seen);
    picture_free(&other);
}

int main(void)
{
    while (next_seed(40)) {
        check_numbers();
        check_codes();
    }
    return 0;
}
