#include "base/scratch_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"

static bool fail_to(const ScratchFile *file, const char *verb)
{
    return fail("%s: cannot %s a temporary file: %s; TMPDIR can name another folder", file->folder,
                verb, strerror(errno));
}

bool scratch_file_open(ScratchFile *file)
{
    const char *folder = getenv("TMPDIR");
    file->folder = folder && *folder ? folder : "/tmp";
    Buffer path = {0};
    buffer_printf(&path, "%s/depthopt.XXXXXX", file->folder);
    file->descriptor = mkstemp(path.text);
    const bool ok = (file->descriptor >= 0 && !unlink(path.text) &&
                     !fcntl(file->descriptor, F_SETFD, FD_CLOEXEC)) ||
                    fail_to(file, "make");
    buffer_free(&path);
    return ok;
}

void scratch_file_close(ScratchFile *file)
{
    close(file->descriptor);
}

bool scratch_file_write(const ScratchFile *file, int64_t at, const uint8_t *bytes, size_t count)
{
    for (ssize_t done; count; bytes += done, at += done, count -= done)
        if ((done = pwrite(file->descriptor, bytes, count, at)) <= 0)
            return fail_to(file, "write");
    return true;
}

bool scratch_file_read(const ScratchFile *file, int64_t at, uint8_t *bytes, size_t count)
{
    for (ssize_t done; count; bytes += done, at += done, count -= done)
        if ((done = pread(file->descriptor, bytes, count, at)) <= 0)
            return fail_to(file, "read");
    return true;
}
