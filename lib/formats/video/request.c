#include "formats/video/request.h"

#include "base/limits.h"
#include "base/number.h"

static const char *const jobs[JOB_COUNT] = {"read",  "times",   "tracks", "write", "mux",
                                            "depth", "texture", "raw",    "y4m"};

/* A field that is 0 or NULL has no word. */
typedef struct {
    const char *key;
    size_t offset;
    enum { IS_TEXT, IS_BOOL, IS_WHOLE, IS_REAL } type;
    int most; /* of a whole number */
} Field;

#define TEXT(key, member)                                                                          \
    {                                                                                              \
        key, offsetof(Request, member), IS_TEXT, 0                                                 \
    }
#define BOOL(key, member)                                                                          \
    {                                                                                              \
        key, offsetof(Request, member), IS_BOOL, 1                                                 \
    }
#define WHOLE(key, member, most)                                                                   \
    {                                                                                              \
        key, offsetof(Request, member), IS_WHOLE, most                                             \
    }
#define REAL(key, member)                                                                          \
    {                                                                                              \
        key, offsetof(Request, member), IS_REAL, 0                                                 \
    }

static const Field fields[] = {
    TEXT("name", name),
    BOOL("series", is_series),
    TEXT("leader", leader),
    WHOLE("threads", threads, MAX_THREADS),
    BOOL("read-depth", reading.depth),
    BOOL("distances", reading.distances),
    WHOLE("range", reading.range, RANGE_LIMITED),
    BOOL("has-track", reading.has_track),
    WHOLE("track", reading.track, INT32_MAX),
    TEXT("channel", reading.channel),
    WHOLE("packed", reading.packed, SIDE_BOTTOM),
    WHOLE("seek", reading.seek_to, MAX_FRAME),
    BOOL("cameras", reading.cameras.known),
    REAL("near", reading.cameras.near),
    REAL("far", reading.cameras.far),
    WHOLE("bits", reading.cameras.bits, 64),
    REAL("least-disparity", reading.cameras.disparities[0]),
    REAL("most-disparity", reading.cameras.disparities[1]),
    REAL("whole-unit", reading.cameras.whole_unit),
    BOOL("squeezed", writing.squeezed),
    BOOL("write-depth", writing.depth),
    WHOLE("eyes", writing.eyes, EYES_ABOVE),
    BOOL("origin", has_origin),
    TEXT("origin-folder", writing.origin_folder),
    BOOL("origin-depth", writing.origin_track.depth),
    BOOL("origin-has-track", writing.origin_track.has_track),
    WHOLE("origin-track", writing.origin_track.track, INT32_MAX),
    WHOLE("carries", writing.carries, CARRY_PICTURE),
    WHOLE("first-frame", writing.first_frame, MAX_FRAME),
    BOOL("retimed", writing.retimed),
    WHOLE("width", width, MAX_SIDE),
    WHOLE("height", height, MAX_SIDE),
    WHOLE("frames", rate[0], INT32_MAX),
    WHOLE("seconds", rate[1], INT32_MAX),
};
_Static_assert(COUNT(fields) < MOST_REQUEST_WORDS, "the job has a word too");

int request_to_words(const Request *request, char **words)
{
    Buffer word = {0};
    int count = 0;
    buffer_printf(&word, "job=%s", jobs[request->job]);
    words[count++] = word.text;
    for (const Field *field = fields; field < fields + COUNT(fields); field++) {
        const void *member = (const char *)request + field->offset;
        word = (Buffer){0};
        if (field->type == IS_TEXT && *(const char *const *)member)
            buffer_printf(&word, "%s=%s", field->key, *(const char *const *)member);
        else if (field->type == IS_BOOL && *(const bool *)member)
            buffer_printf(&word, "%s=1", field->key);
        else if (field->type == IS_WHOLE && *(const int *)member > 0)
            buffer_printf(&word, "%s=%d", field->key, *(const int *)member);
        else if (field->type == IS_REAL && *(const double *)member != 0)
            buffer_printf(&word, "%s=%.17g", field->key, *(const double *)member);
        if (word.text)
            words[count++] = word.text;
    }
    return count;
}

/* What follows "KEY=", or NULL. */
static const char *value_in(const char *word, const char *key)
{
    const size_t length = strlen(key);
    return !strncmp(word, key, length) && word[length] == '=' ? word + length + 1 : NULL;
}

static bool set_field(Request *request, const Field *field, const char *value)
{
    void *member = (char *)request + field->offset;
    int number = 0;
    if (field->type == IS_REAL)
        return read_distance(value, field->key, member);
    if (field->most && !(parse_int(value, &number) && number >= 0 && number <= field->most))
        return false;
    if (field->type == IS_TEXT)
        *(const char **)member = value;
    else if (field->type == IS_BOOL)
        *(bool *)member = number;
    else
        *(int *)member = number;
    return true;
}

static bool read_word(const char *word, Request *request)
{
    const char *value = value_in(word, "job");
    for (int job = 0; value && job < JOB_COUNT; job++)
        if (!strcmp(value, jobs[job])) {
            request->job = job;
            return true;
        }
    for (const Field *field = fields; field < fields + COUNT(fields); field++)
        if ((value = value_in(word, field->key)))
            return set_field(request, field, value);
    return false;
}

bool request_from_words(char *const *words, int count, Request *request)
{
    *request = (Request){.name = "-"};
    for (int i = 0; i < count; i++)
        if (!read_word(words[i], request))
            return fail("the request \"%.60s\" is not known; is this dcat of another release?",
                        words[i]);
    request->writing.threads = request->threads;
    return true;
}
