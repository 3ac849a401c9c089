#include "pack/matroska/header.h"

#include <string.h>

#include "base/number.h"
#include "base/times.h"

static int int_in(Element parent, uint32_t id)
{
    const uint64_t value = ebml_number(ebml_child(parent, id), 0);
    return value > INT32_MAX ? INT32_MAX : (int)value;
}

/* FFmpeg before release 6 puts FFV1 behind Windows' BITMAPINFOHEADER. */
static Element record_of(Element entry)
{
    enum { FOURCC_AT = 16, BITMAP_HEADER = 40 };
    const Element codec = ebml_child(entry, CODEC_ID), data = ebml_child(entry, CODEC_PRIVATE);
    if (ebml_child(entry, CONTENT_ENCODINGS).id)
        return (Element){0};
    if (ebml_is_text(codec, "V_MS/VFW/FOURCC") && data.size > BITMAP_HEADER &&
        !memcmp(data.data + FOURCC_AT, "FFV1", 4))
        return (Element){data.id, data.size - BITMAP_HEADER, data.data + BITMAP_HEADER};
    return ebml_is_text(codec, "V_FFV1") ? data : (Element){0};
}

/* Of a pixel. */
static void read_aspect(Element video, MatroskaTrack *track)
{
    enum { UNKNOWN_UNIT = 4, LARGEST_TERM = 9999 };
    const double across = int_in(video, DISPLAY_WIDTH), down = int_in(video, DISPLAY_HEIGHT);
    if (int_in(video, DISPLAY_UNIT) == UNKNOWN_UNIT || !track->width || !track->height)
        return;
    nearest_fraction(across > 0 && down > 0 ? across * track->height / (down * track->width) : 1,
                     LARGEST_TERM, 0, track->aspect);
}

static void read_track(Element entry, MatroskaTrack *track)
{
    const Element video = ebml_child(entry, VIDEO), projection = ebml_child(video, PROJECTION);
    *track = (MatroskaTrack){.number = int_in(entry, TRACK_NUMBER),
                             .uid = ebml_number(ebml_child(entry, TRACK_UID), 0),
                             .width = int_in(video, PIXEL_WIDTH),
                             .height = int_in(video, PIXEL_HEIGHT),
                             .roll = ebml_real(ebml_child(projection, PROJECTION_POSE_ROLL)),
                             .yaw = ebml_real(ebml_child(projection, PROJECTION_POSE_YAW)),
                             .record = record_of(entry)};
    const double nanoseconds = (double)ebml_number(ebml_child(entry, DEFAULT_DURATION), 0);
    if (nanoseconds > 0)
        rate_of_period(nanoseconds / 1000, 0.001, track->rate);
    read_aspect(video, track);
}

bool matroska_video_track(const MatroskaHeader *header, int index, MatroskaTrack *track)
{
    for (Element rest = elements_in(&header->tracks), entry; ebml_next(&rest, &entry);)
        if (entry.id == TRACK_ENTRY && int_in(entry, TRACK_TYPE) == VIDEO_TRACK && !index--) {
            read_track(entry, track);
            return true;
        }
    return false;
}

int matroska_video_count(const MatroskaHeader *header)
{
    int count = 0;
    for (Element rest = elements_in(&header->tracks), entry; ebml_next(&rest, &entry);)
        count += entry.id == TRACK_ENTRY && int_in(entry, TRACK_TYPE) == VIDEO_TRACK;
    return count;
}

bool matroska_has_track(const MatroskaHeader *header, int64_t number)
{
    for (Element rest = elements_in(&header->tracks), entry; ebml_next(&rest, &entry);)
        if (entry.id == TRACK_ENTRY && int_in(entry, TRACK_NUMBER) == number)
            return true;
    return false;
}

char *matroska_tag(const MatroskaHeader *header, const MatroskaTrack *track, const char *name)
{
    for (Element tags = elements_in(&header->tags), tag; ebml_next(&tags, &tag);) {
        const uint64_t uid = ebml_number(ebml_child(ebml_child(tag, TARGETS), TAG_TRACK_UID), 0);
        if (tag.id != TAG || (track ? !uid || uid != track->uid : uid != 0))
            continue;
        for (Element simple; ebml_next(&tag, &simple);) {
            const Element value = ebml_child(simple, TAG_STRING);
            if (simple.id == SIMPLE_TAG && value.id &&
                ebml_is_text(ebml_child(simple, TAG_NAME), name))
                return allocated(strndup((const char *)value.data, (size_t)value.size));
        }
    }
    return NULL;
}
