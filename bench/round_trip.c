/* Prints the nanoseconds in which a value goes from one core to another and back. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

enum { TRIPS = 500000 };
static _Alignas(128) atomic_long out;
static _Alignas(128) atomic_long back;

static void *answer(void *unused) {
    for (long trip = 1; trip <= TRIPS; trip++) {
        while (out < trip) continue;
        atomic_store_explicit(&back, trip, memory_order_release);
    }
    return unused;
}

int main(void) {
    pthread_t other;
    struct timespec began, ended;
    pthread_create(&other, NULL, answer, NULL);
    clock_gettime(CLOCK_MONOTONIC, &began);
    for (long trip = 1; trip <= TRIPS; trip++) {
        atomic_store_explicit(&out, trip, memory_order_release);
        while (back < trip) continue;
    }
    clock_gettime(CLOCK_MONOTONIC, &ended);
    printf("%.0f\n", ((ended.tv_sec - began.tv_sec) * 1e9 + (ended.tv_nsec - began.tv_nsec)) / TRIPS);
    return 0;
}
