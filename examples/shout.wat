;; Rewrites notes.txt in capital letters, as far as its first 64,000 bytes.
(module
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_pread" (func $read (param i32 i32 i32 i64 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_pwrite" (func $write (param i32 i32 i32 i64 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
  (memory (export "memory") 1)
  ;; The name is at 0, the descriptor at 12, and at 16 a buffer's address and length. The text is at 32.
  (data (i32.const 0) "notes.txt")
  (data (i32.const 16) "\20\00\00\00\00\fa\00\00")

  (func $check (param $errno i32)
    (if (local.get $errno) (then (call $exit (local.get $errno)))))

  (func (export "_start") (local $at i32)
    (call $check (call $open (i32.const 3) (i32.const 0) (i32.const 0) (i32.const 9) (i32.const 0)
      (i64.const 66 (; to read and to write ;)) (i64.const 0) (i32.const 0) (i32.const 12)))
    (call $check (call $read (i32.load (i32.const 12)) (i32.const 16) (i32.const 1) (i64.const 0) (i32.const 20)))
    (loop $next
      (if (i32.lt_u (i32.sub (i32.load8_u offset=32 (local.get $at)) (i32.const 97 (; a ;))) (i32.const 26))
        (then (i32.store8 offset=32 (local.get $at) (i32.sub (i32.load8_u offset=32 (local.get $at)) (i32.const 32)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (i32.load (i32.const 20)))))
    (call $check (call $write (i32.load (i32.const 12)) (i32.const 16) (i32.const 1) (i64.const 0) (i32.const 20)))))
