#include "pack/code_table.h"

#include <math.h>
#include <string.h>

#include "base/crc.h"
#include "base/json.h"
#include "base/number.h"
#include "pack/ffv1/parameters.h"

static const char file_format[] = "depthopt-codes/1", track_format[] = "depthopt-codes/2";

enum { CODES = 1 << 16 };

static double run_member(double first, double step, size_t index)
{
    return first + step * (double)index;
}

static void add_head(Buffer *text, const char *format, const CodeTable *table)
{
    buffer_add_char(text, '{');
    json_add_text(text, "format", format);
    json_add_real(text, "unit", table->unit);
    buffer_printf(text, ",\"whole\":%s,\"holes\":%d", table->whole ? "true" : "false",
                  table->holes);
}

void code_table_add_for_file(Buffer *text, const CodeTable *table)
{
    add_head(text, file_format, table);
    buffer_printf(text, ",\"runs\":[");
    for (size_t at = 0, count; at < table->count; at += count) {
        const double *run = table->distances + at;
        const double step = at + 1 < table->count && isfinite(run[1]) ? run[1] - *run : 0;
        for (count = 1; at + count < table->count && run[count] == run_member(*run, step, count);)
            count++;
        json_add_comma(text);
        buffer_printf(text, isinf(*run) ? "[\"inf\"" : "[");
        if (isfinite(*run))
            buffer_add_real(text, *run);
        buffer_add_char(text, ',');
        buffer_add_real(text, count > 1 ? step : 0);
        buffer_printf(text, ",%zu]", count);
    }
    buffer_printf(text, "]}");
}

/* A distance that no step leads to exactly is given as it is. */
static void add_steps(Buffer *text, const CodeTable *table)
{
    const double *distances = table->distances;
    for (size_t at = 0, count; at < table->count; at += count) {
        const double before = at ? distances[at - 1] : 0, step = distances[at] - before;
        const bool stepped = isfinite(step) && before + step == distances[at];
        for (count = 1; stepped && at + count < table->count &&
                        distances[at + count - 1] + step == distances[at + count];)
            count++;
        buffer_printf(text, "%s%s", at ? " " : "", stepped ? "" : "=");
        buffer_add_real(text, stepped ? step : distances[at]);
        if (count > 1)
            buffer_printf(text, "*%zu", count);
    }
}

void code_table_add_for_track(Buffer *text, const CodeTable *table)
{
    add_head(text, track_format, table);
    buffer_printf(text, ",\"steps\":\"");
    add_steps(text, table);
    buffer_add_char(text, '"');
    if (table->float_unit > 0)
        json_add_real(text, "float_unit", table->float_unit);
    if (table->bound.known) {
        json_add_real(text, "tolerance_mm", table->bound.millimetres);
        json_add_real(text, "tolerance_percent", table->bound.percent);
    }
    json_add_real(text, "checksum", code_table_checksum(table));
    buffer_add_char(text, '}');
}

void code_table_make_plain(CodeTable *table)
{
    table->whole = true;
    table->holes = 1;
    table->count = CODES - 2;
    release(table->distances);
    table->distances = allocate(table->count, sizeof(double));
    for (size_t i = 0; i < table->count; i++)
        table->distances[i] = (double)i + 1;
}

void code_table_copy(CodeTable *to, const CodeTable *from)
{
    release(to->distances);
    *to = *from;
    to->distances = allocate(from->count, sizeof(double));
    if (from->count)
        memcpy(to->distances, from->distances, from->count * sizeof(double));
}

uint32_t code_table_checksum(const CodeTable *table)
{
    const double lead[] = {table->unit, table->holes};
    return crc_ieee(crc_ieee(0, lead, sizeof lead), table->distances,
                    table->count * sizeof(double));
}

/* An early release gave floats under half a millimetre the distance 0. They are no holes, so they
 * get the least that it promised to keep. */
static bool add_distance(CodeTable *table, double distance)
{
    if (distance == 0 && !table->whole)
        distance = 0x1p-10;
    if (code_table_codes(table) >= CODES)
        return fail("has more than %d codes", CODES);
    if (!(distance > 0) || (table->whole && (distance != floor(distance) || isinf(distance))))
        return fail("has the distance %g, expected a %snumber above 0", distance,
                    table->whole ? "whole " : "");
    table->distances[table->count++] = distance;
    return true;
}

static bool read_run(const cJSON *run, CodeTable *table)
{
    if (!cJSON_IsArray(run) || cJSON_GetArraySize(run) != 3)
        return fail("a run is not [first, step, count]");
    const cJSON *item = run->child;
    double first = INFINITY, step = 0;
    int count = 0;
    const bool endless = cJSON_IsString(item) && !strcmp(item->valuestring, "inf");
    bool ok = (endless || json_real(json_named(item, "a run's first distance"), &first)) &&
              json_real(json_named(item->next, "a run's step"), &step) &&
              json_int(json_named(item->next->next, "a run's count"), 1, CODES, &count);
    for (int i = 0; ok && i < count; i++)
        ok = add_distance(table, run_member(first, step, i));
    return ok;
}

static bool read_runs(const cJSON *root, CodeTable *table)
{
    const JsonValue runs = json_required(root, "runs");
    if (!json_list(runs, CODES))
        return false;
    for (const cJSON *run = runs.item->child; run; run = run->next)
        if (!read_run(run, table))
            return false;
    return true;
}

/* STEP, STEP*COUNT or =DISTANCE. */
static bool read_step(char *word, CodeTable *table)
{
    double value;
    if (*word == '=')
        return read_distance(word + 1, "a distance", &value) && add_distance(table, value);
    char *times = word;
    strsep(&times, "*");
    int count = 1;
    bool ok = read_real(word, "a step", &value) &&
              (!times || (parse_int(times, &count) && count > 0) || fail("a step has no count"));
    while (ok && count--)
        ok = add_distance(table, value + (table->count ? table->distances[table->count - 1] : 0));
    return ok;
}

static bool read_steps(const cJSON *root, CodeTable *table)
{
    const char *text = "";
    if (!json_string(json_required(root, "steps"), &text))
        return false;
    char *copy = copy_string(text), *rest = copy;
    bool ok = true;
    for (char *word; ok && (word = strsep(&rest, " "));)
        ok = read_step(word, table);
    release(copy);
    return ok;
}

static bool read_track_keys(const cJSON *root, CodeTable *table)
{
    ErrorBound *bound = &table->bound;
    double checksum = -1;
    bound->millimetres = bound->percent = -1;
    if (!json_real(json_optional(root, "float_unit"), &table->float_unit) ||
        !json_real(json_optional(root, "tolerance_mm"), &bound->millimetres) ||
        !json_real(json_optional(root, "tolerance_percent"), &bound->percent) ||
        !json_real(json_optional(root, "checksum"), &checksum))
        return false;
    bound->known = bound->millimetres >= 0 && bound->percent >= 0;
    return checksum == table->checksum || fail("is damaged: it does not match its checksum");
}

static bool read_table(const cJSON *root, CodeTable *table)
{
    const char *format = "";
    if (!json_string(json_required(root, "format"), &format))
        return false;
    const bool of_track = !strcmp(format, track_format);
    if (!of_track && strcmp(format, file_format) != 0)
        return fail("has the format \"%.40s\", and this release reads %s and %s", format,
                    file_format, track_format);
    if (!json_real(json_required(root, "unit"), &table->unit) ||
        !json_bool(json_required(root, "whole"), &table->whole) ||
        !json_int(json_required(root, "holes"), 1, CODES, &table->holes) ||
        !(of_track ? read_steps : read_runs)(root, table))
        return false;
    if (table->unit < 1e-6 || table->unit > 1e9)
        return fail("unit is %g, expected 1e-6 to 1e9", table->unit);
    if ((size_t)table->holes > table->count)
        return fail("has %d holes for %zu distances", table->holes, table->count);
    table->checksum = code_table_checksum(table);
    return !of_track || read_track_keys(root, table);
}

bool code_table_parse(const char *text, CodeTable *table)
{
    *table = (CodeTable){.distances = allocate(CODES, sizeof(double))};
    cJSON *root = json_parse_object(text);
    const bool ok = root && read_table(root, table);
    json_delete(root);
    return ok || fail_at("its code table");
}

static bool is_copy_of(const char *text, const CodeTable *table)
{
    CodeTable other;
    const bool same = code_table_parse(text, &other) && other.checksum == table->checksum;
    release(other.distances);
    return same;
}

/* A program that joins files keeps the file's tag of one of them, and may put it beside any track.
 * So that tag counts only where a single track could be meant. */
bool code_table_find(const TrackTable *tracks, int count, int own, const char *of_file,
                     CodeTable *table)
{
    *table = (CodeTable){0};
    if (tracks[own].table)
        return code_table_parse(tracks[own].table, table);
    if (!of_file || (count > 1 && !tracks[own].could_be_codes))
        return true;
    if (!code_table_parse(of_file, table))
        return false;
    int rivals = 0;
    for (int i = 0; i < count; i++) {
        if (tracks[i].table && is_copy_of(tracks[i].table, table)) {
            table->count = 0;
            return true;
        }
        rivals += i != own && !tracks[i].table && tracks[i].could_be_codes;
    }
    return !rivals || fail("has one code table for %d tracks, and does not say whose it is; read "
                           "the files that it was made from",
                           rivals + 1);
}

bool fail_without_table(void)
{
    return fail("holds the codes of dpack, but has lost the table that gives their distances; copy "
                "the original to a .mkv file again, with the track's tags");
}

bool code_table_fits_stamp(const CodeTable *table, int stamp)
{
    if (!stamp || (table->count && stamp == stamp_of(table->checksum)))
        return true;
    return table->count ? fail("was coded for another code table than the file has; give the "
                               "original files to dcat to join them")
                        : fail_without_table();
}

double *code_table_expand(const CodeTable *table, double unit)
{
    double *by_code = allocate(code_table_codes(table), sizeof *by_code), *next = by_code;
    for (size_t i = 0; i < table->count; i++) {
        next += i < (size_t)table->holes;
        *next++ = table->distances[i] * unit / table->unit;
    }
    return by_code;
}
