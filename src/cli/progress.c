#include "progress.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;

static void interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

Progress progress_begin(bool quiet)
{
    struct sigaction action = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    (void)signal(SIGXFSZ, SIG_IGN); /* a file past its limit is then a failed write */
    return (Progress){.visible = !quiet && isatty(STDERR_FILENO), .started = now()};
}

int progress_update(double t, double end, void *data)
{
    static const char full[] = "##############################";
    enum { WIDTH = sizeof full - 1 };
    Progress *progress = data;
    if (t < progress->t && !progress->counts_cases)
        progress->started = now(), progress->last_drawn = 0; /* a study's next run */
    if (progress->last_drawn == 0 && (!progress->drawn || t < progress->t)) progress->first = t;
    progress->t = t;
    const double elapsed = progress->visible ? now() - progress->started : 0;
    if (progress->visible && (!progress->drawn || elapsed > progress->last_drawn + 0.1)) {
        const double done = t / end;
        (void)fprintf(stderr, "\r[%-*.*s] %3.0f%%", WIDTH, (int)(WIDTH * done), full, 100 * done);
        if (progress->counts_cases)
            (void)fprintf(stderr, " of %.0f cases", end);
        else
            (void)fprintf(stderr, "  t = %.4g", t);
        if (elapsed > 1 && t > progress->first) /* a resumed run does not start from 0 */
            (void)fprintf(stderr, "  %.0f s to go", elapsed * (end - t) / (t - progress->first));
        (void)fputs("\033[K", stderr);
        progress->drawn = true;
        progress->last_drawn = elapsed;
    }
    return interrupted;
}

void progress_end(const Progress *progress)
{
    if (progress->drawn) (void)fputs("\r\033[K", stderr);
}
