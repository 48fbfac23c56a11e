#include "io/problem_text.h"

#include "core/text.h"
#include "io/decode.h"
#include "io/yaml_tree.h"

#include <ctype.h>
#include <string.h>

/* ---- What YAML would refuse or misread ---- */

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

/* A tab has no known width, so it can stand for an indent only if no line is indented otherwise. */
static bool indents_with_spaces(const char *text)
{
    for (const char *line = text; *line; line = next_line(line))
        if (*line == ' ' && !strchr("#\n", line[strspn(line, " \t")])) return true;
    return false;
}

/* A word processor's list mark. As a minus sign, it would quietly negate an equation's left side.
 */
static size_t bullet_length(const char *text)
{
    static const char *const bullets[] = {"–", "—", "−", "•"};
    for (int i = 0; i < COUNT_OF(bullets); i++) {
        const size_t length = strlen(bullets[i]);
        if (strncmp(text, bullets[i], length) == 0 &&
            (text[length] == ' ' || text[length] == '\t' || odd_space_length(text + length)))
            return length;
    }
    return 0;
}

/* A pasted space matters where it indents, or follows punctuation; within a name it is kept. */
static char *tidy_line(const char *from, bool widen_tabs, char *to)
{
    const char *const start = to;
    bool indenting = true;
    if (strncmp(from, "```", 3) == 0) return to;
    while (*from && *from != '\n') {
        const size_t space = odd_space_length(from), invisible = invisible_length(from);
        const bool loose = indenting || strchr(":,-[{ ", to[-1]) || strchr(",]}#\n ", from[space]);
        if (invisible || (space && loose)) {
            if (space) *to++ = ' ';
            from += space + invisible;
        } else if (indenting && bullet_length(from)) {
            *to++ = '-';
            from += bullet_length(from);
        } else if (*from == '\t' && indenting && widen_tabs) {
            if (to == start || to[-1] != '-') *to++ = ' ';
            *to++ = ' ', from++;
        } else {
            indenting = indenting && strchr(" -", *from);
            *to++ = *from++;
        }
    }
    return to;
}

static Status tidy(Arena *arena, Bytes *text, Error *error)
{
    char *const plain = arena_allocate(arena, text->size + 1, 2), *to = plain;
    if (!plain) return NO_MEMORY(error);
    const bool widen_tabs = !indents_with_spaces(text->data);
    for (const char *line = text->data; *line; line = next_line(line)) {
        to = tidy_line(line, widen_tabs, to);
        if (line[strcspn(line, "\n")]) *to++ = '\n';
    }
    *text = (Bytes){plain, (size_t)(to - plain)};
    return BRINK_OK;
}

/* ---- What YAML takes, but perhaps not as it was meant ---- */

static bool joins_whole_numbers(const char *line, const char *comma)
{
    const char *before = comma, *after = comma + 1 + strspn(comma + 1, "0123456789");
    while (before > line && isdigit((unsigned char)before[-1])) before--;
    return before < comma && after > comma + 1 && *after != '.' &&
           (before == line || !(isalpha((unsigned char)before[-1]) || before[-1] == '.'));
}

/* As in [0,5, 1,5] or max(h, 0,1): between the same brackets, some commas have a space after them,
 * and one between digits has none. */
static bool has_decimal_comma(const char *line)
{
    enum { DEEPEST = 16, SPACED = 1, TIGHT = 2 };
    int seen[DEEPEST] = {0}, depth = 0;
    for (const char *c = line; *c && *c != '\n' && *c != '#' && depth < DEEPEST - 1; c++) {
        if (strchr("([{", *c)) seen[++depth] = 0;
        if (strchr(")]}", *c) && depth > 0) depth--;
        if (*c == ',' && depth > 0)
            seen[depth] |= c[1] == ' ' ? SPACED : joins_whole_numbers(line, c) ? TIGHT : 0;
        if (seen[depth] == (SPACED | TIGHT)) return true;
    }
    return false;
}

static bool has_foreign_value(const char *line)
{
    for (; *line && *line != '\n' && *line != '#'; line++)
        if ((unsigned char)*line > 127) return true;
    return false;
}

static Status note_doubt(Arena *arena, Bytes text, bool guessed, Node *root, Error *error)
{
    Origin origin = {.file = root->origin.file, .line = 1};
    for (const char *line = text.data; *line; line = next_line(line), origin.line++) {
        const bool comma = has_decimal_comma(line);
        if (!comma && !(guessed && has_foreign_value(line))) continue;
        error_format(
            error, origin, "%s",
            comma ? "a comma between digits separates two values here; write decimals with a point"
                  : "the file is not UTF-8, so its letters are read as Windows-1252; if they look "
                    "wrong, save it as UTF-8");
        root->doubt = arena_print(arena, "%s%s%s", root->doubt ? root->doubt : "",
                                  root->doubt ? "\n" : "", error->message);
        if (!root->doubt) return NO_MEMORY(error);
        if (comma) break;
        guessed = false;
    }
    return BRINK_OK;
}

/* ---- Letter case. Brink's own words have none; the user's names do. ---- */

static Status lower(Arena *arena, const char **text, Error *error)
{
    const char *capital = *text;
    while (*capital && !isupper((unsigned char)*capital)) capital++;
    if (!*capital) return BRINK_OK;
    char *copy = arena_print(arena, "%s", *text);
    if (!copy) return NO_MEMORY(error);
    for (char *c = copy; *c; c++) *c = (char)tolower((unsigned char)*c);
    *text = copy;
    return BRINK_OK;
}

static Status fold_keys(Arena *arena, Node *map, Error *error)
{
    for (int i = 0; i < map->count; i++) {
        Node *item = map->items[i];
        const char *key = item->key;
        TRY(lower(arena, &key, error));
        if (strcmp(key, "a") == 0 && map->key && strcmp(map->key, "method") == 0) key = "A";
        const Node *twin = key == item->key ? NULL : node_find(map, key);
        if (twin && twin != item)
            return BAD_INPUT(error, item->origin,
                             "the key '%.80s' is also given on line %d, as '%.80s'; keep only one",
                             item->key, twin->origin.line, twin->key);
        item->key = key;
    }
    return BRINK_OK;
}

/* A table may be called "state", so only a key of Brink's own can open a map of the user's names.
 */
static Status fold_case(Arena *arena, Node *node, bool own_key, Error *error)
{
    static const char *const of_names[] = {"parameters", "define", "tables", "initial",
                                           "exact",      "state",  "gauges", NULL};
    const bool names = own_key && node->key && words_find(of_names, node->key) >= 0;
    if (node->kind == NODE_MAP && !names) TRY(fold_keys(arena, node, error));
    for (int i = 0; i < node->count; i++) TRY(fold_case(arena, node->items[i], !names, error));
    return BRINK_OK;
}

/* The keys, and the names of the model and the ends. A name has no '='. */
static Status fold_document(Arena *arena, Node *root, Error *error)
{
    TRY(fold_case(arena, root, true, error));
    Node *model = node_find(root, "model");
    Node *const named[] = {model, node_find(model, "name"), node_find(root, "left"),
                           node_find(root, "right")};
    for (size_t i = 0; i < sizeof named / sizeof(Node *); i++)
        if (named[i] && named[i]->text && !strchr(named[i]->text, '='))
            TRY(lower(arena, &named[i]->text, error));
    return BRINK_OK;
}

Status problem_text_parse(Arena *arena, Bytes bytes, const char *name, Node **root, Error *error)
{
    Bytes text;
    bool guessed = false;
    TRY(decode_text(arena, bytes, name, &text, &guessed, error));
    TRY(tidy(arena, &text, error));
    TRY(yaml_tree_parse(arena, text, name, root, error));
    TRY(note_doubt(arena, text, guessed, *root, error));
    return fold_document(arena, *root, error);
}

Status problem_text_set(Arena *arena, Node *root, const char *key, const char *value, Error *error)
{
    Node *node = NULL;
    const Status status = yaml_tree_parse(arena, (Bytes){value, strlen(value)}, NULL, &node, error);
    if (status == BRINK_OK) {
        TRY(node_set(arena, root, key, node, error));
        return fold_document(arena, root, error);
    }
    Origin origin = root->origin;
    origin.override = key;
    error_prepend(error, origin, "in \"%.200s\": ", value);
    return status;
}
