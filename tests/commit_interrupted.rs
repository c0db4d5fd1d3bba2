//! A commit that is stopped at each of its system calls in turn. strace does the stopping.

use std::collections::HashMap;

use crate::support::Scratch;

const BEFORE: &str = "mkdir -p one/gone/deep one/kept one/flips two; cd one
    for name in changed removed moved gone/deep/f kept/f flips/f flops; do echo $name > $name; done
    ln -s changed link; echo old > ../two/changed; cd ..; mkdir old; cp -a one two old";

const CHANGES: &str = "put /one/changed new\nunlink /one/removed\nrename /one/moved /one/kept/moved\nrename /one/gone /one/went
    chmod /one/kept 500\nunlink /one/flips/f\nrmdir /one/flips\nput /one/flips file\nunlink /one/flops\nmkdir /one/flops 555
    put /one/flops/f new\nunlink /one/link\nsymlink kept /one/link\nput /two/changed new\nput /two/added new\n";

const COMMIT: &str = "$SANDTREE shell --dir one --dir two --commit changes";
const RESET: &str = "chmod -R u+w one two; rm -rf one two; cp -a old/one old/two .";

/// All but a commit's own directory.
const FILES: &str = "find one two -name .sandtree-commit -prune -o";

fn tree(scratch: &Scratch) -> String {
    scratch.sh("find one two -printf '%p %y %m %l\\n' -type f -printf '%n ' -exec cat {} \\; | sort")
}

/// Each call from the lock on, as its name and which of that name it is.
fn calls(scratch: &Scratch) -> Vec<(String, usize)> {
    let mut counts = HashMap::new();
    let trace = scratch
        .sh(&format!("{COMMIT} > /dev/null; {RESET}; strace -o trace -e %file,%desc {COMMIT} > /dev/null; cat trace"));
    let number = |line: &str| {
        let name = line.split_once('(')?.0.to_owned();
        Some((name.clone(), *counts.entry(name).and_modify(|count| *count += 1).or_insert(1)))
    };
    let all: Vec<_> = trace.lines().filter_map(number).collect();
    // These change nothing. How often a directory is opened for reading, by `openat2`, depends on the time taken.
    all.into_iter()
        .skip_while(|(name, _)| name != "flock")
        .filter(|(name, _)| !["close", "mmap", "openat2"].contains(&&**name))
        .collect()
}

fn stop_at_each_call(how: &str, check: impl Fn(&Scratch, i32, [&str; 2], usize, &str) -> bool) {
    let scratch = Scratch::made_by(BEFORE);
    scratch.write("changes", CHANGES);
    let (old, calls) = (tree(&scratch), calls(&scratch));
    let (new, mut outcomes) = (tree(&scratch), [0, 0]);
    for (index, (name, nth)) in calls.iter().enumerate() {
        let stopped =
            format!("{RESET}; TMPDIR=. strace -o trace -e {name} -e inject={name}:{how}:when={nth} {COMMIT}; exit 0");
        let is_new = check(&scratch, scratch.try_sh(&stopped).status, [&old, &new], index, &format!("{name} {nth}"));
        outcomes[usize::from(is_new)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn after_an_error_the_directories_are_wholly_old_or_wholly_new() {
    stop_at_each_call("error=EIO", |scratch, status, [old, new], _, call| {
        assert!(matches!(status, 0 | 125), "{call}: {status}");
        assert_eq!(tree(scratch), if status == 0 { new } else { old }, "{call}");
        status == 0
    });
}

#[test]
fn after_a_kill_no_file_is_torn_and_the_next_command_makes_them_wholly_old_or_wholly_new() {
    stop_at_each_call("signal=KILL", |scratch, status, [old, new], index, call| {
        // A faster run may make fewer calls that only look.
        assert!(status == 137 || status == 0 && call.contains("stat"), "{call}: {status}");
        let replaced = scratch.sh(&format!("{FILES} -name changed -exec cat {{}} \\; -printf ' '"));
        assert!(["changed\n old\n ", "new old\n ", "new new "].contains(&&*replaced), "{call}: {replaced}");

        let pending = scratch.sh("ls -d */.sandtree-commit || true").lines().count();
        let [first, second] = if index % 2 == 0 { ["one", "two"] } else { ["two", "one"] };
        let said = scratch.sh(&format!("run --dir {first} $TOOL 2>&1; run --dir {second} $TOOL 2>&1"));
        assert_eq!(said.matches("an interrupted commit").count(), pending, "{call}: {said}");
        let now = tree(scratch);
        assert!(now == old || now == new, "{call}: {now}");
        assert!(!said.contains(if now == new { "undid" } else { "finished" }), "{call}: {said}");
        now == new
    });
}

/// A commit that was killed with `one/changed` replaced.
fn half_done() -> Scratch {
    let scratch = Scratch::made_by(BEFORE);
    scratch.write("changes", CHANGES);
    scratch.try_sh(&format!("strace -o trace -e inject=renameat,renameat2:signal=KILL:when=6 {COMMIT}"));
    assert_eq!(scratch.read("one/changed"), b"new");
    scratch
}

#[test]
fn undoing_spares_what_the_user_has_edited_since() {
    let scratch = half_done();
    scratch.try_sh("echo mine >> one/changed; run --dir one $TOOL").fails(0, &["undid", "sandtree-recovered"]);
    assert_eq!(scratch.sh("cd one; cat changed flips/f sandtree-recovered/*"), "newmine\nflips/f\nchanged\n");
}

#[test]
fn a_journal_that_was_copied_is_not_believed() {
    let scratch = half_done();
    scratch.try_sh("cp -a one copy; run --dir copy $TOOL").fails(0, &["did not make .sandtree-commit"]);
    scratch
        .try_sh("TMPDIR=. run --dir copy --commit $TOOL put /copy/x 1")
        .fails(125, &["did not make .sandtree-commit"]);
    assert_eq!(
        scratch.sh("cat copy/changed; run --dir copy $TOOL ls /copy 2> /dev/null | grep -c sandtree || true"),
        "new0\n"
    );
}

#[test]
fn a_job_cannot_put_a_journal_on_the_host() {
    for name in [".sandtree-commit", "sub/.SANDTREE-commit"] {
        let scratch = Scratch::made_by("mkdir -p d/sub");
        for result in ["--commit", "--export /d::d"] {
            let ran =
                scratch.try_sh(&format!("TMPDIR=. run --dir d {result} $TOOL mkdir /d/{name} put /d/{name}/begun x"));
            ran.fails(125, &["keeps that name"]);
            assert_eq!(scratch.sh("find d"), "d\nd/sub\n");
        }
    }
}

#[test]
fn directories_that_are_moved_together_after_a_kill_still_end_alike() {
    let scratch = Scratch::made_by("mkdir -p w/a w/b; echo old | tee w/a/f > w/b/f; run $TOOL");
    // Two journals are written and two files replaced, and then the first journal is marked as done.
    let commit = "$SANDTREE --dir a --dir b --commit $TOOL put a/f 1 put b/f 2";
    scratch.try_sh(&format!("cd w; strace -o trace -e inject=renameat,renameat2:signal=KILL:when=6 {commit}"));
    let said = scratch.sh("mv w moved; cd moved; for name in b a; do run --dir $name $TOOL 2>&1; done; cat a/f b/f");
    assert!(said.matches("finished").count() == 2 && said.ends_with("12"), "{said}");
}
