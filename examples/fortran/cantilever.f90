! A cantilever of five hollow square sections, whose widths are x. The outputs are its weight, and a
! constraint on how far its tip bends.
!
!   gfortran -O2 -frecursive -shared -fPIC -o examples/fortran/libcantilever.so examples/fortran/cantilever.f90
!   tlbo-mpi --problem examples/fortran/cantilever.toml
!
! All threads call the routine at once: -frecursive keeps them from sharing large local arrays.
subroutine cantilever(x, n, out) bind(C, name="cantilever")
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  implicit none
  integer(c_int), value :: n
  real(c_double), intent(in) :: x(n)
  real(c_double), intent(out) :: out(2)
  real(c_double), parameter :: bending(5) = [61, 37, 19, 7, 1]

  out(1) = 0.0624_c_double * sum(x)
  out(2) = sum(bending / x**3) - 1
end subroutine cantilever
