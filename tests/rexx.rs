//! REXX execs under Regina, with the SDK's handler built and run as its page says.

use std::fs;

use crate::support::{Scratch, source};

/// Builds the handler, and gives the start of a script that can run it.
fn project() -> (Scratch, &'static str) {
    let page = fs::read_to_string(source("docs/sdk.md")).unwrap();
    let build = page.lines().find(|line| line.starts_with("cc ")).unwrap();
    let scratch = Scratch::made_by(&format!("ln -s {} sdk; {build} -Wall -Wextra -Werror", source("sdk")));
    (scratch, r#"PATH="$(dirname "$SANDTREE"):$PATH";"#)
}

#[test]
fn the_example_prints_what_the_page_says() {
    let (page, (scratch, start)) = (fs::read_to_string(source("docs/sdk.md")).unwrap(), project());
    let output =
        scratch.sh(&format!("{start} {}", page.lines().find(|line| line.starts_with("./sandtree-rexx")).unwrap()));
    assert!(page.contains(&format!("```text\n{output}```")), "{output}");
}

#[test]
fn each_command_sets_the_variables_and_a_wrong_one_is_no_call() {
    let exec = r#"
        address syscall
        name = "/tmp/it's (a) file"; broken = 'a' || '0a'x || 'b'
        "put (name) ' (name) '"; call show
        "open (name) O_RDONLY"; fd = retval; call show
        "fpathconf (fd)" pc_name_max; call show
        "readv (fd) 99"; call show; say sandtree_answer
        "lstat /none"; call show
        "fpathconf 99 (pc_acl)"; call show
        trace off
        "fpathconf"; call show
        ""; call show
        " # nothing"; call show
        "put /tmp/a (broken)"; call show
        "fpathconf 1 (pc_acl_max)"; call show
        exit 7
        show: say rc retval errno errnojr; return"#;
    let expected = r#"0 0 0 0
0 3 0 0
0 255 0 0
0 8 0 0
{"ok":true,"length":8,"buffers":[" (name) "],"hex":"20286e616d652920","retval":8}
0 -1 81 6C
0 -1 71 0
-20 -1 0 0
-20 -1 0 0
-20 -1 0 0
-20 -1 0 0
0 1024 0 0
"#;
    let (scratch, start) = project();
    scratch.write("exec.rexx", exec);
    let ran = scratch.try_sh(&format!("{start} ./sandtree-rexx ./exec.rexx --diff"));
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (7, expected, "A /tmp/it's (a) file\n"));
    scratch.try_sh(&format!("{start} ./sandtree-rexx ./exec.rexx --no-such-option")).fails(2, &["--no-such-option"]);
    scratch.try_sh("PATH= ./sandtree-rexx ./exec.rexx").fails(125, &["cannot start sandtree"]);
    scratch.try_sh(&format!("{start} ./sandtree-rexx ./missing.rexx")).fails(125, &["missing.rexx"]);
}
