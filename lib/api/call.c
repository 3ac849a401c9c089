#include "api/call.h"

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "pack/frame/frame.h"

const char *depthopt_version(void)
{
    return DEPTHOPT_VERSION;
}

/* A message that is too long loses its start, which is a path, and keeps the cause. */
static void copy_message(depthopt_error *error)
{
    const char *from = error_message();
    const size_t length = strlen(from), room = sizeof error->message - 1;
    char *to = error->message;
    for (from += length > room ? length - room : 0; *from; from++)
        if (*from != *SETTING_MARK)
            *to++ = *from;
    *to = '\0';
}

depthopt_status report_failure(depthopt_error *error)
{
    const ErrorKind kind = error_kind();
    const bool of_file = kind == ERROR_SYSTEM || kind == ERROR_CLOSED_PIPE;
    if (error) {
        error->system_error = of_file ? error_number() : 0;
        copy_message(error);
    }
    return of_file                ? DEPTHOPT_FILE_ERROR
           : kind == ERROR_MEMORY ? DEPTHOPT_NO_MEMORY
           : kind == ERROR_USAGE  ? DEPTHOPT_BAD_ARGUMENT
                                  : DEPTHOPT_BAD_DATA;
}

depthopt_status report_no_memory(depthopt_error *error)
{
    error_set(ERROR_MEMORY, "out of memory");
    return report_failure(error);
}

depthopt_status run_call(Scope *scope, bool (*work)(void *context), void *context,
                         depthopt_error *error)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return report_no_memory(error);
    const locale_t before = uselocale(plain);
    Scope own = {0};
    const bool ok = scope_run(scope ? scope : &own, work, context);
    scope_end(&own);
    uselocale(before);
    freelocale(plain);
    if (ok && error) {
        error->system_error = 0;
        *error->message = '\0';
    }
    return ok ? DEPTHOPT_OK : report_failure(error);
}

bool check_given(const void *argument, const char *name)
{
    return argument || fail_usage("the %s is NULL", name);
}

bool rows_of_frame(const depthopt_frame *frame, Rows *rows)
{
    if (!check_given(frame, "frame") ||
        !frame_check_header(&(FrameHeader){frame->width, frame->height, (int)frame->type, 0, 0, 0}))
        return false;
    const ptrdiff_t row = (ptrdiff_t)frame->width * frame->type,
                    stride = frame->stride ? frame->stride : row,
                    most = PTRDIFF_MAX / (frame->height + 1) - row;
    *rows = (Rows){frame->pixels, stride, frame->width, frame->height, (int)frame->type};
    if ((stride < row && stride > -row) || stride > most || stride < -most)
        return fail_usage("the stride is %td bytes, and a row takes %td", stride, row);
    return !row || !frame->height || check_given(frame->pixels, "pointer to the pixels");
}

static const char *type_name(int sample_bytes)
{
    return sample_bytes == DEPTHOPT_UINT16 ? "uint16" : "float32";
}

bool check_frame_fits(const Rows *rows, int width, int height, int sample_bytes)
{
    return (rows->width == width && rows->height == height && rows->sample_bytes == sample_bytes) ||
           fail_usage("the frame is %dx%d of %s, expected %dx%d of %s", rows->width, rows->height,
                      type_name(rows->sample_bytes), width, height, type_name(sample_bytes));
}
