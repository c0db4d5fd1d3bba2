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
