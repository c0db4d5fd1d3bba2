//! What version 0.1.0 offered still works. Nothing in `released/` may be rebuilt, or edited to fit a change.
//!
//! | file | what 0.1.0 made it from |
//! |---|---|
//! | `sdk.wasm` | `sdk.c`, with the C SDK |
//! | `five-calls.wasm`, `five-calls.txt` | `examples/five-calls`, and what that printed |
//! | `imports.wasm` | The world `program`, by `jco embed --dummy`: it imports all of `calls` and `threads` |
//! | `shell.txt` | The calls in it, by `sandtree shell --json` |

mod caller;

use std::fs::read_to_string;

use serde_json::{Map, Value};

use crate::shell::answers;
use crate::support::{sandtree, source};

fn released(name: &str) -> String {
    source(&format!("tests/released/{name}"))
}

#[test]
fn a_module_built_with_the_released_sdk_passes_its_released_test_file() {
    assert!(sandtree(&["test", &released("sdk.wasm")]).success().contains("2 passed"));
}

#[test]
fn a_released_component_prints_what_it_did() {
    let printed = sandtree(&["run", "--profile", "ibm-i", &released("five-calls.wasm")]).success();
    assert_eq!(printed, read_to_string(released("five-calls.txt")).unwrap());
}

#[test]
fn the_shell_still_gives_every_released_field() {
    let transcript = read_to_string(released("shell.txt")).unwrap();
    let (calls, earlier): (Vec<_>, Vec<_>) = transcript.lines().map(|line| line.split_once(" => ").unwrap()).unzip();
    let answers = answers(&["--profile", "zos", "--clock", "4096"], calls.join("\n"));
    for (index, earlier) in earlier.iter().enumerate() {
        for (name, value) in serde_json::from_str::<Map<String, Value>>(earlier).unwrap() {
            let found = &answers[index][&name];
            // Neither wording nor the numbering of inodes was promised.
            let may_differ = matches!(&*name, "message" | "usage" | "ino" | "fileno") && !found.is_null();
            assert!(may_differ || *found == value, "{}: {name} was {value}, and is {found}", calls[index]);
        }
    }
}

#[test]
fn every_command_still_has_its_released_flags() {
    let job = "--profile --threads --env --user --clock --ccsid --default-ccsid --locale --fault --trace --dir --image \
        --read-only --mount --bare --max-bytes --max-inodes --max-open --max-image-bytes --max-image-entries";
    let (limits, results) = ("--max-threads --max-memory --timeout", "--diff --save --save-changes --export");
    for (command, flags) in [
        ("run", [job, limits, results].join(" ")),
        ("shell", [job, limits, results, "--json"].join(" ")),
        ("test", [job, limits, "--filter -j --jobs --junit --sweep --sweep-max"].join(" ")),
        ("compose", [job, "-o --output"].join(" ")),
    ] {
        let help = sandtree(&[command, "-h"]).success();
        let rows = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let offered: Vec<_> = rows.flat_map(|row| row.split([' ', ',', '[']).take(3)).collect();
        let missing: Vec<_> = flags.split(' ').filter(|flag| !offered.contains(flag)).collect();
        assert!(missing.is_empty(), "{command} lacks {missing:?}");
    }
}
