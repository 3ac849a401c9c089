#include "common/command.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libyuv/cpu_id.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "base/simd.h"
#include "base/system.h"
#include "formats/video/child.h"

static const char *output = "-";
static bool help, version, progress_shown, has_parent;

static const Option common_options[] = {
    HEADING("Every command"),
    {"-o", "FILE", "write here, whole or not at all", .text = &output},
    {"--help", NULL, "show this text", .flag = &help},
    {"--version", NULL, "show the version", .flag = &version},
    {0},
};

void command_answers_parent(void)
{
    has_parent = true;
}

static void clear_progress(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

/* The library's settings are the flags of the same names. */
static void say(const char *kind, const char *text, bool with_help)
{
    Buffer line = {0};
    clear_progress();
    buffer_printf(&line, "%s%s%s", has_parent ? "" : command.name, has_parent ? "" : ": ", kind);
    for (const char *c = text; *c; c++)
        buffer_add(&line, *c == *SETTING_MARK ? "--" : c, *c == *SETTING_MARK ? 2 : 1);
    if (with_help)
        buffer_printf(&line, " (see %s --help)", command.name);
    fprintf(stderr, "%s\n", line.text);
    buffer_free(&line);
}

void command_say(const char *text)
{
    say("", text, false);
}

void command_note(const char *format, ...)
{
    char text[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    command_say(text);
}

/* A file that is read twice would say the same twice. */
static void print_warning(const char *text)
{
    static char said[1 << 14] = "\n";
    const size_t used = strlen(said), length = strlen(text);
    for (const char *at = said; (at = strstr(at + 1, text));)
        if (at[-1] == '\n' && at[length] == '\n')
            return;
    snprintf(said + used, sizeof said - used, "%s\n", text);
    say(has_parent ? CHILD_WARNING : "warning: ", text, false);
}

void command_progress(const char *unit, int64_t done, int64_t total)
{
    static double next;
    const double now = seconds_now();
    if (next == 0)
        next = now + 1;
    if (now < next)
        return;
    next = now + 0.25;
    if (!isatty(STDERR_FILENO))
        return;
    progress_shown = true;
    if (total)
        fprintf(stderr, "\r%s: %s %" PRId64 " of %" PRId64 "\033[K", command.name, unit, done,
                total);
    else
        fprintf(stderr, "\r%s: %s %" PRId64 "\033[K", command.name, unit, done);
}

static void run_out_of_memory(void)
{
    fprintf(stderr, "%s: out of memory\n", command.name);
    exit(1);
}

static void abandon_at_once(void)
{
    signal(SIGPIPE, SIG_IGN);
    outputs_abandon(false); /* NOLINT(bugprone-signal-handler,cert-sig30-c): see output.h */
}

static void die_of(int number)
{
    abandon_at_once();
    signal(number, SIG_DFL);
    raise(number);
}

/* Frames are mapped from their files, so this is how a failed read can show. */
static void input_vanished(int number)
{
    static const char text[] = "depthopt: an input file shrank or failed while it was being read\n";
    (void)number;
    abandon_at_once();
    _exit(write(STDERR_FILENO, text, sizeof text - 1) != 0);
}

static void prepare_signals(void)
{
    static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU};
    for (int i = 0; i < COUNT(fatal); i++)
        if (signal(fatal[i], die_of) == SIG_IGN)
            signal(fatal[i], SIG_IGN);
    signal(SIGBUS, input_vanished);
    signal(SIGXFSZ, SIG_IGN); /* a write past the size limit fails like any other */
    signal(SIGCHLD, SIG_DFL); /* a parent that ignores it would hide how dcat has ended */
    atexit(abandon_at_once);
}

/* A file that took the number of a closed standard stream would get what is meant for that. These
 * stand-ins are opened the wrong way, so that reading and writing still fail. */
static void fill_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            _exit(1);
}

static bool print_about(const Option *const *tables)
{
    if (help) {
        printf("usage: %s %s\n%s\n", command.name, command.usage, command.summary);
        options_print(tables, command.main_flags, stdout);
        printf("\nThe manual: man %s\n", command.name);
    } else {
        printf("%s (depthopt) %s\n", command.name, DEPTHOPT_VERSION);
    }
    return fflush(stdout) == 0 || fail("standard output: cannot write: %s", strerror(errno));
}

static bool run(char **words)
{
    const Option *tables[MOST_TABLES + 2] = {0};
    int count = 0;
    for (; count < MOST_TABLES && command.options[count]; count++)
        tables[count] = command.options[count];
    tables[count] = common_options;
    if (!options_parse(tables, words, &count))
        return false;
    if (help || version)
        return print_about(tables);
    if (count > command.most_operands)
        return fail_usage("unexpected operand \"%.200s\"", words[command.most_operands]);
    if (count < command.least_operands)
        return fail_usage("operands are missing; usage: %s %s", command.name, command.usage);
    return command.run(&(CommandLine){words, count, output}) && outputs_commit();
}

int main(int argc, char **argv)
{
    (void)argc;
    fill_closed_streams();
    warnings_go_to(print_warning);
    out_of_memory_goes_to(run_out_of_memory);
    if (!simd_is_allowed())
        MaskCpuFlags(kCpuInitialized);
    prepare_signals();
    child_look_beside(argv[0]);
    const bool ok = run(argv + 1);
    clear_progress();
    if (ok)
        return 0;
    if (error_kind() != ERROR_CLOSED_PIPE)
        say(has_parent ? CHILD_ERROR : "", error_message(),
            error_kind() == ERROR_USAGE && !has_parent);
    signal(SIGPIPE, SIG_IGN);
    outputs_abandon(true);
    return error_kind() == ERROR_USAGE ? 2 : 1;
}
