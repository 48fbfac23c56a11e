/* What `brink check` shows of a problem that has passed. */
#ifndef BRINK_CLI_DIAGNOSIS_H
#define BRINK_CLI_DIAGNOSIS_H

void diagnosis_print(const char *summary_json);

#endif
