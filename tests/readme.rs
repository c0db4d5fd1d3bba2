//! The README's commands print what it says, and the docs' links lead somewhere.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{SANDTREE, Scratch, finish, source};

#[test]
fn the_readmes_commands_print_what_it_shows() {
    let scratch = Scratch::with(&[]);
    for name in ["docs", "examples"] {
        std::os::unix::fs::symlink(source(name), scratch.path(name)).unwrap();
    }
    let path = format!("{}:{}", Path::new(SANDTREE).parent().unwrap().display(), std::env::var("PATH").unwrap());

    let readme = fs::read_to_string(source("README.md")).unwrap();
    let transcripts = readme.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
    let steps: Vec<_> = transcripts.flat_map(|transcript| transcript.split("\n$ ").skip(1)).collect();
    assert_eq!(steps.len(), 5);
    for step in steps {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        // That is the binary which Cargo built for this test.
        let script = format!("exec 2>&1; {}", line.replace("cargo run --release --", "sandtree"));
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).current_dir(scratch.path("")).env("PATH", &path);
        shell.env("SANDTREE_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
        assert_eq!(finish(&mut shell, "").success().trim_end(), shown, "{line}");
    }
}

#[test]
fn every_link_in_the_docs_leads_to_a_file_and_a_heading() {
    let pages = ["docs", "docs/guides"].into_iter().flat_map(|directory| fs::read_dir(source(directory)).unwrap());
    let pages = pages.map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for page in pages.chain(["README.md", "CONTRIBUTING.md"].map(|name| source(name).into())) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            let anchor = |line: &str| {
                line.trim_start_matches(['#', ' '])
                    .to_lowercase()
                    .replace(['`', ',', '.', ':', '\'', '/'], "")
                    .replace(' ', "-")
            };
            let has_heading = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(heading.is_empty() || has_heading(), "{}: {link}", page.display());
        }
    }
}
