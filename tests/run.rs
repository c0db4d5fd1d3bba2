//! `sandtree run`.

use crate::support::{sandtree, source};

#[test]
fn the_first_example_meets_enotsafe_only_while_its_second_thread_lives() {
    let output = sandtree(&["run", "--profile", "ibm-i", &source("examples/five-calls.wasm")]).success();
    let expected = r#"readlink  /home/memo      /QDLS/MEMO.TXT
lstat     /home/memo      14 bytes, mode 0777
readdir   /               . .. QSYS.LIB QDLS QOpenSys QOPT home dev tmp
pathconf  /QDLS           NAME_MAX 12, THREAD_SAFE 0
readv     /QDLS/MEMO.TXT  ["Hello, ", "IBM i"]

one thread      ["Hello, ", "IBM i"]
two threads     ENOTSAFE (3524): Not allowed in a job with several threads
after the join  ["Hello, ", "IBM i"]
"#;
    assert_eq!(output, expected);
}
