;; Rewrites /shared/notes.txt in capitals.
(module
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_read" (func $read (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_pwrite" (func $write (param i32 i32 i32 i64 i32) (result i32)))
  (memory (export "memory") 1)
  ;; At 0, a vector: 1,024 bytes at 1,024. At 8, the descriptor.
  (data (i32.const 0) "\00\04\00\00\00\04\00\00")
  (data (i32.const 16) "shared/notes.txt")
  (func (export "_start") (local $at i32) (local $byte i32)
    (drop (call $open (i32.const 3) (i32.const 0) (i32.const 16) (i32.const 16) (i32.const 0)
      (i64.const 0x46) (i64.const 0) (i32.const 0) (i32.const 8)))
    (drop (call $read (i32.load (i32.const 8)) (i32.const 0) (i32.const 1) (i32.const 4)))
    (loop $next
      (local.set $byte (i32.load8_u offset=1024 (local.get $at)))
      (if (i32.lt_u (i32.sub (local.get $byte) (i32.const 0x61)) (i32.const 26))
        (then (i32.store8 offset=1024 (local.get $at) (i32.sub (local.get $byte) (i32.const 0x20)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (i32.const 1024))))
    (drop (call $write (i32.load (i32.const 8)) (i32.const 0) (i32.const 1) (i64.const 0) (i32.const 12)))))
