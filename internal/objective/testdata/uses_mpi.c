#include <stdio.h>

/* Declared here, so that the tests need no MPI headers. */
int MPI_Init(int *argc, char ***argv);
int MPI_Finalize(void);

int main(void)
{
    if (MPI_Init(NULL, NULL) != 0)
        return 1;
    puts("1");
    return MPI_Finalize();
}
