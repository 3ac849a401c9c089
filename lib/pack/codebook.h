/* The distances that a file can hold, and the 16-bit sample of each.
 *
 * The expected distances come first and rise, so that near codes are near distances. Spare ones,
 * for what a pipe may yet bring, follow and rise too. A code for holes stands before each of the
 * first `holes` distances: a hole can then follow the surface around it, and its rim costs a step
 * of 1. */
#pragma once

#include "pack/cover.h"
#include "pack/histogram.h"

enum { MOST_CHOICES = 8 };

typedef struct {
    Tolerance tolerance;
    Distances distances;
    size_t expected; /* how many of them are */
    int holes;
    bool plain; /* a sample is its distance */
} Codebook;

/* The indices of the distances that may stand for a pixel. */
typedef struct {
    uint16_t first;
    uint16_t count; /* 0 if there is none */
} Allowed;

typedef struct {
    const Tolerance *tolerance;
    const Histogram *histogram;
    bool complete; /* the histogram has seen the whole clip */
} CodebookRequest;

/* `spacing` is a part of the widest that the tolerance allows. Free the book even on failure. */
bool codebook_design(Codebook *book, const CodebookRequest *request, double spacing);
void codebook_plain(Codebook *book, const Tolerance *tolerance);
void codebook_free(Codebook *book);

/* The search is quick if `near` is what a similar distance was allowed. */
Allowed codebook_allows(const Codebook *book, double distance, Allowed near);

static inline int sample_of_code(const Codebook *book, int index)
{
    return book->plain ? (int)book->distances.at[index]
                       : index + (index < book->holes ? index + 1 : book->holes);
}

/* The hole that is the sample itself, or else stands before it. */
static inline int hole_beside(const Codebook *book, uint16_t sample)
{
    return sample < 2 * book->holes ? sample & ~1 : 2 * book->holes - 2;
}
