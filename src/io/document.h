/* A problem's keys as a tree whose nodes know where they were written. */
#ifndef BRINK_IO_DOCUMENT_H
#define BRINK_IO_DOCUMENT_H

#include "core/arena.h"

typedef enum NodeKind { NODE_EMPTY, NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    Origin origin;
    const char *key; /* in a map */
    const char *text;
    const char *doubt; /* of the root: warnings about how its text was read, one to a line */
    struct Node **items;
    int count;
    /* What a text was found to mean, for the record of the settings. */
    enum { MEANS_TEXT, MEANS_NUMBER, MEANS_FLAG } meaning;
    double number;
} Node;

/* These return NULL when out of memory. */
Node *node_create(Arena *arena, NodeKind kind, Origin origin);
Node *node_append(Arena *arena, Node *parent, Node *item);
Node *node_add(Arena *arena, Node *map, const char *key, NodeKind kind);
Node *node_copy(Arena *arena, const Node *node); /* shares nothing with the original */

/* NULL if the node is not a map, or lacks the key. */
Node *node_find(const Node *map, const char *key);

void node_remove(Node *map, const char *key);

/* Turns an empty node into a map, and `model: x` into `model: {name: x}`. */
Status node_open_map(Arena *arena, Node *node, Origin origin, Error *error);

/* Puts a value at a path such as "domain.cells" or "right.0", making maps on the way. */
Status node_set(Arena *arena, Node *root, const char *path, Node *value, Error *error);

#endif
