//! `sandtree run` as Cargo's runner, set up with the very lines that the docs give.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Ran, SANDTREE, Scratch, built, finish, source};

const MANIFEST: &str = "[package]\nname = \"notes\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n[workspace]\n";

const LIBRARY: &str = r#"
//! ```
//! std::fs::write("from-the-docs.txt", "text").unwrap();
//! ```

#[test]
fn changes_the_package() -> std::io::Result<()> {
    use std::fs;
    assert_eq!(fs::read_to_string("data/in.txt")?, "fixture");
    fs::write("data/in.txt", "changed")?;
    fs::create_dir_all("/tmp/a/b")?;
    fs::rename("data/in.txt", "/tmp/a/b/out.txt")?;
    assert_eq!(fs::read_to_string("/tmp/a/b/out.txt")?, "changed");
    fs::remove_dir_all("src")
}
"#;

/// Runs `cargo test` on a package, with one of the docs' TOML blocks as its configuration.
fn cargo_test(block: usize, library: &str, args: &[&str]) -> Ran {
    let docs = fs::read_to_string(source("docs/testing.md")).unwrap();
    let config = docs.split("```toml\n").nth(block).unwrap().split("```").next().unwrap();
    let package = Scratch::with(&[
        (".cargo/config.toml", config),
        ("Cargo.toml", MANIFEST),
        ("Cargo.lock", "version = 4\n\n[[package]]\nname = \"notes\"\nversion = \"0.1.0\"\n"),
        ("src/lib.rs", library),
        ("data/in.txt", "fixture"),
    ]);
    let before = package.fingerprint();
    let path = format!("{}:{}", Path::new(SANDTREE).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut cargo = Command::new("env");
    cargo.args(fs::read_to_string(built("programs/cargo-test")).unwrap().split('\0')).arg("--locked").args(args);
    cargo.current_dir(package.path("")).env("PATH", path).env("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
    let target = Scratch::with(&[]);
    let ran = finish(cargo.env("CARGO_TARGET_DIR", target.path("")), "");
    assert_eq!(package.fingerprint(), before, "{ran:#?}");
    ran
}

#[test]
fn a_crates_tests_use_std_fs_and_leave_the_disk_clean() {
    let output = cargo_test(1, LIBRARY, &[]).success();
    assert!(output.contains("test changes_the_package ... ok"), "{output}");
}

#[test]
fn a_failing_test_fails_cargo_with_its_message_and_arguments_reach_the_tests() {
    let library = "#[test] fn a() { panic!(\"filtered out\") }\n#[test] fn b() { panic!(\"the reason\") }";
    cargo_test(1, library, &["--", "--exact", "b"]).fails(134, &["the reason"]);
}

#[test]
fn the_longer_runner_shows_the_package_at_its_own_path_too() {
    let absolute =
        r#"#[test] fn absolute() { std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/data/in.txt")).unwrap(); }"#;
    let output = cargo_test(2, &format!("{LIBRARY}{absolute}"), &["--lib"]).success();
    assert!(output.contains("2 passed"), "{output}");
}
