#include "formats/media/pictures/picture_files.h"

#include <errno.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/scratch_file.h"
#include "formats/video/series.h"

struct PictureFiles {
    Output *output;
    const char *name;
    ScratchFile store; /* a pattern's pictures so far, each after its length */
    int64_t stored;
    long count;
};

PictureFiles *picture_files_new(Output *output, const char *name)
{
    ScratchFile store = {0};
    char *copy = copy_string(name);
    const bool ok = output || ((access(dirname(copy), W_OK) == 0 ||
                                fail("%s: cannot write: %s", name, strerror(errno))) &&
                               scratch_file_open(&store));
    free(copy);
    PictureFiles *files = ok ? allocate(1, sizeof *files) : NULL;
    if (files)
        *files = (PictureFiles){.output = output, .name = name, .store = store};
    return files;
}

void picture_files_free(PictureFiles *files)
{
    if (files && !files->output)
        scratch_file_close(&files->store);
    free(files);
}

bool picture_files_add(PictureFiles *files, const Buffer *file)
{
    if (files->count++ && files->output)
        return fail("%s: can hold only one frame; give " SETTING(
                        "frames") " 1, or a pattern such as frame-%%03d.png",
                    files->name);
    if (files->output)
        return output_buffer(files->output, file);
    const int64_t at = files->stored;
    files->stored += (int64_t)(sizeof file->length + file->length);
    return scratch_file_write(&files->store, at, (const uint8_t *)&file->length,
                              sizeof file->length) &&
           scratch_file_write(&files->store, at + (int64_t)sizeof file->length,
                              (const uint8_t *)file->text, file->length);
}

static bool copy_out(const PictureFiles *files, int64_t *at, const char *path)
{
    size_t length;
    if (!scratch_file_read(&files->store, *at, (uint8_t *)&length, sizeof length))
        return false;
    uint8_t *bytes = allocate(length, 1);
    bool ok = scratch_file_read(&files->store, *at + (int64_t)sizeof length, bytes, length);
    FILE *file = ok ? fopen(path, "wbx") : NULL;
    const bool written = file && fwrite(bytes, length, 1, file) == 1;
    ok = ok && ((file && fclose(file) == 0 && written) ||
                fail("%s: cannot write: %s", files->name, strerror(errno)));
    *at += (int64_t)(sizeof length + length);
    free(bytes);
    return ok;
}

/* All are written under other names first. Signals wait until none of those is left. */
bool picture_files_finish(PictureFiles *files)
{
    if (files->output)
        return true;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool ok = true;
    int64_t at = 0;
    for (int pass = 0; pass < 2; pass++)
        for (long number = 1; number <= files->count; number++) {
            char *name = pattern_name(files->name, number);
            Buffer spare = {0};
            buffer_printf(&spare, "%s.depthopt-%ld", name, (long)getpid());
            ok = ok && (!pass ? copy_out(files, &at, spare.text)
                              : rename(spare.text, name) == 0 ||
                                    fail("%s: cannot write: %s", name, strerror(errno)));
            if (pass && !ok)
                unlink(spare.text);
            buffer_free(&spare);
            free(name);
        }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    char *next = pattern_name(files->name, files->count + 1);
    if (ok && access(next, F_OK) == 0)
        warn("%s: is older than the %ld pictures just written, and would be read with them", next,
             files->count);
    free(next);
    return ok;
}
