subroutine log_in_fortran(path, length) bind(C)
  use iso_c_binding
  integer(c_int), value :: length
  character(kind=c_char) :: path(length)
  logical :: is_open
  inquire (unit=20, opened=is_open)
  if (.not. is_open) open (20, file=transfer(path, repeat(" ", length)))
  write (20, "(a)") "Fortran"
end subroutine
