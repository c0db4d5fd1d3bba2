//! `--patch`. That git takes any patch is in `commit_random.rs`.

use crate::support::Scratch;

#[test]
fn a_patch_is_what_git_would_print() {
    let scratch = Scratch::made_by(
        "mkdir w; cd w; seq 20 > text; seq 3 > moved; echo x > gone; touch run; git init -q; git add .",
    );
    let steps = "put text \"$(seq 0 20 | sed s/^10/ten/)\" mv moved there rm gone symlink text link put empty ''";
    scratch.sh(&format!(
        "cd w; echo 'chmod /run 755' | $SANDTREE shell --dir . --save-changes ../l.tar
        run --dir . --changes ../l.tar --patch ../diff --commit $TOOL {steps}"
    ));
    let by_git = scratch.sh("cd w; old=$(git write-tree); git add .; git diff --cached --no-color -M $old");
    assert_eq!(scratch.sh("cat diff"), by_git);
}

#[test]
fn what_git_cannot_express_is_named_and_the_rest_applies() {
    let scratch = Scratch::with(&[("w/.git/config", ""), ("w/f", "1")]);
    scratch.write("script", "put /.git/config x\nmkdir /empty\nmkfifo /pipe\nchmod /f 600\nput /a 1\nlink /a /b\n");
    let notes = [
        "keeps for itself: /.git/config",
        "empty directory: /empty",
        "special file: /pipe",
        "exact mode: /f",
        "hard link: /b",
    ];
    scratch.try_sh("$SANDTREE shell --dir w::/ --patch diff script").fails(0, &notes);
    assert_eq!(scratch.sh("cd w; rm -r .git; git apply ../diff; ls"), "a\nb\nf\n");
}

#[test]
fn at_a_terminal_it_is_coloured_and_sends_none_of_the_programs_codes() {
    let scratch = Scratch::with(&[("job", "$SANDTREE --patch - $TOOL put '/\x1b[2J' '\ta\\b \x1b]0;x\x07 \u{9b}'")]);
    let shown = scratch.sh("script -qec 'sh job' /dev/null");
    assert!(shown.contains("\x1b[32m+\ta\\b "), "{shown:?}");
    assert!(!["\x1b[2J", "\x1b]", "\x07", "\u{9b}"].iter().any(|code| shown.contains(code)), "{shown:?}");
    assert!(!scratch.sh("NO_COLOR=1 script -qec 'sh job' /dev/null").contains('\x1b'));
    assert!(scratch.sh("sh job").contains("\x1b]0;x\x07"));
}

#[test]
fn a_patch_that_would_undo_the_hosts_edit_says_so() {
    let scratch = Scratch::with(&[("w/f", "old")]);
    let ran = scratch.try_sh("mkfifo said; { read < said; echo host > w/f; } | run --dir w --patch diff $TOOL put /w/f job say done echo > said");
    ran.fails(0, &["host has changed w/f"]);
}

#[test]
fn git_takes_a_directory_in_the_place_of_a_moved_link_and_is_spared_names_like_its_own() {
    let scratch = Scratch::made_by("mkdir w; ln -s none w/l");
    let job = "run --dir w::/ --patch diff $TOOL mv l m mkdir l put l/x 1 put '.git ' 2 put GIT~1 3";
    assert_eq!(scratch.sh(&format!("{job}; cd w; git apply ../diff; find . | sort | xargs")), ". ./l ./l/x ./m\n");
}
