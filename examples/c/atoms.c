/* The Lennard-Jones energy of a cluster of atoms. x holds three coordinates for each.
 *
 *   cc -O2 -shared -fPIC -o examples/c/libatoms.so examples/c/atoms.c
 *   tlbo-mpi --problem examples/c/atoms.toml
 *
 * All threads call the function at once, so it keeps nothing in static or global variables.
 */
double energy(const double *x, int n)
{
    double total = 0;
    for (int a = 0; a + 3 <= n; a += 3) {
        for (int b = 0; b < a; b += 3) {
            double dx = x[a] - x[b], dy = x[a + 1] - x[b + 1], dz = x[a + 2] - x[b + 2];
            double squared = dx * dx + dy * dy + dz * dz;
            double attraction = 1 / (squared * squared * squared);
            total += 4 * attraction * (attraction - 1);
        }
    }
    return total;
}
