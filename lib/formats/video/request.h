/* What decides how a container or a picture is written, beside the video's format. */
#pragma once

#include <limits.h>
#include <stdbool.h>

enum {
    CARRY_TIMES,
    CARRY_SOUND /* and subtitles, chapters and HDR data */,
    CARRY_PICTURE /* too */
};
enum { EYES_ONE, EYES_BESIDE, EYES_ABOVE };

typedef struct {
    bool depth; /* and so lossless */
    const char
        *origin;     /* the container or time-stamped folder that the frames come from, or NULL */
    bool from_depth; /* they are its depth */
    int track;       /* there, if the user has named one, and else -1 */
    int carries;     /* what is taken from there */
    int first_frame; /* there */
    bool retimed;    /* the user has set the frame rate, so the times there do not count */
    int eyes;
    int threads;
} MediaRequest;

/* The request as one word for dcat, and back. The parsed request points into the word. */
typedef struct {
    char text[PATH_MAX + 80];
} RequestWord;

RequestWord request_word(const MediaRequest *request);
bool parse_request(const char *value, MediaRequest *request);
