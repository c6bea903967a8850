/* An objective that logs to files in $LOGS, and leaves it to the end of the program to flush them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void log_in_fortran(const char *path, int length);

static FILE *log_file;

static void on_exit_handler(void) { fputs("exit handler\n", log_file); }

__attribute__((destructor)) static void on_unload(void)
{
    if (log_file)
        fputs("destructor\n", log_file);
}

double f(const double *x, int n)
{
    char path[4096];
    if (!log_file) {
        snprintf(path, sizeof path, "%s/c-%d", getenv("LOGS"), getpid());
        log_file = fopen(path, "w");
        fputs("first call\n", log_file);
        atexit(on_exit_handler);
    }
    fprintf(log_file, "C\n");
    snprintf(path, sizeof path, "%s/fortran-%d", getenv("LOGS"), getpid());
    log_in_fortran(path, strlen(path));
    return x[n - 1];
}

double endless(const double *x, int n)
{
    char path[4096];
    f(x, n);
    snprintf(path, sizeof path, "%s/stuck", getenv("LOGS"));
    fclose(fopen(path, "w"));
    for (;;)
        pause();
}
