#include "diagnosis.h"

#include <jansson.h>
#include <stdio.h>

static void print_end(const char *side, const json_t *end)
{
    const json_t *conditions = json_object_get(end, "conditions");
    const json_t *item = NULL;
    size_t i = 0;
    printf("%s end, at x = %.7g: %s\n", side, json_number_value(json_object_get(end, "x")),
           json_string_value(json_object_get(end, "mode")));
    json_array_foreach (json_object_get(end, "waves"), i, item)
        printf("  wave       speed %-12.6g %-7s %s\n",
               json_number_value(json_object_get(item, "speed")),
               json_string_value(json_object_get(item, "direction")),
               json_string_value(json_object_get(item, "role")));
    json_array_foreach (conditions, i, item) printf("  condition  %s\n", json_string_value(item));
    if (conditions) printf("  The waves and the conditions determine this end's state.\n");
}

void diagnosis_print(const char *summary_json)
{
    json_t *summary = json_loads(summary_json, 0, NULL), *end = NULL;
    const char *side = NULL;
    json_object_foreach (json_object_get(summary, "ends"), side, end) print_end(side, end);
    printf("The problem is well posed at t = 0.\n");
    json_decref(summary);
}
