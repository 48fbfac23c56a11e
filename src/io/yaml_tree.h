/* YAML text to a document, through libyaml. */
#ifndef BRINK_IO_YAML_TREE_H
#define BRINK_IO_YAML_TREE_H

#include "io/document.h"
#include "io/file.h"

/* `name` goes into the nodes' origins, so it must outlive them. */
Status yaml_tree_parse(Arena *arena, Bytes text, const char *name, Node **root, Error *error);

#endif
