/* NumPy's .npz: the array of a ZIP archive that is depth. */
#include <unistd.h>
#include <zip.h>

#include "base/scratch_file.h"
#include "formats/media/pictures/pages.h"

/* The array that is asked for, or else the only one, or the only one that is called depth. */
static bool choose_array(zip_t *archive, const char *wanted, zip_int64_t *chosen)
{
    Buffer names = {0};
    int arrays = 0, matches = 0;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, i, 0);
        if (!name || kind_by_name(name) != KIND_NPY)
            continue;
        const int length = (int)(strrchr(name, '.') - name);
        buffer_printf(&names, "%s%.*s", arrays ? ", " : "", length, name);
        const bool match = wanted ? !strncmp(name, wanted, length) && !wanted[length]
                                  : strcasestr(name, "depth") != NULL;
        if (match || !arrays)
            *chosen = i;
        matches += match;
        arrays++;
    }
    const bool ok =
        matches == 1 || (arrays == 1 && !wanted) ||
        (arrays ? fail("has the arrays %.300s; name one with " SETTING("channel"), names.text)
                : fail("is a ZIP archive without NumPy arrays; unpack it first"));
    buffer_free(&names);
    return ok;
}

static Input *extract(zip_t *archive, zip_int64_t index, const char *name)
{
    zip_file_t *member = zip_fopen_index(archive, index, 0);
    ScratchFile file;
    const bool opened = (member || fail("cannot be unpacked: %s", zip_strerror(archive))) &&
                        scratch_file_open(&file);
    bool ok = opened;
    uint8_t bytes[INPUT_BUFFER];
    for (int64_t at = 0, got; ok && (got = zip_fread(member, bytes, sizeof bytes)); at += got)
        ok = got > 0 ? scratch_file_write(&file, at, bytes, got)
                     : fail("is cut off or damaged: %s", zip_file_strerror(member));
    if (member)
        zip_fclose(member);
    if (opened && !ok)
        close(file.descriptor);
    return ok ? input_adopt(file.descriptor, name) : NULL;
}

bool zip_pages_open(Pages *pages, Input *input, const ReadSettings *reading)
{
    const int copy = dup(input->fd); /* libzip closes what it is given */
    zip_t *archive = zip_fdopen(copy, 0, NULL);
    if (!archive) {
        if (copy >= 0)
            close(copy);
        return fail("%s: is a ZIP archive that is cut off or damaged", input->name);
    }
    zip_int64_t index = 0;
    Input *array = choose_array(archive, reading->channel, &index)
                       ? extract(archive, index, input->name)
                       : NULL;
    zip_discard(archive);
    return array ? array_pages_open(pages, array, KIND_NPZ) : fail_at("%s", input->name);
}
