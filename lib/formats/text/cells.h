/* One line of a table, cut into cells at whichever separator it uses. */
#pragma once

#include <stdbool.h>

enum { MAX_CELLS = 256 };

typedef struct {
    char *cells[MAX_CELLS];
    int count;     /* up to the last that is not empty */
    int filled;    /* those that are not empty */
    int numbers;   /* those that are, or stand in for, a number */
    int separator; /* ';', '\t', ',' or ' ' */
} Cells;

/* Cuts the line in place, without its comment. A spreadsheet's error value is an error. */
bool cells_split(char *line, Cells *cells);
void cells_drop_empty(Cells *cells);
