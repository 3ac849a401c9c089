#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local ErrorKind stored_kind;
static _Thread_local int stored_number;
static _Thread_local char message[8192];

/* Names and quoted input may hold anything; the message stays one printable line. */
__attribute__((format(printf, 3, 0))) static void store(char *text, size_t size, const char *format,
                                                        va_list args)
{
    vsnprintf(text, size, format, args);
    for (char *c = text; *c; c++)
        if (((unsigned char)*c < ' ' && *c != *SETTING_MARK) || *c == 0x7f)
            *c = '?';
}

void error_set(ErrorKind kind, const char *format, ...)
{
    stored_number = errno;
    va_list args;
    va_start(args, format);
    store(message, sizeof message, format, args);
    va_end(args);
    stored_kind = kind;
}

void error_locate(const char *format, ...)
{
    char cause[sizeof message];
    memcpy(cause, message, sizeof cause);
    va_list args;
    va_start(args, format);
    store(message, sizeof message, format, args);
    va_end(args);
    const size_t used = strlen(message);
    if (snprintf(message + used, sizeof message - used, ": %s", cause) < 0)
        message[used] = '\0';
}

void error_blame_usage(void)
{
    stored_kind = ERROR_USAGE;
}

void error_blame_input(void)
{
    stored_kind = ERROR_INPUT;
}

void error_clear(void)
{
    stored_kind = ERROR_NONE;
    message[0] = '\0';
}

ErrorKind error_kind(void)
{
    return stored_kind;
}

int error_number(void)
{
    return stored_number;
}

const char *error_message(void)
{
    return message;
}

static void (*print_warning)(const char *text);

void warnings_go_to(void (*print)(const char *text))
{
    print_warning = print;
}

void warn(const char *format, ...)
{
    char text[1024];
    va_list args;
    va_start(args, format);
    store(text, sizeof text, format, args);
    va_end(args);
    if (print_warning)
        print_warning(text);
}

bool check_setting(const char *name, double value, double low, double high)
{
    return (value >= low && value <= high) ||
           fail_usage(SETTING("%s") " is %.10g, expected %.10g to %.10g", name, value, low, high);
}
