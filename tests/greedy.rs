//! Programs that take all that they can, or aim outside their job.

use std::os::unix::fs::symlink;
use std::sync::atomic::{AtomicBool, Ordering};

use sandtree::{Ending, Errno, Image, Job, Program};

use crate::support::{Scratch, program, sandtree};

#[test]
fn endless_files_links_pipes_and_sockets_end_in_an_errno_and_can_be_given_back() {
    let greedy = Program::from_file(program("components/greedy")).unwrap();
    let cases = [
        ("data", "ENOSPC"),
        ("scattered-data", "ENOSPC"),
        ("unlinked-data", "ENOSPC"),
        ("files", "ENOSPC"),
        ("hard-links", "ENOSPC"),
        ("link-targets", "ENOSPC"),
        ("access-lists", "ENOSPC"),
        ("descriptors", "EMFILE"),
        ("pipes", "EMFILE"),
        ("full-pipes", "ENOSPC"),
        ("datagrams", "ENOSPC"),
    ];
    for (what, errno) in cases {
        let job = Job::builder().max_bytes(1 << 20).max_inodes(2000).build().unwrap();
        let finished = job.thread().args(["greedy", what]).output(&greedy).unwrap();
        assert_eq!(
            (&finished.ending, String::from_utf8_lossy(&finished.stdout).trim()),
            (&Ending::Exited(0), errno),
            "{what}: {finished:?}"
        );
        job.verify().unwrap();
        let usage = job.usage().unwrap();
        assert!(usage.bytes <= 1 << 20 && usage.inodes <= 2000, "{what}: {usage:?}");

        job.fs().remove_dir_all("/tmp").unwrap();
        assert_eq!((job.usage().unwrap().bytes, job.usage().unwrap().inodes), (0, 0), "{what}");
    }
}

#[test]
fn memory_runs_out_as_a_failed_allocation() {
    let got: u32 = sandtree(&["run", "--max-memory", "32MiB", &program("fixtures/tool"), "hoard"])
        .success()
        .trim()
        .parse()
        .unwrap();
    assert!((28..32).contains(&got), "{got} MiB");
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
fn a_hundred_thousand_nested_directories_are_refused_a_save_and_can_be_removed_or_dropped() {
    let tool = Program::from_file(program("fixtures/tool")).unwrap();
    let nested = || {
        let job = Job::builder().build().unwrap();
        assert_eq!(job.thread().args(["tool", "nest", "100000"]).output(&tool).unwrap().stdout, b"100000\n");
        job
    };
    let job = nested();
    assert_eq!(job.save(std::io::sink()).unwrap_err().errno(), Some(Errno::Enametoolong));
    job.verify().unwrap();
    drop(job);

    let job = nested();
    job.fs().remove_dir_all("/tmp/d").unwrap();
    assert_eq!(job.usage().unwrap().inodes, 0);
}

#[test]
fn no_path_or_link_leads_out_of_a_directory() {
    let scratch = Scratch::with(&[("secret", "leaked"), ("shown/file", "")]);
    symlink("../secret", scratch.path("shown/relative")).unwrap();
    symlink(scratch.path("secret"), scratch.path("shown/absolute")).unwrap();
    symlink("..", scratch.path("shown/up")).unwrap();
    let (before, dir, secret) =
        (scratch.fingerprint(), format!("{}::/shown", scratch.path("shown")), scratch.path("secret"));

    let run = |steps: &[&str]| sandtree(&[&["run", "--dir", &dir, &program("fixtures/tool")], steps].concat());
    for path in ["/shown/../secret", "/shown/relative", "/shown/absolute", "/shown/up/secret", "/../../secret", &secret]
    {
        let ran = run(&["cat", path]);
        assert_eq!((ran.status, &*ran.stdout), (1, ""), "{path}");
    }
    assert_eq!(run(&["put", "/shown/relative", "inside", "cat", "/secret"]).success(), "inside");
    assert_eq!(scratch.fingerprint(), before);
}

#[test]
fn a_host_directory_that_is_swapped_for_a_link_shows_nothing_outside() {
    let scratch = Scratch::with(&[("outside/file", "leaked"), ("outside/secret", ""), ("shown/sub/file", "inside")]);
    symlink(scratch.path("outside"), scratch.path("absolute")).unwrap();
    symlink("../outside", scratch.path("relative")).unwrap();
    let image = Image::directory(scratch.path("shown")).unwrap();
    let new_tree = || Job::builder().image(&image, "/").build().unwrap().fs();
    let rename = |from: &str, to: &str| std::fs::rename(scratch.path(from), scratch.path(to)).unwrap();
    let with_link = |link: &str, meanwhile: &dyn Fn()| {
        rename("shown/sub", "aside");
        rename(link, "shown/sub");
        meanwhile();
        rename("shown/sub", link);
        rename("aside", "shown/sub");
    };
    let nothing_leaks = |fs: &sandtree::fs::Fs| {
        assert_ne!(fs.read_to_string("/sub/file").unwrap_or_default(), "leaked");
        assert!(!fs.exists("/sub/secret").unwrap_or(false));
        assert!(fs.read_dir("/sub").unwrap_or_default().len() < 2);
    };

    // At each point that a job can have reached.
    for (link, seen) in
        ["absolute", "relative"].into_iter().flat_map(|link| ["/", "/sub", "/sub/file"].map(|seen| (link, seen)))
    {
        let fs = new_tree();
        fs.metadata(seen).unwrap();
        with_link(link, &|| nothing_leaks(&fs));
    }

    // And in a race.
    let done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            while !done.load(Ordering::Relaxed) {
                nothing_leaks(&new_tree());
            }
        });
        (0..3000).take_while(|_| !reader.is_finished()).for_each(|_| with_link("absolute", &|| ()));
        done.store(true, Ordering::Relaxed);
    });
}

#[test]
fn no_program_can_import_the_embedders_interfaces() {
    for (interface, function) in
        [("control", "clear-faults"), ("adapter", "discard"), ("images", "read"), ("platform", "now")]
    {
        let component =
            format!(r#"(component (import "sandtree:fs/{interface}@0.1.0" (instance (export "{function}" (func)))))"#);
        let module = format!(
            r#"(module (import "sandtree:fs/{interface}@0.1.0" "{function}" (func)) (func (export "_start")))"#
        );
        for text in [component, module] {
            let error = Program::from_bytes("intruder", wat::parse_str(text).unwrap()).unwrap_err().to_string();
            assert!(error.contains(&format!("sandtree:fs/{interface}")), "{error}");
        }
    }
}

#[test]
fn a_program_reaches_neither_another_job_nor_the_embedders_descriptors() {
    let scratch = Scratch::with(&[("shared", "original")]);
    let mut builder = Job::builder();
    builder.image(&Image::directory(scratch.path("")).unwrap(), "/");
    let (job, other) = (builder.build().unwrap(), builder.build().unwrap());
    let held: Vec<_> = (0..8).map(|_| job.fs().open("/shared").unwrap()).collect();

    let greedy = Program::from_file(program("components/greedy")).unwrap();
    assert!(job.thread().args(["greedy", "vandalise"]).run(&greedy).unwrap().is_success());
    assert!(!job.fs().exists("/shared").unwrap());
    assert!(held.iter().all(|file| file.metadata().is_ok()));
    assert_eq!(other.fs().read_to_string("/shared").unwrap(), "original");
    assert_eq!(other.changes().unwrap(), []);
}
