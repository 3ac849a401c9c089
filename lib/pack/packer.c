#include "pack/packer.h"

#include "base/times.h"
#include "pack/ffv1/parameters.h"

/* Ten seconds of a covered lens, or one of a sensor that warms up and shows a few pixels. */
enum { MOST_WAITING = 300, MOST_COPIES = 30 };

struct Packer {
    PackSettings settings;
    Pool *pool;
    Output *output;
    double unit; /* of the codes' distances */
    Tolerance tolerance;
    Histogram *histogram;
    int64_t counted;

    Picture copies[MOST_COPIES]; /* equal frames in a row share one */
    struct {
        int copy;
        int64_t time;
    } waiting[MOST_WAITING];
    int copy_count, waiting_count;

    Codebook book;
    FrameCoder *coder;
    MatroskaWriter *file;
    int64_t start; /* the time of the first frame */
    int written;
    Buffer bytes;
};

static bool check_settings(const PackSettings *settings, bool whole)
{
    if (!(settings->unit >= 1e-6 && settings->unit <= 1e9))
        return fail_usage("the unit is %g, expected 1e-6 to 1e9 to the metre", settings->unit);
    if (!(settings->millimetres >= 0 && settings->share >= 0 && settings->share <= 0.5))
        return fail_usage(SETTING("tolerance") " must not be below 0, nor above 50%%");
    if (!whole && settings->millimetres == 0 && settings->share == 0)
        return fail_usage(
            "%s: holds floats, which need a " SETTING("tolerance") " such as 1mm or 0.1%%",
            settings->name);
    return check_size(settings->video.shape) &&
           (settings->keyint > 0 || fail_usage(SETTING("keyint") " must be at least 1"));
}

Packer *packer_new(const PackSettings *settings, Pool *pool, Output *output)
{
    const bool whole = settings->video.shape.bits != FLOAT_BITS || settings->whole;
    const double unit = whole ? settings->unit : 1000;
    if (!check_settings(settings, whole))
        return NULL;
    Packer *packer = allocate(1, sizeof *packer);
    *packer = (Packer){.settings = *settings,
                       .pool = pool,
                       .output = output,
                       .unit = unit,
                       .tolerance = {settings->millimetres * unit / 1000, settings->share,
                                     unit / settings->unit, unit / 1000, whole}};
    packer->histogram = histogram_new(&packer->tolerance);
    return packer;
}

static void free_copies(Packer *packer)
{
    while (packer->copy_count)
        picture_free(&packer->copies[--packer->copy_count]);
    packer->waiting_count = 0;
}

void packer_free(Packer *packer)
{
    if (!packer)
        return;
    free_copies(packer);
    matroska_writer_free(packer->file);
    frame_coder_free(packer->coder);
    codebook_free(&packer->book);
    histogram_free(packer->histogram);
    buffer_free(&packer->bytes);
    release(packer);
}

bool packer_count(Packer *packer, const Picture *frame)
{
    packer->counted++;
    return histogram_add(packer->histogram, frame) || fail_at("%s", packer->settings.name);
}

void packer_set_rate(Packer *packer, const int rate[2])
{
    memcpy(packer->settings.video.rate, rate, sizeof packer->settings.video.rate);
}

/* The errors of two packings add up. Where one has a length and the other a share, no tolerance is
 * their exact sum, and twice the larger covers it. */
static ErrorBound total_bound(const PackSettings *settings)
{
    const ErrorBound old = settings->bound,
                     own = {true, settings->millimetres, 100 * settings->share};
    if (!settings->repacked || (old.known && old.millimetres == 0 && old.percent == 0))
        return own;
    if (!old.known || (own.millimetres == 0 && own.percent == 0))
        return old;
    const double percent = own.percent * (1 + old.percent / 100),
                 millimetres = own.millimetres + settings->share * old.millimetres;
    if ((old.percent == 0 && percent == 0) || (old.millimetres == 0 && millimetres == 0))
        return (ErrorBound){true, old.millimetres + millimetres, old.percent + percent};
    return (ErrorBound){true, 2 * fmax(old.millimetres, millimetres),
                        2 * fmax(old.percent, percent)};
}

/* The caller frees its distances. */
static CodeTable table_of(const Packer *packer)
{
    const Codebook *book = &packer->book;
    const bool whole = packer->tolerance.whole;
    CodeTable table = {0};
    code_table_copy(&table, &(CodeTable){.unit = packer->unit,
                                         .whole = whole,
                                         .holes = book->holes,
                                         .count = book->distances.count,
                                         .distances = book->distances.at,
                                         .float_unit = whole ? 0 : packer->settings.unit,
                                         .bound = total_bound(&packer->settings)});
    if (book->plain)
        code_table_make_plain(&table);
    return table;
}

/* A table that could not be read back must not get as far as a file. */
static bool start_file(Packer *packer, const CodeTable *table)
{
    Buffer record = {0}, of_file = {0}, of_track = {0}, start = {0};
    frame_coder_record(packer->coder, &record);
    code_table_add_for_file(&of_file, table);
    code_table_add_for_track(&of_track, table);
    buffer_add_time(&start, packer->start);
    const MatroskaTag tags[] = {{CODE_TABLE_TAG, of_file.text, false},
                                {CODE_TABLE_TAG, of_track.text, true},
                                {packer->start ? START_TAG : NULL, start.text, true},
                                {0}};
    CodeTable again;
    if (code_table_parse(of_track.text, &again))
        packer->file = matroska_writer_new(packer->output, &packer->settings.video, &record, tags);
    release(again.distances);
    buffer_free(&record);
    buffer_free(&of_file);
    buffer_free(&of_track);
    buffer_free(&start);
    return packer->file;
}

/* How close together the codes lie. Closer ones leave more to choose from, and cost more a step. */
static size_t bytes_with(const Codebook *book, Pool *pool, FrameSettings settings,
                         const Picture *first)
{
    settings.book = book;
    FrameCoder *coder = frame_coder_new(pool, &settings, first);
    Buffer bytes = {0};
    bool key_frame;
    const size_t count =
        frame_coder_code(coder, first, &bytes, &key_frame) ? bytes.length : SIZE_MAX;
    buffer_free(&bytes);
    frame_coder_free(coder);
    return count;
}

/* Designs the codes for the settings' effort. The slowest tries several on the first frame. */
static bool spacing_design(Codebook *book, const CodebookRequest *request, Pool *pool,
                           FrameSettings settings, const Picture *first)
{
    /* As parts of the widest spacing. On four sensors' clips, a third was best for the search,
     * which then has about three codes to choose from, and 0.6 without it. */
    static const double tried[] = {0.34, 0.21, 0.26, 0.42, 0.52, 0.7, 1};
    double best = settings.effort == PACK_FAST ? 0.6 : tried[0];
    size_t least = SIZE_MAX;
    const bool tries = settings.effort == PACK_SLOW && !is_exact(request->tolerance);
    for (int i = 0; tries && i < COUNT(tried); i++) {
        const size_t bytes = codebook_design(book, request, tried[i])
                                 ? bytes_with(book, pool, settings, first)
                                 : SIZE_MAX;
        codebook_free(book);
        best = bytes < least ? tried[i] : best;
        least = bytes < least ? bytes : least;
    }
    return codebook_design(book, request, best);
}

static bool design_codes(Packer *packer, FrameSettings coding, const Picture *model)
{
    if (packer->settings.plain) {
        codebook_plain(&packer->book, &packer->tolerance);
        return true;
    }
    const CodebookRequest request = {&packer->tolerance, packer->histogram, packer->counted > 0};
    return (packer->counted || histogram_add(packer->histogram, model)) &&
           spacing_design(&packer->book, &request, packer->pool, coding, model);
}

/* Plain samples need no table, and so no stamp that asks for one. */
static bool start(Packer *packer, const Picture *model)
{
    const PackSettings *settings = &packer->settings;
    FrameSettings coding = {.keyint = settings->keyint,
                            .frames = packer->counted,
                            .aspect = {settings->video.aspect[0], settings->video.aspect[1]},
                            .interlacing = settings->interlacing,
                            .effort = settings->effort,
                            .book = &packer->book};
    if (!design_codes(packer, coding, model))
        return fail_at("%s", settings->name);
    const CodeTable table = table_of(packer);
    coding.stamp = settings->plain ? 0 : stamp_of(code_table_checksum(&table));
    packer->coder = frame_coder_new(packer->pool, &coding, model);
    const bool ok = start_file(packer, &table);
    release(table.distances);
    return ok || fail_at("%s", output_name(packer->output));
}

static bool write_frame(Packer *packer, const Picture *frame, int64_t time)
{
    const PackSettings *settings = &packer->settings;
    bool key_frame;
    buffer_clear(&packer->bytes);
    if (!frame_coder_code(packer->coder, frame, &packer->bytes, &key_frame))
        return fail_at("%s: frame %d", settings->name, settings->first_frame + packer->written);
    packer->written++;
    return matroska_write(packer->file, &packer->bytes, time - packer->start, key_frame) &&
           (!settings->recording || output_publish(packer->output));
}

static bool start_with_waiting(Packer *packer, const Picture *model)
{
    bool ok = start(packer, model);
    for (int i = 0; ok && i < packer->waiting_count; i++)
        ok = write_frame(packer, &packer->copies[packer->waiting[i].copy], packer->waiting[i].time);
    free_copies(packer);
    return ok;
}

/* False if the frame has something to learn from, or no more can wait. */
static bool let_wait(Packer *packer, const Picture *frame, int64_t time)
{
    const Shape shape = luma_shape(frame->shape);
    const size_t bytes = frame_bytes(shape);
    if (packer->waiting_count == MOST_WAITING ||
        50 * count_samples(frame).valid >= (size_t)shape.width * shape.height)
        return false;
    if (!packer->copy_count ||
        memcmp(packer->copies[packer->copy_count - 1].data, frame->data, bytes) != 0) {
        if (packer->copy_count == MOST_COPIES)
            return false;
        packer->copies[packer->copy_count] = picture_new(shape);
        memcpy(packer->copies[packer->copy_count++].data, frame->data, bytes);
    }
    packer->waiting[packer->waiting_count].copy = packer->copy_count - 1;
    packer->waiting[packer->waiting_count++].time = time;
    return true;
}

bool packer_add(Packer *packer, const Picture *frame, int64_t time)
{
    if (!packer->file && !packer->waiting_count)
        packer->start = time;
    if (!packer->file && let_wait(packer, frame, time))
        return true;
    return (packer->file || start_with_waiting(packer, frame)) && write_frame(packer, frame, time);
}

bool packer_flush(Packer *packer)
{
    return !packer->waiting_count ||
           start_with_waiting(packer, &packer->copies[packer->copy_count - 1]);
}

bool packer_finish(Packer *packer, PackFigures *figures)
{
    if (!packer_flush(packer) || !matroska_finish(packer->file))
        return false;
    const PackErrors errors = frame_coder_errors(packer->coder);
    *figures = (PackFigures){packer->settings.video.shape,
                             packer->written,
                             matroska_bytes(packer->file),
                             packer->book.distances.count,
                             errors.length / packer->tolerance.millimetre,
                             errors.share};
    return true;
}
