/* A model that logs each call as it ends: a library function, and a program for both protocols.
 *   MODEL_LOG     the log; a line is the point, then "|" and what the child was told
 *   MODEL_MS      the time of a call, and MODEL_QUICK how many first calls take none
 *   MODEL_OUTAGE  a file; while it is there, every call fails at once
 *   MODEL_BELOW   calls fail where x1 is below it
 */
#include <fcntl.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static const char *text(const char *name) { return getenv(name) ? getenv(name) : ""; }

/* Go's runtime signals its threads, which would cut a plain sleep short. */
static void pause_for(double milliseconds) {
    long nanoseconds = milliseconds * 1e6;
    struct timespec left = {nanoseconds / 1000000000, nanoseconds % 1000000000};
    while (nanosleep(&left, &left) != 0) {}
}

double cost(const double *x, int n) {
    static atomic_long calls;
    if (access(text("MODEL_OUTAGE"), F_OK) == 0) return NAN;
    if (calls++ >= atol(text("MODEL_QUICK")) && getenv("MODEL_MS")) pause_for(atof(text("MODEL_MS")));
    char line[4096];
    int length = 0;
    double sum = 0;
    for (int j = 0; j < n; j++) {
        sum += (x[j] - 1.3) * (x[j] - 1.3);
        length += sprintf(line + length, "%.17g ", x[j]);
    }
    length += sprintf(line + length, "|%s|%s|%s\n", text("TLBO_SLOT"), text("TLBO_EVALUATION"), text("TLBO_PROBLEM_DIR"));
    int log = open(text("MODEL_LOG"), O_WRONLY | O_APPEND | O_CREAT, 0666);
    if (log >= 0 && (write(log, line, length) != length || close(log) != 0)) abort();
    return getenv("MODEL_BELOW") && x[0] < atof(text("MODEL_BELOW")) ? NAN : sum;
}

void sum_and_product(const double *x, int n, double *out) {
    out[0] = x[0] + x[n - 1];
    out[1] = x[0] * x[n - 1];
}

/* Like most simulators, it needs a folder to write in. */
int main(int argc, char **argv) {
    FILE *points = argc > 1 ? fopen(argv[argc - 1], "r") : stdin;
    char line[4096];
    while (points && fgets(line, sizeof line, points)) {
        double x[64];
        int n = 0, used;
        for (char *at = line; n < 64 && sscanf(at, "%lf%n", &x[n], &used) == 1; at += used) n++;
        double value = cost(x, n);
        FILE *scratch = fopen("scratch", "w");
        if (!scratch || fclose(scratch) != 0) return 1;
        printf("%.17g\n", value);
        fflush(stdout);
    }
    return !points;
}
