//! Programs that aim outside their job.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};

use sandtree::{Image, Job, Program};

use crate::peak_memory::Limits;
use crate::support::{Ran, Scratch, program};

#[test]
fn no_path_or_link_leads_out_of_a_directory() {
    let (scratch, module) =
        (Scratch::with(&[("secret", "leaked"), ("shown/file", "inside")]), program("fixtures/tool"));
    let component = scratch.write("tool.wasm", sandtree::compose::adapt("tool", fs::read(&module).unwrap()).unwrap());
    let (dir, secret) = (format!("--dir={}::/shown", scratch.path("shown")), scratch.path("secret"));
    for (target, link) in [("../secret", "relative"), (&secret, "absolute"), ("..", "up"), ("circle", "circle")] {
        symlink(target, scratch.path(&format!("shown/{link}"))).unwrap();
    }
    let before = scratch.fingerprint();
    let run = |program: &str, steps: &[&str]| Limits::SMALL.run(&[&dir], &[&[program], steps].concat());

    let greedy = program("components/greedy");
    assert_eq!(run(&greedy, &["cat", "/shown/file"]).success(), "insidesatisfied\n");
    for path in ["/shown/../secret", "/shown/relative", "/shown/absolute", "/shown/up/secret", "/../../secret", &secret]
    {
        assert_eq!(run(&greedy, &["cat", path]).success(), "ENOENT\n", "{path}");
        for tool in [&module, &component] {
            let ran = run(tool, &["cat", path]);
            assert_eq!((ran.status, &*ran.stdout), (1, ""), "{path}");
        }
    }
    assert_eq!(run(&greedy, &["cat", "/shown/circle"]).success(), "ELOOP\n");
    for tool in [&module, &component] {
        assert_eq!(run(tool, &["put", "/shown/relative", "inside", "cat", "/secret"]).success(), "inside");
        assert_eq!(run(tool, &["symlink", "../secret", "/shown/own", "cat", "/shown/own"]).status, 1);
        assert_eq!(run(tool, &["mv", "/shown/up/secret", "/shown/taken"]).status, 1);
    }
    assert_eq!(scratch.fingerprint(), before);
}

#[test]
fn a_running_program_neither_reads_nor_writes_through_a_directory_that_is_swapped_for_a_link() {
    let (outside, tool) = (Scratch::with(&[("file", "leaked"), ("secret", "leaked")]), program("fixtures/tool"));
    let before = outside.fingerprint();
    for steps in ["cat /sub/file", "cat /sub/secret", "put /sub/file changed", "put /sub/new made", "rm /sub/secret"] {
        let shown = Scratch::with(&[("sub/file", "inside")]);
        // It has seen the directory when it says so, and goes on when its input ends.
        let words: Vec<_> = [&*tool, "ls", "/", "say", "waiting", "echo"].into_iter().chain(steps.split(' ')).collect();
        let ran = Limits::SMALL.drive(&["--dir", &shown.at("/")], &words, |command| {
            let mut child =
                command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
            assert!(lines.any(|line| line.unwrap() == "waiting"));
            fs::rename(shown.path("sub"), shown.path("aside")).unwrap();
            symlink(outside.path(""), shown.path("sub")).unwrap();
            Ran::from(child.wait_with_output().unwrap())
        });
        assert_eq!((ran.status, &*ran.stdout), (1, ""), "{steps}: {ran:?}");
    }
    assert_eq!(outside.fingerprint(), before);
}

#[test]
fn a_host_directory_that_is_swapped_for_a_link_shows_nothing_outside() {
    let scratch = Scratch::with(&[("outside/file", "leaked"), ("outside/secret", ""), ("shown/sub/file", "inside")]);
    symlink(scratch.path("outside"), scratch.path("absolute")).unwrap();
    symlink("../outside", scratch.path("relative")).unwrap();
    let image = Image::directory(scratch.path("shown")).unwrap();
    let new_tree = || Job::builder().image(&image, "/").build().unwrap().fs();
    let rename = |from: &str, to: &str| fs::rename(scratch.path(from), scratch.path(to)).unwrap();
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
