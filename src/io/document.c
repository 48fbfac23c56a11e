#include "io/document.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_PATH = 16 };

Node *node_create(Arena *arena, NodeKind kind, Origin origin)
{
    Node *node = arena_allocate(arena, 1, sizeof *node);
    if (node) *node = (Node){.kind = kind, .origin = origin};
    return node;
}

Node *node_append(Arena *arena, Node *parent, Node *item)
{
    Node **items = arena_grow(arena, parent->items, parent->count, sizeof(Node *));
    if (!items || !item) return NULL;
    parent->items = items;
    return items[parent->count++] = item;
}

Node *node_add(Arena *arena, Node *map, const char *key, NodeKind kind)
{
    Node *node = node_append(arena, map, node_create(arena, kind, map->origin));
    if (node) node->key = key;
    return node;
}

static bool copy_text(Arena *arena, const char **text)
{
    if (!*text) return true;
    *text = arena_print(arena, "%s", *text);
    return *text != NULL;
}

Node *node_copy(Arena *arena, const Node *node)
{
    Node *copy = node_create(arena, node->kind, node->origin);
    if (!copy) return NULL;
    copy->key = node->key;
    copy->text = node->text;
    copy->doubt = node->doubt;
    bool copied = copy_text(arena, &copy->doubt) && copy_text(arena, &copy->key) &&
                  copy_text(arena, &copy->text) && copy_text(arena, &copy->origin.file) &&
                  copy_text(arena, &copy->origin.override);
    for (int i = 0; copied && i < node->count; i++)
        copied = node_append(arena, copy, node_copy(arena, node->items[i])) != NULL;
    return copied ? copy : NULL;
}

Node *node_find(const Node *map, const char *key)
{
    for (int i = 0; map && map->kind == NODE_MAP && i < map->count; i++)
        if (strcmp(map->items[i]->key, key) == 0) return map->items[i];
    return NULL;
}

void node_remove(Node *map, const char *key)
{
    const Node *unwanted = node_find(map, key);
    if (!unwanted) return;
    int kept = 0;
    for (int i = 0; i < map->count; i++)
        if (map->items[i] != unwanted) map->items[kept++] = map->items[i];
    map->count = kept;
}

static void set_origin(Node *node, Origin origin)
{
    node->origin = origin;
    for (int i = 0; i < node->count; i++) set_origin(node->items[i], origin);
}

Status node_open_map(Arena *arena, Node *node, Origin origin, Error *error)
{
    const char *text = node->text;
    const bool is_model = node->key && strcmp(node->key, "model") == 0;
    if (node->kind == NODE_TEXT && !is_model)
        return BAD_INPUT(error, origin, "'%s' is a single value, with no keys inside; set it whole",
                         node->key ? node->key : text);
    node->kind = NODE_MAP;
    node->text = NULL;
    if (!text) return BRINK_OK;
    Node *name = node_add(arena, node, "name", NODE_TEXT);
    if (!name) return NO_MEMORY(error);
    name->text = text;
    return BRINK_OK;
}

static Status descend(Arena *arena, Node **node, const char *key, Origin origin, Error *error)
{
    Node *parent = *node;
    if (parent->kind == NODE_LIST) {
        char *end = NULL;
        const long index = strtol(key, &end, 10);
        if (*end || index < 0 || index >= parent->count)
            return BAD_INPUT(error, origin,
                             "this is a list of %d; name an item by its number from 0, or set the "
                             "whole list",
                             parent->count);
        *node = parent->items[index];
        return BRINK_OK;
    }
    if (parent->kind != NODE_MAP) TRY(node_open_map(arena, parent, origin, error));
    *node = node_find(parent, key);
    if (*node) return BRINK_OK;
    *node = node_add(arena, parent, key, NODE_EMPTY);
    if (!*node) return NO_MEMORY(error);
    (*node)->origin = origin;
    return BRINK_OK;
}

static bool is_path(const char *path)
{
    int depth = 0;
    for (const char *part = path; ++depth <= DEEPEST_PATH; part++) {
        const size_t length = strcspn(part, ".");
        part += length;
        if (length == 0 || !*part) return length > 0;
    }
    return false;
}

Status node_set(Arena *arena, Node *root, const char *path, Node *value, Error *error)
{
    Origin origin = {root->origin.file, root->origin.line, arena_print(arena, "%s", path)};
    char *parts = arena_print(arena, "%s", path), *rest = NULL;
    if (!parts || !origin.override) return NO_MEMORY(error);
    if (!is_path(path)) return BAD_INPUT(error, origin, "this is not a key such as domain.cells");
    Node *node = root;
    for (char *key = strtok_r(parts, ".", &rest); key; key = strtok_r(NULL, ".", &rest)) {
        TRY(descend(arena, &node, key, origin, error));
        origin.line = node->origin.line;
    }
    set_origin(value, origin);
    value->key = node->key;
    *node = *value;
    return BRINK_OK;
}
