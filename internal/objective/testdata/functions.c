#include <math.h>

double table[4];

double sphere(const double *x, int n)
{
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += x[j] * x[j];
    return sum;
}

double scribble(double *x, int n)
{
    double first = x[0];
    for (int j = 0; j < n; j++)
        x[j] = -99;
    return first;
}

void three(const double *x, int n, double *out)
{
    out[0] = x[0];
    out[1] = n;
    out[2] = sqrt(x[0]);
}

/* Uses 64 MB of stack, far more than a thread has. */
double deep(const double *x, int n)
{
    enum { length = 8 << 20 };
    volatile double work[length];
    for (int i = length - 1; i >= 0; i -= 512)
        work[i] = x[0];
    return work[length - 1] + n;
}

/* Turns on flushing to zero, as code built with -ffast-math may, both on loading and when called. */
__attribute__((constructor)) static void flush_to_zero(void)
{
#if defined(__x86_64__)
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040);
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(1ul << 24));
#endif
}

double careless(const double *x, int n)
{
    flush_to_zero();
    return x[0] + n;
}
