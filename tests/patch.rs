//! `--patch`. That git takes any patch is in `commit_random.rs`.

use crate::support::Scratch;

#[test]
fn a_patch_is_what_git_would_print() {
    let scratch = Scratch::made_by(
        "mkdir w; cd w; seq 20 > text; seq 3 > moved; echo x > gone; touch run; git init -q; git add .",
    );
    let text =
        (1..=20).map(|line| if line == 10 { "ten".into() } else { line.to_string() }).collect::<Vec<_>>().join("\\n");
    scratch.write(
        "script",
        format!("put /text \"{text}\"\nrename /moved /there\nchmod /run 755\nsymlink text /link\nput /empty \"\"\n"),
    );
    let own = scratch.sh("cd w; $SANDTREE shell --dir . --patch ../diff --commit ../script > /dev/null; cat ../diff");
    assert_eq!(
        own,
        scratch.sh("cd w; old=$(git write-tree); git add .; git diff --cached --no-color $old | sed 's/ @@ .*/ @@/'")
    );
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
    let scratch = Scratch::with(&[("script", "put \"/\\x1b[2J\" \"\\ta\\\\b \\x1b]0;x\\x07 \\xc2\\x9b \\x0d\\n\"\n")]);
    let shown = scratch.sh("script -qec '$SANDTREE shell --json --patch - script' /dev/null");
    assert!(
        shown.contains("\x1b[32m+\ta\\b ")
            && !["\x1b[2J", "\x1b]", "\x07", "\u{9b}"].iter().any(|code| shown.contains(code)),
        "{shown:?}"
    );
    assert!(!scratch.sh("NO_COLOR=1 script -qec '$SANDTREE shell --json --patch - script' /dev/null").contains('\x1b'));
    assert!(scratch.sh("$SANDTREE shell --json --patch - script").contains("\x1b]0;x\x07"));
}

#[test]
fn a_patch_that_would_undo_the_hosts_edit_says_so() {
    let scratch = Scratch::with(&[("w/f", "old")]);
    let ran = scratch.try_sh("mkfifo said; { read < said; echo host > w/f; } | run --dir w --patch diff $TOOL put /w/f job say done echo > said");
    ran.fails(0, &["host has changed w/f"]);
}
