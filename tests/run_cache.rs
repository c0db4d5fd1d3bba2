//! The cache of compiled code.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Scratch, command, finish, program};

#[test]
fn compiled_code_is_cached_and_a_cache_that_cannot_be_used_is_no_error() {
    let scratch = Scratch::with(&[("file", "")]);
    let run = |cache: &str| {
        finish(command().env("SANDTREE_CACHE_DIR", cache).args(["run", &program("fixtures/tool"), "say", "hi"]), "")
    };
    let compiled = || {
        scratch.fingerprint().into_iter().filter(|(path, (bytes, ..))| {
            path.extension().is_some_and(|extension| extension == "cwasm") && !bytes.is_empty()
        })
    };

    assert_eq!(run(&scratch.path("cache")).success(), "hi\n");
    let first: Vec<_> = compiled().collect();
    assert_eq!(first.len(), 2, "the program and the filesystem");
    run(&scratch.path("cache")).success();
    assert!(compiled().eq(first.iter().cloned()), "the second start compiled again");

    first.iter().for_each(|(path, _)| std::fs::write(path, "damaged").unwrap());
    for cache in [scratch.path("cache"), scratch.path("file/below"), String::new()] {
        let ran = run(&cache);
        assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "hi\n", ""), "{cache}");
    }
}

#[test]
fn a_cache_that_others_can_write_is_not_used() {
    for shared in ["cache", "cache/sandtree"] {
        let scratch = Scratch::with(&[("cache/sandtree/file", "")]);
        std::fs::set_permissions(scratch.path(shared), std::fs::Permissions::from_mode(0o777)).unwrap();
        let before = scratch.fingerprint();
        finish(command().env("SANDTREE_CACHE_DIR", scratch.path("cache")).args(["run", &program("fixtures/tool")]), "")
            .success();
        assert_eq!(scratch.fingerprint(), before, "{shared}");
    }
}

#[test]
fn an_entry_with_one_damaged_byte_is_compiled_again() {
    let (scratch, tool) = (Scratch::with(&[]), program("fixtures/tool"));
    let run = || finish(command().env("SANDTREE_CACHE_DIR", scratch.path("")).args(["run", &tool, "say", "hi"]), "");
    run().success();
    let entries = || scratch.fingerprint().into_iter().map(|(path, (bytes, ..))| (path, bytes));
    let whole: Vec<_> = entries().filter(|(_, bytes)| !bytes.is_empty()).collect();
    assert_eq!(whole.len(), 2);
    // In the machine code, and in the checksum.
    for place in [|length: usize| length / 8, |length| length - 1] {
        for (path, mut bytes) in whole.clone() {
            let at = place(bytes.len());
            bytes[at] ^= 1;
            std::fs::write(path, bytes).unwrap();
        }
        assert_eq!(run().success(), "hi\n");
        assert!(entries().filter(|(_, bytes)| !bytes.is_empty()).eq(whole.clone()), "an entry was not replaced");
    }
}
