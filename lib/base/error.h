/* A failing function stores one line that names the file, the place and the cause, and returns
 * false or NULL. Only the command prints it. */
#pragma once

#include <stdbool.h>

/* In a message, names one of the caller's settings. Whoever shows the message puts their own prefix
 * in place of the mark: a command has two dashes. */
#define SETTING_MARK "\1"
#define SETTING(name) SETTING_MARK name

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef enum {
    ERROR_NONE,
    ERROR_INPUT,
    ERROR_USAGE,
    ERROR_SYSTEM,
    ERROR_CLOSED_PIPE,
    ERROR_MEMORY
} ErrorKind;

void error_set(ErrorKind kind, const char *format, ...) PRINTF_LIKE(2);
/* Puts "PLACE: " before the stored message. */
void error_locate(const char *format, ...) PRINTF_LIKE(1);
/* Blames the stored error on the settings, or on the input. */
void error_blame_usage(void);
void error_blame_input(void);
void error_clear(void);
ErrorKind error_kind(void);
const char *error_message(void);
/* What errno was when the error was set. */
int error_number(void);

/* Tells of something that the work goes on despite. The command sets who prints it. */
void warn(const char *format, ...) PRINTF_LIKE(1);
void warnings_go_to(void (*print)(const char *text));

static inline bool error_result(void)
{
    return false;
}

#define fail(...) (error_set(ERROR_INPUT, __VA_ARGS__), error_result())
#define fail_usage(...) (error_set(ERROR_USAGE, __VA_ARGS__), error_result())
#define fail_system(...) (error_set(ERROR_SYSTEM, __VA_ARGS__), error_result())
#define fail_as_usage() (error_blame_usage(), error_result())
#define fail_at(...) (error_locate(__VA_ARGS__), error_result())

/* Fails, as wrong usage, unless the setting of this name lies within these limits. */
bool check_setting(const char *name, double value, double low, double high);

/* The outcome of reading the next item of a stream. */
typedef enum { NEXT_ERROR = -1, NEXT_END, NEXT_OK } Next;

#define fail_next(...) (error_set(ERROR_INPUT, __VA_ARGS__), NEXT_ERROR)
