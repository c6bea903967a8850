/* The 30 benchmark functions of docs/functions.md, one point a call. */
#include <math.h>
#include <string.h>

enum { MAX_DIM = 30 };

typedef struct {
    const char *id;
    int dim;
    double lower, upper;
    double (*cost)(const double *x, int n);
} Function;

static const double hartman_c[4] = {1, 1.2, 3, 3.2};
static const double hartman_a[4][3] = {
    {3, 10, 30},
    {0.1, 10, 35},
    {3, 10, 30},
    {0.1, 10, 35},
};
static const double hartman_p[4][3] = {
    {0.3689, 0.117, 0.2673},
    {0.4699, 0.4387, 0.747},
    {0.1091, 0.8732, 0.5547},
    {0.03815, 0.5743, 0.8828},
};
static const double langermann_c[5] = {0.806, 0.517, 0.1, 0.908, 0.965};
static const double langermann_a[5][10] = {
    {9.681, 0.667, 4.783, 9.095, 3.517, 9.325, 6.544, 0.211, 5.122, 2.02},
    {9.4, 2.041, 3.788, 7.931, 2.882, 2.672, 3.568, 1.284, 7.033, 7.374},
    {8.025, 9.152, 5.114, 7.621, 4.564, 4.711, 2.996, 6.126, 0.734, 4.982},
    {2.196, 0.415, 5.649, 6.979, 9.51, 9.166, 6.304, 6.054, 9.377, 1.426},
    {8.074, 8.777, 3.467, 1.863, 6.708, 6.349, 4.534, 0.276, 7.633, 1.567},
};
static const double fletcher_alpha[10] = {-2.791, 2.5623, -1.0429, 0.5097, -2.8096, 1.1883, 2.0771, -2.9926, 0.0715, 0.4142};
static const double fletcher_a[10][10] = {
    {-79, 56, -62, -9, 92, 48, -22, -34, -39, -40},
    {91, -9, -18, -59, 99, -45, 88, -14, -29, 26},
    {-38, 8, -12, -73, 40, 26, -64, 29, -82, -32},
    {-78, -18, -49, 65, 66, -40, 88, -95, -57, 10},
    {-1, -43, 93, -18, -76, -68, -42, 22, 46, -14},
    {34, -96, 26, -56, -36, -85, -62, 13, 93, 78},
    {52, -46, -69, 99, -47, -72, -11, 55, -55, 91},
    {81, 47, 35, 55, 67, -13, 33, 14, 83, -42},
    {5, -43, -45, 46, 56, -94, -62, 52, 66, 55},
    {-50, 66, -47, -75, 89, -16, 82, 6, -85, -62},
};
static double fletcher_target[11][10]; /* by dimension, then row */

static inline double sq(double v) { return v * v; }
static inline double cube(double v) { return v * v * v; }

#define COST(name) static double name(const double *x, int n)
#define SUM(i, from, to, term) ({ double s_##i = 0; for (int i = from; i < to; i++) s_##i += term; s_##i; })

COST(sphere) { return SUM(i, 0, n, sq(x[i])); }
COST(sum_squares) { return SUM(i, 0, n, (i + 1) * sq(x[i])); }
COST(beale) {
    return sq(1.5 - x[0] + x[0] * x[1]) + sq(2.25 - x[0] + x[0] * sq(x[1])) + sq(2.625 - x[0] + x[0] * cube(x[1]));
}
COST(easom) { return -cos(x[0]) * cos(x[1]) * exp(-sq(x[0] - M_PI) - sq(x[1] - M_PI)); }
COST(matyas) { return 0.26 * (sq(x[0]) + sq(x[1])) - 0.48 * x[0] * x[1]; }
COST(colville) {
    return 100 * sq(sq(x[0]) - x[1]) + sq(x[0] - 1) + sq(x[2] - 1) + 90 * sq(sq(x[2]) - x[3]) +
           10.1 * (sq(x[1] - 1) + sq(x[3] - 1)) + 19.8 * (x[1] - 1) * (x[3] - 1);
}
COST(trid) { return SUM(i, 0, n, sq(x[i] - 1)) - SUM(i, 1, n, x[i] * x[i - 1]); }
COST(zakharov) {
    const double s = sq(SUM(i, 0, n, 0.5 * (i + 1) * x[i]));
    return sphere(x, n) + s + s * s;
}
COST(schwefel_1_2) {
    double prefix = 0;
    return SUM(i, 0, n, sq(prefix += x[i]));
}
COST(rosenbrock) { return SUM(i, 1, n, 100 * sq(x[i] - sq(x[i - 1])) + sq(x[i - 1] - 1)); }
COST(dixon_price) { return sq(x[0] - 1) + SUM(i, 1, n, (i + 1) * sq(2 * sq(x[i]) - x[i - 1])); }
COST(foxholes) {
    return 1 / (0.002 + SUM(j, 0, 25, 1 / (j + 1 + cube(sq(x[0] - (j % 5 - 2) * 16)) + cube(sq(x[1] - (j / 5 - 2) * 16)))));
}
COST(branin) {
    return sq(x[1] - 5.1 / (4 * M_PI * M_PI) * sq(x[0]) + 5 / M_PI * x[0] - 6) + 10 * (1 - 1 / (8 * M_PI)) * cos(x[0]) + 10;
}
COST(bohachevsky_1) { return sq(x[0]) + 2 * sq(x[1]) - 0.3 * cos(3 * M_PI * x[0]) - 0.4 * cos(4 * M_PI * x[1]) + 0.7; }
COST(bohachevsky_2) { return sq(x[0]) + 2 * sq(x[1]) - 0.3 * cos(3 * M_PI * x[0]) * cos(4 * M_PI * x[1]) + 0.3; }
COST(bohachevsky_3) { return sq(x[0]) + 2 * sq(x[1]) - 0.3 * cos(3 * M_PI * x[0] + 4 * M_PI * x[1]) + 0.3; }
COST(booth) { return sq(x[0] + 2 * x[1] - 7) + sq(2 * x[0] + x[1] - 5); }
static inline double pow20(double v) { return sq(sq(v * sq(sq(v)))); }
COST(michalewicz) { return -SUM(i, 0, n, sin(x[i]) * pow20(sin((i + 1) * sq(x[i]) * M_1_PI))); }
COST(goldstein_price) {
    const double u = x[0], v = x[1];
    return (1 + sq(u + v + 1) * (19 - 14 * u + 3 * u * u - 14 * v + 6 * u * v + 3 * v * v)) *
           (30 + sq(2 * u - 3 * v) * (18 - 32 * u + 12 * u * u + 48 * v - 36 * u * v + 27 * v * v));
}
COST(perm) {
    double terms[MAX_DIM];
    memset(terms, 0, n * sizeof *terms);
    for (int i = 0; i < n; i++) {
        const double ratio = x[i] / (i + 1);
        double weight = 1, power = 1;
        for (int j = 0; j < n; j++) terms[j] += ((weight *= i + 1) + 0.5) * ((power *= ratio) - 1);
    }
    return sphere(terms, n);
}
COST(hartman_3) {
    return -SUM(i, 0, 4, hartman_c[i] * exp(-SUM(j, 0, 3, hartman_a[i][j] * sq(x[j] - hartman_p[i][j]))));
}
COST(ackley) {
    return -20 * exp(-0.2 * sqrt(sphere(x, n) / n)) - exp(SUM(i, 0, n, cos(2 * M_PI * x[i])) / n) + 20 + M_E;
}
COST(penalized_2) {
    return 0.1 * (sq(sin(3 * M_PI * x[0])) + SUM(i, 1, n, sq(x[i - 1] - 1) * (1 + sq(sin(3 * M_PI * x[i])))) +
                  sq(x[n - 1] - 1) * (1 + sq(sin(2 * M_PI * x[n - 1])))) +
           SUM(i, 0, n, fabs(x[i]) > 5 ? 100 * sq(sq(fabs(x[i]) - 5)) : 0);
}
COST(langermann) {
    double total = 0;
    for (int i = 0; i < 5; i++) {
        const double d = SUM(j, 0, n, sq(x[j] - langermann_a[i][j]));
        total -= langermann_c[i] * exp(-d * M_1_PI) * cos(M_PI * d);
    }
    return total;
}
COST(fletcher_powell) {
    double wave[10];
    for (int j = 0; j < n; j++) wave[j] = sin(x[j]) + cos(x[j]);
    return SUM(i, 0, n, sq(fletcher_target[n][i] - SUM(j, 0, n, fletcher_a[i][j] * wave[j])));
}

static const Function functions[] = {
    {"F1", 30, -100, 100, sphere},
    {"F2", 30, -10, 10, sum_squares},
    {"F3", 2, -4.5, 4.5, beale},
    {"F4", 2, -100, 100, easom},
    {"F5", 2, -10, 10, matyas},
    {"F6", 4, -10, 10, colville},
    {"F7", 6, -36, 36, trid},
    {"F8", 10, -100, 100, trid},
    {"F9", 10, -5, 10, zakharov},
    {"F10", 30, -100, 100, schwefel_1_2},
    {"F11", 30, -30, 30, rosenbrock},
    {"F12", 5, -10, 10, dixon_price},
    {"F13", 2, -65536, 65536, foxholes},
    {"F14", 2, -5, 10, branin},
    {"F15", 2, -100, 100, bohachevsky_1},
    {"F16", 2, -10, 10, booth},
    {"F17", 2, 0, M_PI, michalewicz},
    {"F18", 5, 0, M_PI, michalewicz},
    {"F19", 2, -100, 100, bohachevsky_2},
    {"F20", 2, -100, 100, bohachevsky_3},
    {"F21", 2, -2, 2, goldstein_price},
    {"F22", 4, -4, 4, perm},
    {"F23", 3, 0, 1, hartman_3},
    {"F24", 30, -32, 32, ackley},
    {"F25", 30, -50, 50, penalized_2},
    {"F26", 2, 0, 10, langermann},
    {"F27", 5, 0, 10, langermann},
    {"F28", 10, 0, 10, langermann},
    {"F29", 5, -M_PI, M_PI, fletcher_powell},
    {"F30", 10, -M_PI, M_PI, fletcher_powell},
};

static void functions_init(void) {
    for (int n = 1; n <= 10; n++)
        for (int i = 0; i < n; i++)
            fletcher_target[n][i] = SUM(j, 0, n, fletcher_a[i][j] * (sin(fletcher_alpha[j]) + cos(fletcher_alpha[j])));
}

static const Function *function_find(const char *id) {
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
        if (!strcmp(functions[i].id, id)) return &functions[i];
    return NULL;
}

static void function_bounds(const Function *fn, double *lower, double *upper) {
    for (int j = 0; j < fn->dim; j++) lower[j] = fn->lower, upper[j] = fn->upper;
    if (fn->cost == branin) lower[1] = 0, upper[1] = 15;
}
