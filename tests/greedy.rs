//! Programs that take all that they can. `Limits::run` fails if the host's process outgrows their limits.

use sandtree::{Ending, Errno, Job, Program};

use crate::peak_memory::{Limits, MIB};
use crate::support::{Scratch, finish, program};

/// What `components/greedy` can fill a job with, and the errno that ends it.
const ENDLESS: [(&str, &str); 12] = [
    ("data", "ENOSPC"),
    ("scattered-data", "ENOSPC"),
    ("unlinked-data", "ENOSPC"),
    ("files", "ENOSPC"),
    ("directories", "ENOSPC"),
    ("hard-links", "ENOSPC"),
    ("link-targets", "ENOSPC"),
    ("access-lists", "ENOSPC"),
    ("descriptors", "EMFILE"),
    ("pipes", "EMFILE"),
    ("full-pipes", "ENOSPC"),
    ("datagrams", "ENOSPC"),
];

/// What `components/greedy` says has stopped it.
#[track_caller]
fn greedy(limits: Limits, what: &str) -> String {
    limits.run(&[], &[&program("components/greedy"), what]).success().trim().into()
}

#[test]
fn the_measure_of_memory_sees_what_a_job_holds() {
    let limits = Limits { bytes: 128 * MIB, ..Limits::SMALL };
    let (_, growth) = limits.growth(&[], &[&program("components/greedy"), "data"], |command| finish(command, ""));
    assert!((120 * MIB..limits.allowance()).contains(&growth), "{} MiB", growth / MIB);
}

#[test]
fn endless_files_links_descriptors_pipes_and_sockets_end_in_an_errno() {
    for (what, errno) in ENDLESS {
        assert_eq!(greedy(Limits::SMALL, what), errno, "{what}");
    }
}

#[test]
fn all_that_a_program_took_can_be_given_back() {
    let greedy = Program::from_file(program("components/greedy")).unwrap();
    for (what, errno) in ENDLESS {
        let job = Job::builder().max_bytes(MIB).max_inodes(2000).build().unwrap();
        let finished = job.thread().args(["greedy", what]).output(&greedy).unwrap();
        assert_eq!(
            (&finished.ending, String::from_utf8_lossy(&finished.stdout).trim()),
            (&Ending::Exited(0), errno),
            "{what}: {finished:?}"
        );
        job.verify().unwrap();
        let usage = job.usage().unwrap();
        assert!(usage.bytes <= MIB && usage.inodes <= 2000, "{what}: {usage:?}");

        job.fs().remove_dir_all("/tmp").unwrap();
        assert_eq!((job.usage().unwrap().bytes, job.usage().unwrap().inodes), (0, 0), "{what}");
    }
}

#[test]
fn what_is_cut_off_a_file_is_used_again() {
    assert_eq!(greedy(Limits { bytes: 5 * MIB, memory: 4 * MIB, ..Limits::SMALL }, "cut-files"), "satisfied");
}

#[test]
fn what_is_read_from_a_socket_is_used_again() {
    assert_eq!(greedy(Limits { open: 2000, ..Limits::SMALL }, "drained-sockets"), "EMFILE");
}

#[test]
fn the_room_of_an_emptied_directory_is_used_again() {
    assert_eq!(greedy(Limits { bytes: MIB, open: 8, ..Limits::SMALL }, "emptied-directories"), "satisfied");
}

#[test]
fn endless_threads_end_in_eagain() {
    assert_eq!(greedy(Limits { threads: 8, memory: 16 * MIB, ..Limits::SMALL }, "threads"), "EAGAIN");
    assert_eq!(greedy(Limits { threads: 2, ..Limits::SMALL }, "unjoined-threads"), "EAGAIN");
}

#[test]
fn endless_listings_end_in_an_error() {
    assert_eq!(greedy(Limits { open: 4000, ..Limits::SMALL }, "listings"), "quota");
}

#[test]
fn endless_writes_to_a_full_fifo_end_in_an_error() {
    assert_eq!(greedy(Limits { memory: 4 * MIB, ..Limits::SMALL }, "stalled-writes"), "insufficient-memory");
}

#[test]
fn endless_handles_end_in_a_trap() {
    Limits::SMALL.run(&[], &[&program("components/greedy"), "handles"]).fails(134, &["handle limit"]);
}

#[test]
fn endless_output_ends_in_a_timeout() {
    Limits::SMALL.run(&["--timeout", "1s"], &[&program("fixtures/tool"), "shout"]).fails(124, &["timed out"]);
}

#[test]
fn enormous_lengths_and_vector_counts_are_cut_short_or_refused() {
    Limits::SMALL.run(&[], &[&program("fixtures/enormous_vectors"), "go"]).success();
    let roomy = Limits { memory: 8 * MIB, ..Limits::SMALL };
    assert_eq!(["vector-count", "path"].map(|what| greedy(roomy, what)), ["EINVAL", "ENAMETOOLONG"]);
    assert_eq!(greedy(Limits { memory: 40 * MIB, ..Limits::SMALL }, "vector-lengths"), "satisfied");
    assert_eq!(greedy(Limits { memory: 20 * MIB, threads: 2, ..Limits::SMALL }, "empty-arguments"), "E2BIG");
}

#[test]
fn a_call_that_would_copy_far_more_than_the_programs_memory_is_a_trap() {
    let (limits, greedy) = (Limits { memory: 4 * MIB, ..Limits::SMALL }, program("components/greedy"));
    limits.run(&[], &[&greedy, "arguments"]).fails(134, &["too much data"]);
    limits.run(&[], &[&greedy, "randomness"]).fails(134, &["exceeds"]);
    limits.run(&[], &[&greedy, "vector-lengths"]).fails(134, &["trapped"]);
}

#[test]
fn memory_runs_out_as_a_failed_allocation() {
    let ran = Limits { memory: 32 * MIB, ..Limits::SMALL }.run(&[], &[&program("fixtures/tool"), "hoard"]);
    let got: u32 = ran.success().trim().parse().unwrap();
    assert!((28..32).contains(&got), "{got} MiB");
}

#[test]
fn tables_and_the_stack_run_out_too() {
    let text = r#"(module
        (import "wasi_snapshot_preview1" "args_sizes_get" (func $count (param i32 i32) (result i32)))
        (memory (export "memory") 1) (table 0 funcref) (elem declare func $deeper)
        (func $deeper (call $deeper) (call $deeper))
        (func (export "_start")
          (drop (call $count (i32.const 0) (i32.const 4)))
          (br_if 0 (i32.eq (i32.load (i32.const 0)) (i32.const 1)))
          (loop (br_if 0 (i32.lt_u (table.grow (ref.func $deeper) (i32.const 4096)) (i32.const 50000000))))
          (call $deeper)))"#;
    let scratch = Scratch::with(&[]);
    let module = scratch.write("tables.wasm", wat::parse_str(text).unwrap());
    Limits::SMALL.run(&[], &[&module, "go"]).fails(134, &["stack"]);
}

#[test]
fn several_memories_share_one_limit() {
    let text = r#"(module (memory $one 1) (memory $other 1) (func (export "_start")
        (if (i32.eq (memory.grow $one (i32.const 10)) (i32.const -1)) (then unreachable))
        (if (i32.ne (memory.grow $other (i32.const 10)) (i32.const -1)) (then unreachable))))"#;
    let program = Program::from_bytes("two memories", wat::parse_str(text).unwrap()).unwrap();
    assert_eq!(Job::builder().max_memory(1 << 20).build().unwrap().thread().run(&program).unwrap(), Ending::Exited(0));
}

#[test]
fn a_hundred_thousand_nested_directories_are_saved_as_deep_as_an_archive_goes_and_dropped() {
    let (limits, scratch) = (Limits { bytes: 5 * MIB, inodes: 100_000, ..Limits::SMALL }, Scratch::with(&[]));
    let [whole, changes] = ["whole.tar", "changes.tar"].map(|name| scratch.path(name));
    let options = ["--save", &whole, "--save-changes", &changes];
    let ran = limits.run(&options, &[&program("fixtures/tool"), "nest", "200000"]);
    assert_eq!(ran.stdout, "100000\n");
    ran.fails(125, &["whole.tar.partial", "changes.tar.partial", "ENAMETOOLONG"]);
    assert_eq!(scratch.sh("ls"), "changes.tar.partial\nwhole.tar.partial\n");
}

#[test]
fn a_hundred_thousand_nested_directories_outlive_an_incomplete_save_and_can_be_removed() {
    let (job, tool) = (Job::builder().build().unwrap(), Program::from_file(program("fixtures/tool")).unwrap());
    assert_eq!(job.thread().args(["tool", "nest", "100000"]).output(&tool).unwrap().stdout, b"100000\n");
    assert_eq!(job.save(std::io::sink()).unwrap_err().errno(), Some(Errno::Enametoolong));
    job.verify().unwrap();
    job.fs().remove_dir_all("/tmp/d").unwrap();
    assert_eq!(job.usage().unwrap().inodes, 0);
}
