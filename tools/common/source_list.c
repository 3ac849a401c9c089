#include "common/source_list.h"

#include "common/clip.h"

static const char mark[] = "{view}";
static const char *listed;

const Option source_list_options[] = {
    HEADING("Several sources"),
    {"--sources", "LIST", "source views of any rig; {view} in a file's name stands for each",
     .text = &listed},
    {0},
};

const char *sources_flag(void)
{
    return listed;
}

const char *source_list_name(SourceList *list, const char *pattern, const char *view)
{
    Buffer filled = {0};
    if (!pattern)
        return NULL;
    for (const char *at; (at = strstr(pattern, mark)); pattern = at + strlen(mark))
        buffer_printf(&filled, "%.*s%s", (int)(at - pattern), pattern, view);
    buffer_printf(&filled, "%s", pattern);
    return list->texts[list->text_count++] = filled.text;
}

bool check_view_mark(const SourceList *list, const char *pattern, const char *what)
{
    return list->count < 2 || !pattern || strstr(pattern, mark) ||
           fail_usage(
               "%s is \"%.200s\", expected a name with {view} in it, since there are %d sources",
               what, pattern, list->count);
}

/* Some files are opened only after the outputs of others have been written. */
static const char *input_name(SourceList *list, const char *pattern, const char *view)
{
    const char *name = source_list_name(list, pattern, view);
    if (name)
        protect_video(name);
    return name;
}

bool source_list_expand(SourceList *list, const char *views, SourceNames patterns)
{
    const char *items[MAX_TARGETS];
    int count = 0;
    if (!split_views(list->texts[list->text_count++] = copy_string(views), "--sources", items,
                     &count))
        return false;
    if (count > MAX_SOURCES)
        return fail_usage("--sources has more than the limit of %d views", MAX_SOURCES);
    for (int i = 0; i < count; i++)
        list->names[list->count++] =
            (SourceNames){.view = items[i],
                          .depth = input_name(list, patterns.depth, items[i]),
                          .texture = input_name(list, patterns.texture, items[i]),
                          .received = input_name(list, patterns.received, items[i])};
    return check_view_mark(list, patterns.texture, "the texture") &&
           check_view_mark(list, patterns.depth, "the depth") &&
           check_view_mark(list, patterns.received, "--coded-texture");
}

void source_list_free(SourceList *list)
{
    while (list->text_count)
        free(list->texts[--list->text_count]);
}
