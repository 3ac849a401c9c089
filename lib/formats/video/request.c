#include "formats/video/request.h"

#include <stdio.h>

#include "base/limits.h"
#include "base/number.h"

RequestWord request_word(const MediaRequest *request)
{
    RequestWord word;
    snprintf(word.text, sizeof word.text, "--request=%d:%d:%d:%d:%d:%d:%d:%s", request->from_depth,
             request->track + 1, request->carries, request->first_frame, request->retimed,
             request->eyes, request->threads, request->origin ? request->origin : "");
    return word;
}

bool parse_request(const char *value, MediaRequest *request)
{
    static const long most[] = {1, MAX_FRAME, CARRY_PICTURE, MAX_FRAME, 1, EYES_ABOVE, MAX_THREADS};
    int numbers[COUNT(most)];
    for (int i = 0; i < COUNT(most); i++) {
        char *end;
        const long number = strtol(value, &end, 10);
        if (*end != ':' || number < 0 || number > most[i])
            return fail_usage("--request is malformed");
        numbers[i] = (int)number;
        value = end + 1;
    }
    *request = (MediaRequest){request->depth, *value ? value : NULL,
                              numbers[0],     numbers[1] - 1,
                              numbers[2],     numbers[3],
                              numbers[4],     numbers[5],
                              numbers[6]};
    return true;
}
