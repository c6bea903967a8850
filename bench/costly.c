/* Objectives that keep a core busy for a set time. */
#include <stdint.h>
#include <string.h>
#include <time.h>

static double microseconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1e6 + t.tv_nsec * 1e-3;
}

static double sphere_after(double delay, const double *x, int n) {
    for (const double end = microseconds() + delay; microseconds() < end;) continue;
    double sum = 0;
    for (int j = 0; j < n; j++) sum += x[j] * x[j];
    return sum;
}

double quick(const double *x, int n) { return sphere_after(0, x, n); }

double slow(const double *x, int n) { return sphere_after(2000, x, n); }

double even(const double *x, int n) { return sphere_after(20, x, n); }

/* The point decides the time, so that every thread count has the same work. */
double uneven(const double *x, int n) {
    uint64_t bits;
    memcpy(&bits, x, sizeof bits);
    return sphere_after(bits * 0x9e3779b97f4a7c15 >> 63 ? 4 : 40, x, n);
}
