#include "formats/camera/view_names.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "geometry/geometry.h"

typedef struct {
    char *path;
    char *name; /* within the path */
    char *dot;  /* where the extension is cut off, or NULL */
} Entry;

static Entry shortest_name(char *path)
{
    for (char *c = path; (c = strchr(c, '\\'));)
        *c = '/';
    while (!strncmp(path, "./", 2) && path[2])
        memmove(path, path + 2, strlen(path + 2) + 1);
    char *slash = strrchr(path, '/'), *name = slash && slash[1] ? slash + 1 : path;
    char *dot = strrchr(name, '.');
    /* NeRF leaves the extension out, and the digits of a time such as 12.5 are not one. */
    if (!dot || dot == name || !isalpha((unsigned char)dot[1]))
        return (Entry){path, name, NULL};
    *dot = '\0';
    return (Entry){path, name, dot};
}

static int compare_entries(const void *a, const void *b)
{
    return compare_views(((const Entry *)a)->name, ((const Entry *)b)->name);
}

static void lengthen_clashes(Entry *entries, size_t count, bool extension)
{
    qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && !compare_entries(&entries[first], &entries[end]);)
            end++;
        for (size_t i = first; end - first > 1 && i < end; i++) {
            entries[i].name = entries[i].path;
            if (extension && entries[i].dot)
                *entries[i].dot = '.';
        }
    }
}

void view_names_from_paths(char **paths, size_t count)
{
    Entry *entries = allocate(count, sizeof *entries);
    for (size_t i = 0; i < count; i++)
        entries[i] = shortest_name(paths[i]);
    lengthen_clashes(entries, count, false);
    lengthen_clashes(entries, count, true);
    for (size_t i = 0; i < count; i++)
        memmove(entries[i].path, entries[i].name, strlen(entries[i].name) + 1);
    free(entries);
}
