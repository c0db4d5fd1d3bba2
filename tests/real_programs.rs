//! Programs that know nothing of sandtree.

use std::os::unix::fs::symlink;

use crate::support::{Scratch, program, sandtree};

const PYTHON_SCRIPT: &str = r#"
import os, shutil

def listing(top):
    return sorted(os.path.relpath(os.path.join(path, name), top) for path, dirs, files in os.walk(top) for name in dirs + files)

shutil.copytree("/work/tree", "/work/copy", symlinks=True)
print(listing("/work/copy") == listing("/work/tree"), listing("/work/copy"))
print(os.readlink("/work/copy/link"), open("/work/copy/link").read())

os.link("/work/tree/a.txt", "/work/hard")
os.symlink("/work/hard", "/work/soft")
with open("/work/soft", "a") as file:
    file.write(" and more")
print(open("/work/tree/a.txt").read(), os.stat("/work/hard").st_nlink, os.path.samefile("/work/soft", "/work/tree/a.txt"))

shutil.rmtree("/work/tree")
shutil.rmtree("/work/copy")
print(os.listdir("/work"), os.stat("/work/hard").st_nlink)
"#;

#[test]
fn cpython_copies_links_lists_and_removes_a_tree() {
    let scratch = Scratch::with(&[("tree/a.txt", "text"), ("tree/sub/b.txt", "below"), ("tree/sub/é.txt", "")]);
    symlink("sub/b.txt", scratch.path("tree/link")).unwrap();
    let before = scratch.fingerprint();

    let output =
        sandtree(&["run", "--dir", &scratch.at("/work"), &program("real/python"), "-c", PYTHON_SCRIPT]).success();
    let expected = "True ['a.txt', 'link', 'sub', 'sub/b.txt', 'sub/é.txt']\nsub/b.txt below\ntext and more 2 True\n['hard', 'soft'] 1\n";
    assert_eq!(output, expected);
    assert_eq!(scratch.fingerprint(), before);
}

#[test]
fn sqlite_fills_a_database_reopens_it_and_finds_it_whole() {
    let scratch = Scratch::with(&[("data.db", "")]);
    let before = scratch.fingerprint();
    let statements = [
        "CREATE TABLE t (id INTEGER PRIMARY KEY, body BLOB); CREATE INDEX by_body ON t (body)",
        "3000*INSERT INTO t (body) VALUES (randomblob(500))",
        "BEGIN; DELETE FROM t; ROLLBACK; DELETE FROM t WHERE id % 3 = 0; VACUUM",
        "SELECT count(*), sum(length(body)) FROM t; PRAGMA integrity_check",
    ];
    let command = ["run", "--diff", "--dir", &scratch.at("/db"), &program("real/sql"), "/db/data.db"];
    let ran = sandtree(&[&command[..], &statements].concat());
    assert_eq!(ran.stderr, "M /db/data.db\n");
    assert_eq!(ran.success(), "2000|1000000\nok\n");
    assert_eq!(scratch.fingerprint(), before);
}
