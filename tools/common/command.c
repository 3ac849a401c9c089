#include "common/command.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/output.h"

const char *output_path = "-";

static const char *program;
static bool help, version, progress_shown;

static const Option common_options[] = {
    {"-o", "FILE", "write here, whole or not at all", .text = &output_path},
    {"--help", NULL, "show this text", .flag = &help},
    {"--version", NULL, "show the version", .flag = &version},
    {0},
};

static void clear_progress(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void command_note(const char *format, ...)
{
    char text[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    clear_progress();
    fprintf(stderr, "%s: %s\n", program, text);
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
    command_note("warning: %s", text);
}

void command_progress(int64_t done, int64_t total)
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
        fprintf(stderr, "\r%s: frame %" PRId64 " of %" PRId64 "\033[K", program, done, total);
    else
        fprintf(stderr, "\r%s: frame %" PRId64 "\033[K", program, done);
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

static bool print_about(const Command *command, const Option *const *tables)
{
    if (help) {
        printf("usage: %s %s\n%s\n\n", command->name, command->usage, command->summary);
        options_print(tables, stdout);
        printf("\nThe manual: man %s\n", command->name);
    } else {
        printf("%s (depthopt) %s\n", command->name, DEPTHOPT_VERSION);
    }
    return fflush(stdout) == 0 || fail("standard output: cannot write: %s", strerror(errno));
}

static bool run(const Command *command, char **words)
{
    const Option *tables[16] = {0};
    int count = 0;
    for (; command->options[count]; count++)
        tables[count] = command->options[count];
    tables[count] = common_options;
    if (!options_parse(tables, words, &count))
        return false;
    if (help || version)
        return print_about(command, tables);
    if (count > command->most_operands)
        return fail_usage("unexpected operand \"%.200s\"", words[command->most_operands]);
    if (count < command->least_operands)
        return fail_usage("operands are missing; usage: %s %s", command->name, command->usage);
    return command->run(words, count) && outputs_commit();
}

int command_main(const Command *command, char **argv)
{
    program = command->name;
    fill_closed_streams();
    warnings_go_to(print_warning);
    prepare_signals();
    const bool ok = run(command, argv + 1);
    clear_progress();
    if (ok)
        return 0;
    if (error_kind() == ERROR_USAGE)
        fprintf(stderr, "%s: %s (see %s --help)\n", program, error_message(), program);
    else if (error_kind() != ERROR_CLOSED_PIPE)
        fprintf(stderr, "%s: %s\n", program, error_message());
    signal(SIGPIPE, SIG_IGN);
    outputs_abandon(true);
    return error_kind() == ERROR_USAGE ? 2 : 1;
}
