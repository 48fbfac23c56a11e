/* What sweep.c, which runs the cases, shares with sweep_table.c, which gathers their results. */
#ifndef BRINK_STUDY_SWEEP_H
#define BRINK_STUDY_SWEEP_H

#include "study/cases.h"

/* Each case's directory has one: the `problem` as it was asked for, a checksum of its `tables`, its
 * `status` (ok, failed or unfinished), and any `message`. */
#define RECORD_NAME "case.json"

/* The record in this directory, or NULL unless it is of this problem. */
json_t *case_record(const char *directory, const Node *document);

Status sweep_tabulate(Study *study, const Cases *cases);

#endif
