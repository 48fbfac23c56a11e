/* A problem as people save, paste and type it, to a document. */
#ifndef BRINK_IO_PROBLEM_TEXT_H
#define BRINK_IO_PROBLEM_TEXT_H

#include "io/document.h"
#include "io/file.h"

/* Messages call the text `name`, which must outlive the document. */
Status problem_text_parse(Arena *arena, Bytes bytes, const char *name, Node **root, Error *error);

/* Puts a value, written in YAML, at a path such as "domain.cells". */
Status problem_text_set(Arena *arena, Node *root, const char *key, const char *value, Error *error);

#endif
