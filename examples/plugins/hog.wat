;; Writes to /tmp/hoard for ever, and ignores every error.
(module
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
  (memory (export "memory") 1)
  ;; At 0, a vector: 1,024 bytes at 1,024. At 8, the descriptor.
  (data (i32.const 0) "\00\04\00\00\00\04\00\00")
  (data (i32.const 16) "tmp/hoard")
  (func (export "_start")
    (drop (call $open (i32.const 3) (i32.const 0) (i32.const 16) (i32.const 9) (i32.const 1)
      (i64.const 0x40) (i64.const 0) (i32.const 0) (i32.const 8)))
    (loop $again
      (drop (call $write (i32.load (i32.const 8)) (i32.const 0) (i32.const 1) (i32.const 12)))
      (br $again))))
