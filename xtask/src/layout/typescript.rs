//! The imports of `js/`, those of types included. An `index.ts` is a file like any other.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::{Import, Name};

const NOT_SOURCE: [&str; 3] = ["node_modules", "dist", "generated"];

pub(super) fn imports(root: &Path) -> Result<Vec<Import>> {
    let (mut pending, mut imports) = (vec![(root.to_owned(), Name::new())], Vec::new());
    while let Some((directory, folder)) = pending.pop() {
        for entry in fs::read_dir(directory)? {
            let file = entry?.path();
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let from = follow(&folder, &name);
            if file.is_dir() && !NOT_SOURCE.contains(&&*name) {
                pending.push((file, from));
            } else if name.ends_with(".ts") {
                for path in relative_imports(&fs::read_to_string(&file)?) {
                    imports.push(Import { file: file.clone(), from: from.clone(), to: follow(&folder, path) });
                }
            }
        }
    }
    Ok(imports)
}

/// Prettier leaves an import only these forms.
fn relative_imports(source: &str) -> impl Iterator<Item = &str> {
    let starts = ["from \".", "import \".", "import(\"."].into_iter().flat_map(|form| source.match_indices(form));
    starts.flat_map(|(at, _)| source[at..].split('"').nth(1))
}

fn follow(folder: &Name, path: &str) -> Name {
    let mut reached = folder.clone();
    for step in path.split('/') {
        match step {
            "." => {}
            ".." => _ = reached.pop(),
            _ => reached.push(step.strip_suffix(".js").map_or(step.into(), |stem| format!("{stem}.ts"))),
        }
    }
    reached
}
