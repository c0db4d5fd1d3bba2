//! The project's own programs, each of which checks one behaviour, run by `sandtree test`.

use std::fs;

use crate::support::{built, sandtree, source};

#[test]
fn every_wasi_program_passes() {
    let sources = fs::read_dir(source("tests/programs/wasi")).unwrap().map(|entry| entry.unwrap().path());
    let output = sandtree(&["test", &built("programs/wasi")]).success();
    for program in sources.filter(|path| path.extension().is_some_and(|extension| extension == "c")) {
        let name = program.file_stem().unwrap().to_str().unwrap();
        let passed = |line: &str| line.trim_start().starts_with("PASS") && line.split(' ').any(|word| word == name);
        assert!(output.lines().any(passed), "{name} did not run: run `cargo xtask programs`\n{output}");
    }
}
