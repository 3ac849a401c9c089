/* dbag: shrinks the depth images in a robot's MCAP recording, and restores them. */
#include <inttypes.h>

#include "base/limits.h"
#include "common/command.h"
#include "dbag/images.h"
#include "dbag/tally.h"
#include "dbag/topics.h"
#include "pack/units.h"

static const char *tolerance = "0", *metric = "mm";
static Buffer names;
static int compression, threads;
static bool restoring;

static const Option options[] = {
    {"--tolerance", "T", "the most that a distance may change: 10mm, 1% or 2mm,0.5% (0)",
     .text = &tolerance},
    {"--restore", NULL, "make the images raw again", .flag = &restoring},
    {"--topic", "NAME,...", "change only these topics, and take their mono16 for depth",
     .list = &names},
    {"--metric", "mm|m|N", "the unit of 16-bit images, or N to the metre (mm)", .text = &metric},
    {"--compression", "same|none|zstd|lz4", "of the output's chunks (same as the input's)",
     .choice = &compression},
    {"--threads", "N", "threads (0: one for each usable core)", .integer = &threads,
     .high = MAX_THREADS},
    {0},
};

/* A batch ends with this much for each thread. That keeps them busy, and bounds the memory. */
enum { BATCH_IMAGES = 8, BATCH_BYTES = 4 << 20 };

typedef struct {
    McapRecord record; /* its content is set once the batch is full */
    size_t start;      /* of that content, in the batch's bytes */
    int image;         /* among those of the batch, or -1 */
} Item;

typedef struct {
    size_t item;
    ImageOutcome outcome;
    ImageResult result;
} Image;

typedef struct {
    Buffer bytes;
    Item *items;
    size_t count, capacity;
    Image *images;
    int image_count;
    Next next;
    char *failure; /* errors are kept for each thread, and any may have filled it */
} Batch;

typedef struct {
    Input *input;
    McapReader *reader;
    McapWriter *writer;
    Pool *pool;
    Topics *topics;
    Tally tally;
    ImageScratch *scratch;
    bool exact;
    Batch batches[2], *working, *filling;
} Run;

static Channel *channel_of(const Run *run, const McapRecord *record, McapMessage *message)
{
    mcap_parse_message(record->content, message);
    return run->topics->channels[message->channel];
}

static void fill_batch(Run *run, Batch *batch)
{
    const int workers = pool_workers(run->pool);
    McapRecord record;
    McapMessage message;
    buffer_clear(&batch->bytes);
    batch->count = 0;
    batch->image_count = 0;
    while (batch->image_count < BATCH_IMAGES * workers &&
           batch->bytes.length + batch->count * sizeof(Item) < (size_t)BATCH_BYTES * workers &&
           (batch->next = mcap_read(run->reader, &record)) == NEXT_OK) {
        const bool image =
            record.opcode == OP_MESSAGE && channel_of(run, &record, &message)->changes;
        if (record.opcode == OP_CHANNEL)
            topics_add(run->topics, (int)take_number(&(Fields){record.content, false}, 2));
        if (image)
            batch->images[batch->image_count++].item = batch->count;
        batch->items = reserve(batch->items, &batch->capacity, batch->count + 1, sizeof(Item));
        batch->items[batch->count++] =
            (Item){record, batch->bytes.length, image ? batch->image_count - 1 : -1};
        put_bytes(&batch->bytes, record.content);
    }
    for (size_t i = 0; i < batch->count; i++)
        batch->items[i].record.content.at = bytes_of(&batch->bytes).at + batch->items[i].start;
    if (batch->next == NEXT_ERROR)
        batch->failure = copy_string(error_message());
}

/* The first band reads the next batch, while each of the others changes an image of this one. */
static void work(void *context, Band band)
{
    Run *run = context;
    if (!band.index) {
        if (run->working->next == NEXT_OK)
            fill_batch(run, run->filling);
        return;
    }
    Image *image = &run->working->images[band.index - 1];
    McapMessage message;
    const Channel *channel = channel_of(run, &run->working->items[image->item].record, &message);
    const ImageJob job = {channel->version, message.data, metric, run->exact ? NULL : tolerance,
                          channel->named};
    image->outcome = restoring ? image_restore(&job, &image->result)
                               : image_shrink(&job, &run->scratch[band.worker], &image->result);
}

/* Of an image that was not tried. */
static const char *why_left(const Channel *channel)
{
    return names.text && !channel->named ? "not named by --topic"
           : channel->type == RAW_IMAGE  ? "raw already"
           : restoring                   ? "not shrunk by dbag"
                                         : "compressed already";
}

static bool write_message(Run *run, const McapRecord *record, const Image *image)
{
    McapMessage message;
    Channel *channel = channel_of(run, record, &message);
    const Bytes topic = channel->fields.topic;
    const size_t before = message.data.size;
    if (image && image->outcome == IMAGE_FAILED)
        return fail("%s: the image on %.*s at %" PRIu64 " ns: %s", run->input->name, SHOWN(topic),
                    message.log_time, image->result.why);
    const bool changed = image && image->outcome == IMAGE_CHANGED;
    if (changed)
        message.data = bytes_of(&image->result.message);
    if (channel->type == OTHER_TYPE)
        run->tally.others++;
    else
        tally_add(&run->tally, topic,
                  changed ? NULL
                  : image ? image->result.why
                          : why_left(channel),
                  changed && image->result.lossy, before, message.data.size);
    message.channel = topics_output_id(run->topics, channel, changed);
    return message.channel >= 0 && mcap_write_message(run->writer, &message);
}

static bool write_batch(Run *run, const Batch *batch)
{
    bool ok = true;
    for (size_t i = 0; ok && i < batch->count; i++) {
        const McapRecord *record = &batch->items[i].record;
        const int image = batch->items[i].image;
        if (!mcap_set_compression(run->writer, compression ? (ChunkCompression)(compression - 1)
                                                           : record->compression))
            return false;
        if (record->opcode == OP_MESSAGE)
            ok = write_message(run, record, image < 0 ? NULL : &batch->images[image]);
        else if (record->opcode == OP_SCHEMA || record->opcode == OP_CHANNEL)
            ok = topics_pass_on(run->topics, record);
        else
            ok = mcap_write_record(run->writer, record);
    }
    return ok && (!batch->failure || fail("%s", batch->failure));
}

static bool copy_records(Run *run)
{
    const Input *input = run->input;
    const int64_t size = input_is_file(input) ? input->offset + input->unread : 0;
    run->batches[0].next = NEXT_OK;
    for (int turn = 0;; turn = !turn) {
        run->working = &run->batches[turn];
        run->filling = &run->batches[!turn];
        pool_run(run->pool, (1 + run->working->image_count) * BAND_ROWS, work, run);
        if (!write_batch(run, run->working))
            return false;
        if (run->working->next == NEXT_END)
            return true;
        command_progress("megabyte", mcap_bytes_read(run->reader) / 1000000, size / 1000000);
    }
}

static bool check_flags(Run *run)
{
    double millimetres, share, unit;
    if (restoring)
        options_warn_unused("--tolerance --metric", "with --restore");
    if (!read_tolerance(tolerance, &millimetres, &share) || !read_unit(metric, &unit))
        return false;
    run->exact = millimetres == 0 && share == 0;
    return true;
}

static bool open_files(Run *run, const char *path, const char *output_path)
{
    struct stat file;
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode))
        return fail("%s: is a folder; name one of the .mcap files of a bag at a time", path);
    if (!(run->input = input_open(path)) || !(run->reader = mcap_reader_open(run->input)))
        return false;
    Output *output = output_open(output_path, NULL);
    if (!output)
        return false;
    if (output_is_terminal(output))
        return fail_usage("will not write a recording to a terminal; redirect it or give -o");
    run->topics->reader = run->reader;
    run->topics->writer = run->writer = mcap_writer_new(output, run->pool);
    run->topics->restoring = restoring;
    run->topics->names = names.text;
    return true;
}

static void free_run(Run *run)
{
    const int workers = pool_workers(run->pool);
    for (Batch *batch = run->batches; batch < run->batches + COUNT(run->batches); batch++) {
        for (int i = 0; i < BATCH_IMAGES * workers; i++)
            buffer_free(&batch->images[i].result.message);
        buffer_free(&batch->bytes);
        release(batch->items);
        release(batch->images);
        release(batch->failure);
    }
    for (int i = 0; i < workers; i++)
        image_scratch_free(&run->scratch[i]);
    release(run->scratch);
    tally_free(&run->tally);
    topics_free(run->topics);
    mcap_writer_free(run->writer);
    mcap_reader_close(run->reader);
    input_close(run->input);
    pool_free(run->pool);
}

static bool run_command(const CommandLine *line)
{
    Run run = {.pool = pool_new(threads), .topics = allocate(1, sizeof(Topics))};
    const int workers = pool_workers(run.pool);
    run.scratch = allocate(workers, sizeof *run.scratch);
    for (int i = 0; i < COUNT(run.batches); i++)
        run.batches[i].images = allocate((size_t)BATCH_IMAGES * workers, sizeof(Image));
    const bool ok = check_flags(&run) &&
                    open_files(&run, line->count ? line->operands[0] : "-", line->output) &&
                    copy_records(&run) && topics_finish(run.topics) &&
                    mcap_writer_finish(run.writer) && outputs_commit();
    if (ok)
        tally_print(&run.tally, mcap_bytes_read(run.reader), mcap_bytes_written(run.writer));
    free_run(&run);
    return ok;
}

const Command command = {
    .name = "dbag",
    .usage = "[OPTION]... [RECORDING]",
    .summary = "Shrink the depth images in a robot's MCAP recording, or restore them.",
    .options = {options},
    .most_operands = 1,
    .run = run_command};
