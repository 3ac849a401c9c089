/* Ways to code a coding tree unit, as far as the search has come.
 *
 * A block that is cheapest now may be dear for those that predict from it. So the search follows a
 * beam of several paths, and chooses among them later. A path is its last coding unit, which points
 * to the one before. Paths share what they have in common. */
#pragma once

#include "encode/hevc/syntax.h"

typedef struct Path {
    struct Path *before; /* NULL at the start, which has no area */
    int length, holders;
    double cost;       /* of the whole path */
    double distortion; /* of its last unit */
    uint64_t outline;  /* a hash of all that later units predict from */
    Coder coder;
    Area area;
    bool coded;
    Unit units[]; /* then the samples, and the coefficients if it is `coded` */
} Path;

Path *path_start(const Coder *coder);
/* Adds the coding unit that the picture has in this area. The caller sets the rest. */
Path *path_extend(Path *before, const CodedPicture *picture, Area area);
Path *path_hold(Path *path);
void path_release(Path *path);
/* Puts a path's last unit in the picture. */
void path_put(const Path *path, CodedPicture *picture);
/* The picture has the path `*held`. This gives it another. */
void path_switch(Path **held, Path *path, CodedPicture *picture);
/* The outline of the picture's path `before` with the unit in this area. */
uint64_t outline_after(const Path *before, const CodedPicture *picture, Area area);

enum { WIDEST_BEAM = 48 };

/* The cheapest paths to one place, best first. No two have the same outline. */
typedef struct {
    int room, count;
    double margin; /* by which they may cost more than the best */
    Path *paths[WIDEST_BEAM];
} Beam;

/* What a new path must cost less than. */
double beam_limit(const Beam *beam);
/* Whether a path with this cost and outline would get a place. */
bool beam_wants(const Beam *beam, double cost, uint64_t outline);
/* Takes over the caller's hold on the path. */
void beam_add(Beam *beam, Path *path);
/* Drops the paths that cost this much or more. */
void beam_cut(Beam *beam, double limit);
