/* How long a step may be without passing over something in the data. The waves do not say so when
 * they are slow or absent, as on a dry bed before a storm. */
#ifndef BRINK_EXPR_TEMPO_H
#define BRINK_EXPR_TEMPO_H

#include "expr/breaks.h"

enum { TEMPO_SLOTS = 4096 };

typedef struct Tempo {
    double slot;                 /* the run's length over TEMPO_SLOTS; 0 if there are no data */
    double longest[TEMPO_SLOTS]; /* of the steps that cover each slot */
    double stirred;              /* by when all the data have left their first values */
    double settled;              /* from when the data stay at their final values */
} Tempo;

typedef struct TempoSurvey {
    const Expr *exprs; /* their parts that hold t and at most x are the data */
    int count;
    const Break *breaks;
    int break_count;
    double end, x[2];
    double calm; /* the share of its range within which a value counts as final */
} TempoSurvey;

Status tempo_survey(Graph *graph, const TempoSurvey *survey, Tempo *tempo, Error *error);

/* The step from t that is no longer than dt, and suits every slot that it covers. */
double tempo_limit(const Tempo *tempo, double t, double dt);

#endif
