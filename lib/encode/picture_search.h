/* Decides a whole picture, with several rows of coding tree units under way at once.
 *
 * A row prices its bins from contexts that have learnt from the units settled before it begins, so
 * what is decided does not depend on the threads. The stream itself is written afterwards in one
 * piece, which spares it the bytes of entry points. */
#pragma once

#include "base/pool.h"
#include "encode/cost/scene.h"
#include "encode/effort.h"
#include "encode/hevc/coded_picture.h"

/* Both are 0 unless the goal is measured or needs them. */
typedef struct {
    double view_error; /* mean squared, in luma levels of 8 bits, as the view model has it */
    int joint_changes; /* pixels whose aim the joint choice of occlusion groups has changed */
} PictureFigures;

typedef struct PictureSearch PictureSearch;

PictureSearch *picture_search_new(Pool *pool, Shape shape, const Effort *effort);
void picture_search_free(PictureSearch *search);
/* Fills the picture, whose slice and references are set. It is chosen by the scene `guide`, and the
 * figures are for `scene`. */
PictureFigures picture_search_run(PictureSearch *search, CodedPicture *picture, const Scene *scene,
                                  const Scene *guide, double lambda);
