/* Which columns of a file hold a table's argument and its values. */
#ifndef BRINK_IO_TABLE_COLUMNS_H
#define BRINK_IO_TABLE_COLUMNS_H

#include "io/table_file.h"
#include "io/table_layout.h"

typedef struct Selection {
    int value;
    int argument[MAX_ARGUMENT_COLUMNS], argument_count;
    bool dated; /* the argument is a date or a time, and not a number */
} Selection;

/* From the options `column` and `argument`. Either may be NULL, if the file leaves no doubt. */
Status columns_select(const Layout *layout, const Node *column, const Node *argument,
                      Selection *selection, Error *error);

#endif
