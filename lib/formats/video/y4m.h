/* How a video is laid out, and the two ways to say so: a Y4M header, and ffmpeg's format names. */
#pragma once

#include "base/memory.h"
#include "base/picture.h"
#include "pack/code_table.h"

#define Y4M_SIGNATURE "YUV4MPEG2"
/* How dcat tells another command a frame's time, in microseconds. */
#define Y4M_TIME_TAG " XDEPTHOPT_TIME="

typedef enum { RANGE_UNTAGGED, RANGE_FULL, RANGE_LIMITED } SampleRange;

/* What the levels of depth stand for. It travels as the text NEAR:FAR:INVALID. */
typedef struct {
    double near, far; /* in metres, or both 0 */
    bool zero_invalid;
} DepthScale;

typedef struct {
    char text[48]; /* empty if nothing is known */
} ScaleText;

ScaleText scale_text(DepthScale scale);
bool parse_scale(const char *text, DepthScale *scale);
/* The nearest distance that survives that text. */
double scale_round(double distance);

/* The views that depth was coded for, as --parallax and --convergence gave them. It travels as the
 * text PARALLAX:CONVERGENCE, after PARALLAX_LEAD in a stream. */
typedef struct {
    char text[24]; /* empty if it is not known */
    double convergence;
} Parallax;

#define PARALLAX_LEAD "depthopt-parallax/1 "

bool parse_parallax(const char *text, Parallax *parallax);

typedef struct {
    Shape shape;
    bool y4m;
    int rate[2], aspect[2]; /* numerator and denominator; zero where unknown */
    char interlacing;       /* Y4M's letter; zero where unknown */
    const char *siting;     /* of 4:2:0: "jpeg", "mpeg2" or "paldv"; NULL where unknown */
    SampleRange range;
    int colour[3]; /* primaries, transfer and matrix, as in ITU-T H.273; 0 where unknown */
    DepthScale scale;
    Parallax parallax; /* only dcat tells it, to another command */
    double unit;       /* if the samples are known to be distances: how many make a metre */
    ErrorBound bound;  /* of such distances, which have been packed */
    bool whole;        /* floats that were whole numbers in their file */
    bool by_ffmpeg;    /* it has the tag XYSCSS, which ffmpeg writes */
    bool untimed;      /* the header says so if the rate is unknown, and does not make one up */
} VideoFormat;

/* The frame rate, or 25 a second where it is unknown. */
void rate_or_default(const VideoFormat *format, int rate[2]);

/* Reads a header line, and cuts it into words as it does. */
bool y4m_parse_header(char *line, VideoFormat *format);
void y4m_add_header(Buffer *buffer, const VideoFormat *format);

/* Sets the chroma and the bit depth from a name such as "yuv420p10le". */
bool parse_pixel_format(const char *name, Shape *shape);
/* Sets the width and the height from "WxH". */
bool parse_size(const char *text, Shape *shape);
/* From "30", "29.97" or "30000/1001". */
bool parse_rate(const char *text, int rate[2]);

/* Such as "1024x768 yuv420p". */
typedef struct {
    char text[48];
} ShapeName;
ShapeName shape_name(Shape shape);
