/* Names for the views of formats that know only their pictures' files. */
#pragma once

#include <stddef.h>

/* Cuts each path, in place, to its name without folder and extension. Those that would clash keep
 * their folder, and then their extension too. */
void view_names_from_paths(char **paths, size_t count);
