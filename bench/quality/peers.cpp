// usage: peers DIM RUNS EVALUATIONS_PER_VARIABLE
// Prints the median error of three pagmo optimisers; below 1e-8 is 0.
// Building it needs libeigen3-dev too, and -I with the folder of a suite.hpp.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de1220.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <suite.hpp>

using namespace pagmo;

constexpr unsigned de_population = 50;

static double self_adaptive_de(const problem &p, long budget, unsigned seed) {
    sade method(budget / de_population - 1, 2, 1, 0, 0, false, seed);
    return method.evolve(population(p, de_population, seed)).champion_f()[0];
}

static double de_1220(const problem &p, long budget, unsigned seed) {
    de1220 method(budget / de_population - 1, de1220_statics<void>::allowed_variants, 1, 0, 0, false, seed);
    return method.evolve(population(p, de_population, seed)).champion_f()[0];
}

// Restarts with twice the population until the budget is spent.
static double restarted_cmaes(const problem &p, long budget, unsigned seed) {
    double best = 1e300;
    for (long size = 20, s = seed * 100; budget > 2 * size; size *= 2, s++) {
        cmaes method(budget / size - 1, -1, -1, -1, -1, 0.3, 1e-11, 1e-11, false, true, s);
        const population result = method.evolve(population(p, size, s));
        budget -= result.get_problem().get_fevals();
        best = std::min(best, result.champion_f()[0]);
    }
    return best;
}

int main(int argc, char **argv) {
    if (argc != 4) return std::fputs("usage: peers DIM RUNS EVALUATIONS_PER_VARIABLE\n", stderr), 2;
    const unsigned dim = std::atoi(argv[1]), runs = std::atoi(argv[2]);
    std::puts("function\tsade\tde1220\tcmaes");
    for (unsigned f = 1; f <= function_count; f++) {
        std::printf("%u", f);
        for (auto peer : {self_adaptive_de, de_1220, restarted_cmaes}) {
            std::vector<double> errors;
            for (unsigned seed = 1; seed <= runs; seed++)
                errors.push_back(peer(make_problem(f, dim), std::atol(argv[3]) * dim, seed) - optimum(f));
            std::sort(errors.begin(), errors.end());
            std::printf("\t%.4g", errors[runs / 2] < 1e-8 ? 0 : errors[runs / 2]);
        }
        std::puts(""), std::fflush(stdout);
    }
}
