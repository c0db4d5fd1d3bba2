/* REXX: asks for one limit that applies to a pipe, and one that does not. */
call syscalls 'ON'
address syscall
"fpathconf 1 (pc_pipe_buf)"
say 'PIPE_BUF is' retval
"fpathconf 1 (pc_max_canon)"
if retval = -1 then say 'MAX_CANON fails with errno' errno 'and reason' errnojr
