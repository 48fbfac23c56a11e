/* A study's table, in aligned columns. */
#ifndef BRINK_CLI_TABLE_H
#define BRINK_CLI_TABLE_H

void table_print(const char *study_json);

#endif
