/* The paper's sequential, SPG and SPP algorithms in C with OpenMP: the speed
 * yardstick for tlbo-mpi. One row per learner, scalar libm, a fast generator.
 *
 * usage: tlbo_omp FUNCTION seq|spg|spp THREADS POPULATION ITERATIONS RUNS [pairwise|hashed]
 *
 * "pairwise" finds duplicates as the paper does, in O(m^2); "hashed" in O(m).
 * With PRINT_COSTS set, each run's final cost goes to stderr.
 */
#include <float.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "functions.h"

enum { MAX_THREADS = 64 };

typedef struct { uint64_t s[4]; } Rng; /* xoshiro256+ */

static Rng rng_new(uint64_t seed) {
    Rng g;
    for (int i = 0; i < 4; i++) {
        uint64_t z = seed += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        g.s[i] = z ^ z >> 31;
    }
    return g;
}

static inline double uniform(Rng *g) {
    uint64_t *s = g->s, out = s[0] + s[3], t = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= t;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (int64_t)(out >> 11) * 0x1p-53;
}

static inline double clamp(double v, double lo, double hi) {
    v = v < lo ? lo : v;
    return v > hi ? hi : v;
}

static inline int same(const double *a, const double *b, int k) {
    for (int j = 0; j < k; j++)
        if (a[j] != b[j]) return 0;
    return 1;
}

/* Marks each learner in [begin, end) that has an equal one after it, before limit. */
static void mark_duplicates(const double *x, const double *f, int k, int begin, int end,
                            int limit, int *table, int slots, char *marks) {
    if (!table) {
        for (int i = begin; i < end; i++) {
            marks[i] = 0;
            for (int p = i + 1; p < limit && !marks[i]; p++) marks[i] = same(x + i * k, x + p * k, k);
        }
        return;
    }
    memset(table, -1, slots * sizeof *table);
    for (int i = limit - 1; i >= begin; i--) {
        uint64_t a, b, c;
        memcpy(&a, x + i * k, 8), memcpy(&b, x + i * k + k - 1, 8), memcpy(&c, f + i, 8);
        uint64_t h = ((a * 0x9e3779b97f4a7c15 + b) * 0xbf58476d1ce4e5b9 + c) * 0x94d049bb133111eb;
        int slot = h >> 40 & (slots - 1);
        while (table[slot] >= 0 && !same(x + i * k, x + table[slot] * k, k)) slot = (slot + 1) & (slots - 1);
        if (i < end) marks[i] = table[slot] >= 0;
        table[slot] = i;
    }
}

static double run(const Function *fn, int spp, int threads, int m, int iterations, int hashed,
                  uint64_t seed, long *evaluations) {
    const int k = fn->dim;
    const size_t row = k * sizeof(double);
    double lo[MAX_DIM], hi[MAX_DIM];
    function_bounds(fn, lo, hi);
    double *ys = malloc(m * row), *zs = malloc(m * row);
    double *fys = malloc(m * sizeof *fys), *fzs = malloc(m * sizeof *fzs);
    static struct { _Alignas(128) double cost, best[MAX_DIM], sum[MAX_DIM]; } parts[2][MAX_THREADS];
    double result = DBL_MAX;
    long count = 0;

#pragma omp parallel num_threads(threads) reduction(min : result) reduction(+ : count)
    {
        const int t = omp_get_thread_num(), begin = m * t / threads, end = m * (t + 1) / threads;
        const int first = spp ? begin : 0, limit = spp ? end : m, shared = !spp && threads > 1;
        double *y = ys, *z = zs, *fy = fys, *fz = fzs, trial[MAX_DIM], step[MAX_DIM];
        Rng own = rng_new(seed * 1000 + t + 1), common = rng_new(seed * 1000);
        int slots = 4;
        while (slots < 4 * (limit - first)) slots *= 2;
        int *table = hashed ? malloc(slots * sizeof *table) : NULL;
        char *marks = malloc(m);

        for (int i = begin; i < end; i++) {
            for (int j = 0; j < k; j++) y[i * k + j] = lo[j] + (hi[j] - lo[j]) * uniform(&own);
            fy[i] = fn->cost(y + i * k, k), count++;
        }
        for (int q = 0; q < iterations; q++) {
            /* Teacher phase. */
            typeof(&parts[0][0]) part = parts[q & 1];
            double sum[MAX_DIM] = {0};
            int best = begin, owner = 0;
            for (int i = begin; i < end; i++) {
                if (fy[i] < fy[best]) best = i;
                for (int j = 0; j < k; j++) sum[j] += y[i * k + j];
            }
            part[t].cost = fy[best];
            memcpy(part[t].best, y + best * k, row), memcpy(part[t].sum, sum, row);
            if (threads > 1) {
#pragma omp barrier
            }
            for (int s = 0; s < threads; s++) {
                if (part[s].cost < part[owner].cost) owner = s;
                if (!spp && s != t)
                    for (int j = 0; j < k; j++) sum[j] += part[s].sum[j];
            }
            const double factor = uniform(&common) < 0.5 ? 1 : 2;
            for (int j = 0; j < k; j++)
                step[j] = uniform(&own) * (part[owner].best[j] - factor * sum[j] / (limit - first));
            for (int i = begin; i < end; i++) {
                for (int j = 0; j < k; j++) trial[j] = clamp(y[i * k + j] + step[j], lo[j], hi[j]);
                const double cost = fn->cost(trial, k);
                if (cost < fy[i]) fy[i] = cost, memcpy(y + i * k, trial, row);
            }
            if (shared) {
#pragma omp barrier
            }
            /* Learner phase. */
            for (int i = begin; i < end; i++) {
                int p = first + (int)(uniform(&own) * (limit - first - 1));
                p += p >= i;
                const double sign = fy[i] < fy[p] ? 1 : -1, *a = y + i * k, *b = y + p * k;
                double *out = z + i * k;
                for (int j = 0; j < k; j++) trial[j] = uniform(&own);
                for (int j = 0; j < k; j++) out[j] = clamp(a[j] + sign * trial[j] * (a[j] - b[j]), lo[j], hi[j]);
                fz[i] = fn->cost(out, k);
                if (!(fz[i] < fy[i])) fz[i] = fy[i], memcpy(out, a, row);
            }
            count += 2 * (end - begin);
            double *swap = y;
            y = z, z = swap, swap = fy, fy = fz, fz = swap;
            if (shared) {
#pragma omp barrier
            }
            /* Duplicate removal phase. */
            mark_duplicates(y, fy, k, begin, end, limit, table, slots, marks);
            if (shared) {
#pragma omp barrier
            }
            for (int i = begin; i < end; i++) {
                if (!marks[i]) continue;
                const int j = (int)(uniform(&own) * k);
                y[i * k + j] = lo[j] + (hi[j] - lo[j]) * uniform(&own);
                fy[i] = fn->cost(y + i * k, k), count++;
            }
        }
        for (int i = begin; i < end; i++) result = fmin(result, fy[i]);
        free(table), free(marks);
    }
    free(ys), free(zs), free(fys), free(fzs);
    *evaluations += count;
    return result;
}

int main(int argc, char **argv) {
    const Function *fn = argc >= 7 ? function_find(argv[1]) : NULL;
    const int threads = !fn || !strcmp(argv[2], "seq") ? 1 : atoi(argv[3]);
    if (!fn || threads < 1 || threads > MAX_THREADS || atoi(argv[4]) < 2 * threads || atoi(argv[6]) < 1) {
        fputs("usage: tlbo_omp F1..F30 seq|spg|spp THREADS POPULATION ITERATIONS RUNS [pairwise|hashed]\n", stderr);
        return 2;
    }
    const int runs = atoi(argv[6]), hashed = argc > 7 && !strcmp(argv[7], "hashed");
    double best = DBL_MAX, total = 0;
    long evaluations = 0;
    functions_init();
    const double start = omp_get_wtime();
    for (int l = 0; l < runs; l++) {
        const double cost = run(fn, !strcmp(argv[2], "spp"), threads, atoi(argv[4]), atoi(argv[5]), hashed, l + 1, &evaluations);
        best = fmin(best, cost), total += cost;
        if (getenv("PRINT_COSTS")) fprintf(stderr, "%.17g\n", cost);
    }
    printf("{\"function\":\"%s\",\"best\":%.12g,\"mean\":%.12g,\"evaluations\":%ld,\"seconds\":%.6f}\n",
           fn->id, best, total / runs, evaluations, omp_get_wtime() - start);
    return 0;
}
