#include "formats/media/own_track.h"

#include "formats/media/orientation.h"

bool own_track_open_file(OwnTrack *own, Input *input)
{
    *own = (OwnTrack){.input = input, .file = matroska_open(input)};
    return own->file || fail_at("%s", input->name);
}

bool own_track_is_alone(const OwnTrack *own)
{
    const MatroskaHeader *header = matroska_header(own->file);
    return matroska_video_count(header) == 1 && track_is_ours(header, 0);
}

bool own_track_choose(OwnTrack *own, int index, int threads)
{
    own->index = index;
    own->reader = track_open(own->file, index, threads);
    return own->reader || fail_at("%s", own->input->name);
}

void own_track_close(OwnTrack *own)
{
    track_close(own->reader);
    matroska_close(own->file);
    *own = (OwnTrack){0};
}

Next own_track_next(OwnTrack *own, AVFrame *frame)
{
    const Next next = track_read(own->reader, &own->frame);
    if (next == NEXT_ERROR)
        error_locate("%s", own->input->name);
    if (next != NEXT_OK)
        return next;
    libav_wrap(frame, own->frame.picture);
    frame->color_range = AVCOL_RANGE_JPEG;
    return frame->format != AV_PIX_FMT_NONE
               ? NEXT_OK
               : fail_next("%s: has samples of %d bits", own->input->name,
                           own->frame.picture->shape.bits);
}

bool own_track_list_times(const OwnTrack *own, Times *times)
{
    Input *input = own->input;
    const int64_t at = input_tell(input);
    OwnTrack scout = {0};
    Next next = NEXT_ERROR;
    int64_t time;
    if (input_seek(input, 0) && own_track_open_file(&scout, input) &&
        own_track_choose(&scout, own->index, 1))
        while ((next = track_pass(scout.reader, &time)) == NEXT_OK)
            times_add(times, time);
    if (next == NEXT_ERROR && scout.reader)
        error_locate("%s", input->name);
    own_track_close(&scout);
    return input_seek(input, at) && next == NEXT_END;
}

static MatroskaTrack about(const OwnTrack *own)
{
    MatroskaTrack track = {0};
    matroska_video_track(matroska_header(own->file), own->index, &track);
    return track;
}

void own_track_describe(const OwnTrack *own, VideoFormat *format)
{
    const MatroskaTrack track = about(own);
    memcpy(format->rate, track.rate, sizeof track.rate);
    memcpy(format->aspect, track.aspect, sizeof track.aspect);
    format->interlacing = own->frame.interlacing;
    Times times = {0};
    if (!format->rate[0] && input_is_file(own->input) && own_track_list_times(own, &times))
        times_rate(&times, format->rate);
    times_free(&times);
}

void own_track_read_notes(const OwnTrack *own, VideoFormat *format)
{
    char *note = matroska_tag(matroska_header(own->file), NULL, SCALE_KEY);
    read_scale_note(note, &format->scale);
    free(note);
}

Turning own_track_turning(const OwnTrack *own)
{
    const MatroskaTrack track = about(own);
    char *tag = matroska_tag(matroska_header(own->file), &track, ROTATE_KEY);
    const Turning turning = turning_of_pose(track.roll, track.yaw, tag, own->input->name);
    free(tag);
    return turning;
}
