/* One operand that stands for a texture and its depth. */
#include <fcntl.h>
#include <unistd.h>

#include "common/clip.h"

bool check_holds_both(const char *path)
{
    struct stat file;
    if (stat(path, &file) == 0 ? S_ISFIFO(file.st_mode) : !strcmp(path, "-"))
        return fail_usage("%s: is a pipe, and one operand for texture and depth is read twice",
                          path);
    if (options_given("--packed"))
        return true;
    Child child;
    const int null = open("/dev/null", O_RDWR | O_CLOEXEC);
    const bool ok =
        child_start(&child, path, (const char *[]){"--gateway=tracks", "--", path, NULL}, null,
                    null) &&
        child_wait(&child);
    close(null);
    return ok;
}
