/* What every public call does alike. */
#pragma once

#include "api/depthopt.h"
#include "base/memory.h"
#include "pack/frame/plane.h"

/* Runs `work` in the scope and in the C locale, and tells how it went. Without a scope, it gets one
 * for the length of the call. */
depthopt_status run_call(Scope *scope, bool (*work)(void *context), void *context,
                         depthopt_error *error);
/* For the error that has just been set. */
depthopt_status report_failure(depthopt_error *error);
depthopt_status report_no_memory(depthopt_error *error);

/* Fails, as wrong usage, for NULL. */
bool check_given(const void *argument, const char *name);
bool rows_of_frame(const depthopt_frame *frame, Rows *rows);
bool check_frame_fits(const Rows *rows, int width, int height, int sample_bytes);
