// The CEC 2013 suite, as Debian's libpagmo-dev ships it. Every variable lies in [-100, 100].
#include <pagmo/problem.hpp>
#include <pagmo/problems/cec2013.hpp>

constexpr unsigned function_count = 28;
inline pagmo::problem make_problem(unsigned f, unsigned dim) { return pagmo::problem{pagmo::cec2013(f, dim)}; }
inline double optimum(unsigned f) { return 100.0 * f - (f <= 14 ? 1500 : 1400); }
