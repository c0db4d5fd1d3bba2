use super::{cycles, rust, typescript};

/// What the lint says of these files: a crate if the first is `lib.rs`, and otherwise TypeScript.
fn problems(files: &[(&str, &str)]) -> Vec<String> {
    let (sh, root) = (xshell::Shell::new().unwrap(), tempfile::tempdir().unwrap());
    files.iter().for_each(|(name, text)| sh.write_file(root.path().join(name), text).unwrap());
    let found = match files[0].0 {
        "lib.rs" => rust::problems(&root.path().join("lib.rs"), true).unwrap(),
        _ => cycles(&typescript::imports(root.path()).unwrap()),
    };
    found.iter().map(|line| line.replace(&format!("{}/", root.path().display()), "")).collect()
}

#[test]
fn a_cycle_is_found_however_its_imports_are_written() {
    let with = |root: &str, b: &str| {
        problems(&[
            ("lib.rs", &format!("mod a; mod b; {root}")),
            ("a.rs", "use crate::b::B; pub struct A;"),
            ("b/mod.rs", b),
        ])
    };
    let both = ["a.rs: imports b, but b leads back to a", "b/mod.rs: imports a, but a leads back to b"];
    assert_eq!(with("", "use super::{a::{self, A}};"), both);
    assert_eq!(with("pub use a::A as Other;", "use crate::Other;"), both);
    assert_eq!(with("pub use a::*;", "fn f(_: Vec<crate::A>) {}"), both);
    assert_eq!(with("", "fn f() { dbg!((crate::a::A)); }"), both);
    assert_eq!(with("", "mod inner { use crate::a::A; }"), both);
    assert!(with("pub use a::*; struct Root;", "use crate::Root; use smallvec::smallvec;").is_empty());
}

#[test]
fn folders_point_one_way_though_no_two_files_import_each_other() {
    let source = "mod a { mod x { use crate::b::x::X; } mod y {} } mod b { mod x {} mod y { use crate::a::y::Y; } }";
    assert_eq!(problems(&[("lib.rs", source)]).len(), 2);
    let files = [("a/x.ts", r#"import type { X } from "../b/x.js";"#), ("b/y.ts", r#"await import("../a/y.js");"#)];
    assert_eq!(problems(&files).len(), 2);
    assert!(problems(&files[..1]).is_empty());
}

#[test]
fn a_module_and_its_children_may_import_each_other() {
    assert!(problems(&[("lib.rs", "mod a { use self::b::B; struct A; mod b { use super::A; } }")]).is_empty());
}

#[test]
fn platform_calls_and_path_attributes_are_found() {
    let source = r#"mod os { use rustix::fs; } mod a { use std::{io, os::fd::AsFd}; } #[path = "../b.rs"] mod b;"#;
    let expected = ["lib.rs: `mod b` has a #[path]", "lib.rs: std::os::fd::AsFd belongs in the module `os`"];
    assert_eq!(problems(&[("lib.rs", source)]), expected);
}
