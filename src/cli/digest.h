/* A run's summary, for a person to read. */
#ifndef BRINK_CLI_DIGEST_H
#define BRINK_CLI_DIGEST_H

void digest_print(const char *summary_json, const char *directory);

#endif
