#include "formats/media/tracks.h"

#include <libavutil/pixdesc.h>

#include "formats/media/stream_facts.h"

/* Signs of depth. Each outweighs all those before it. */
enum { DEEP = 1, GREY = 2, HINTED = 4, NAMED = 8 };

static const char *const name_keys[] = {"title", "handler_name"};
static const char depth_name[] = "depth";

AVStream *track_at(const AVFormatContext *container, int number)
{
    for (unsigned i = 0; i < container->nb_streams; i++) {
        AVStream *stream = container->streams[i];
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) && !number--)
            return stream;
    }
    return NULL;
}

int track_number(const AVFormatContext *container, const AVStream *stream)
{
    int number = 0;
    while (track_at(container, number) != stream)
        number++;
    return number;
}

void track_mark_depth(AVStream *stream)
{
    for (int i = 0; i < COUNT(name_keys); i++)
        av_dict_set(&stream->metadata, name_keys[i], depth_name, 0);
}

static bool is_named_depth(const AVStream *stream, const char *key)
{
    const char *name = tag_value(stream->metadata, key);
    return name && !strcasecmp(name, depth_name);
}

void track_unmark(AVStream *stream)
{
    for (int i = 0; i < COUNT(name_keys); i++)
        if (is_named_depth(stream, name_keys[i]))
            av_dict_set(&stream->metadata, name_keys[i], NULL, 0);
}

/* Ten bits say nothing, since HDR texture has them. Nor does a title such as "Depth of field" on a
 * track in colour. */
static int likeness_to_depth(const AVStream *stream)
{
    if (tag_value(stream->metadata, CODE_TABLE_TAG) || is_named_depth(stream, name_keys[0]) ||
        is_named_depth(stream, name_keys[1]))
        return NAMED;
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(stream->codecpar->format);
    if (!layout || layout->flags & AV_PIX_FMT_FLAG_PAL)
        return 0;
    const char *title = tag_value(stream->metadata, "title");
    return HINTED * (layout->nb_components < 3 && title && strcasestr(title, depth_name)) +
           GREY * (layout->nb_components < 3) + DEEP * (layout->comp[0].depth > 10);
}

static AVStream *no_choice(const AVFormatContext *container, const char *problem)
{
    Buffer list = {0};
    const AVStream *stream;
    for (int i = 0; (stream = track_at(container, i)); i++) {
        const AVDictionaryEntry *title = av_dict_get(stream->metadata, "title", NULL, 0);
        const char *format = av_get_pix_fmt_name(stream->codecpar->format);
        buffer_printf(&list, "%s%d (%.20s%s%dx%d %s)", i ? ", " : "", i, title ? title->value : "",
                      title ? ", " : "", stream->codecpar->width, stream->codecpar->height,
                      format ? format : "unknown");
    }
    error_set(ERROR_INPUT, "%s; give " SETTING("track") " with one of %.400s", problem, list.text);
    buffer_free(&list);
    return NULL;
}

AVStream *choose_track(const AVFormatContext *container, const ReadSettings *reading)
{
    AVStream *best = track_at(container, 0), *stream;
    if (!best) {
        error_set(ERROR_INPUT, "is cut off, or has no video that can be decoded");
        return NULL;
    }
    if (reading->has_track)
        return (stream = track_at(container, reading->track))
                   ? stream
                   : no_choice(container, "has no such video track");
    int count = 1, ties = 0;
    for (; (stream = track_at(container, count)); count++) {
        const int lead = likeness_to_depth(stream) - likeness_to_depth(best);
        ties = lead > 0 ? 0 : ties + !lead;
        best = lead > 0 ? stream : best;
    }
    if (!reading->depth) /* the first, unless that is plainly the depth */
        return track_at(container, count > 1 && !ties && best == track_at(container, 0));
    if (!ties)
        return best;
    /* Two deep grey tracks are a sensor's depth and infrared, in either order. */
    return count == 2 && likeness_to_depth(best) < GREY + DEEP
               ? track_at(container, 1)
               : no_choice(container, "has several video tracks that may be depth");
}
