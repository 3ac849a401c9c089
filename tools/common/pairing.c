#include "common/pairing.h"

#include <inttypes.h>
#include <math.h>

double frame_rate(const VideoReader *video)
{
    return video->format.rate[1] ? (double)video->format.rate[0] / video->format.rate[1] : 0;
}

bool rates_agree(const VideoReader *a, const VideoReader *b)
{
    return fabs(frame_rate(a) - frame_rate(b)) <= 5e-4 * frame_rate(b);
}

static double seconds(int64_t time)
{
    return (double)time / 1e6;
}

/* Such are the times that a program makes up when it is given only pictures. */
static bool are_counted(const Times *times)
{
    return times->at[0] == 0 && times_are_even(times);
}

/* Depth that was made from its texture frame by frame, as by a network, has as many frames and
 * whatever rate the program gave it. And two plain videos of one rate must end together. */
static bool go_by_number(const VideoReader *video, const Times *own, const VideoReader *leader,
                         const Times *led)
{
    if (own->count != led->count)
        return are_counted(own) && are_counted(led) && rates_agree(video, leader);
    const bool alike = video->hint.reading.depth == leader->hint.reading.depth;
    return (are_counted(own) && (alike || video->hint.reading.depth)) ||
           (are_counted(led) && (alike || leader->hint.reading.depth));
}

static void warn_of_number(const VideoReader *video, const Times *own, const VideoReader *leader,
                           const Times *led)
{
    const bool depth_first = video->hint.reading.depth && !leader->hint.reading.depth;
    const char *names[] = {leader->name, video->name};
    for (size_t i = 0; i < own->count && i < led->count; i++) {
        const double at[] = {seconds(led->at[i] - led->at[0]), seconds(own->at[i] - own->at[0])};
        if (fabs(at[0] - at[1]) * frame_rate(leader) > 0.5) {
            warn("%s: has frame %zu at %.3f s and %s has it at %.3f s, but they have as many "
                 "frames, "
                 "which are paired by number; --fps sets the rate of both",
                 names[depth_first], i, at[depth_first], names[!depth_first], at[!depth_first]);
            return;
        }
    }
}

/* Clocks that never show the same time have nothing to do with each other. */
static int64_t clock_offset(const Times *own, const Times *led)
{
    const int64_t own_span = own->at[own->count - 1] - own->at[0],
                  led_span = led->at[led->count - 1] - led->at[0], offset = own->at[0] - led->at[0];
    return offset > led_span || -offset > own_span ? offset : 0;
}

static void find_partners(Pairing *pairing, const VideoReader *video, const Times *own,
                          const VideoReader *leader, const Times *led)
{
    const int64_t offset = clock_offset(own, led);
    pairing->count = led->count;
    pairing->partners = allocate(led->count, sizeof *pairing->partners);
    size_t used = 0;
    int64_t widest = 0;
    for (size_t i = 0, nearest = 0; i < led->count; i++) {
        const int64_t time = led->at[i] + offset;
        /* Where a frame lies midway, the one that is still showing counts. Containers round times
         * to milliseconds, so midway is not exact. */
        while (nearest + 1 < own->count &&
               (own->at[nearest + 1] <= time ||
                (double)(own->at[nearest + 1] - time) < 0.9 * (double)(time - own->at[nearest])))
            nearest++;
        used += !i || pairing->partners[i - 1] != (int)nearest;
        pairing->partners[i] = (int)nearest;
        const int64_t gap = imaxabs(own->at[nearest] - time);
        widest = gap > widest ? gap : widest;
    }
    if (used != own->count || used != led->count)
        warn("%s: is paired with %s by time%s: %zu of its %zu frames serve for %zu, up to %.3f s "
             "away; --fps pairs frames by number",
             video->name, leader->name, offset ? " since the first frame" : "", used, own->count,
             led->count, seconds(widest));
}

static bool settle(Pairing *pairing, VideoReader *video, const VideoReader *leader)
{
    Times own = {0}, led = {0};
    const bool ok = video_list_times(video, &own) && video_list_times(leader, &led);
    if (ok && own.count && led.count) {
        if (go_by_number(video, &own, leader, &led))
            warn_of_number(video, &own, leader, &led);
        else
            find_partners(pairing, video, &own, leader, &led);
    }
    times_free(&own);
    times_free(&led);
    if (!ok || !pairing->partners)
        return ok;
    video->hint.reading.seek_to = video->seek_to = 0; /* --skip counts the leader's frames */
    return video_rewind(video);
}

bool pairing_check(Pairing *pairing, VideoReader *video, const VideoReader *leader, bool one_ended)
{
    if (pairing->settled || !video_has_times(video) || !video_has_times(leader))
        return true;
    const double periods = fabs(seconds(video->time - leader->time)) * fmax(frame_rate(leader), 1);
    pairing->settled = one_ended || periods > 0.25 || !rates_agree(video, leader);
    return !pairing->settled || settle(pairing, video, leader);
}

bool pairing_follow(Pairing *pairing, VideoReader *video, const VideoReader *leader)
{
    const size_t frame = (size_t)leader->frames - 1;
    const int partner = pairing->partners[frame < pairing->count ? frame : pairing->count - 1];
    Next next = NEXT_OK;
    while (video->frames <= partner && (next = video_read(video)) == NEXT_OK)
        pairing->frame = video->frame;
    video->frame = pairing->frame;
    return next != NEXT_ERROR;
}

void pairing_free(Pairing *pairing)
{
    free(pairing->partners);
}
