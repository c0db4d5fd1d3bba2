//! The lint that keeps the layout showing the architecture: imports point one way, no crate compiles
//! another's files, and platform calls stay in one module.

mod rust;
#[cfg(test)]
mod tests;
mod typescript;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::cmd;

use crate::workspace::Workspace;

/// The crates whose platform calls must be in their module `os`.
const PORTABLE: [&str; 2] = ["host/src/lib.rs", "host/cli/main.rs"];

/// A module, or an item, as the names that lead to it.
type Name = Vec<String>;

struct Import {
    file: PathBuf,
    from: Name,
    to: Name,
}

pub fn check(workspace: &Workspace) -> Result<()> {
    let (sh, root) = (&workspace.shell, &workspace.root);
    let metadata = cmd!(sh, "cargo metadata --format-version 1 --no-deps").quiet().read()?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let targets = metadata["packages"].as_array().into_iter().flatten().flat_map(|it| it["targets"].as_array());

    let mut problems = cycles(&typescript::imports(&root.join("js"))?);
    for file in targets.flatten().flat_map(|target| target["src_path"].as_str()).map(Path::new) {
        problems.extend(rust::problems(file, PORTABLE.iter().any(|portable| file.ends_with(portable)))?);
    }
    let report = problems.join("\n").replace(&format!("{}/", root.display()), "");
    ensure!(problems.is_empty(), "the layout breaks the rules of CONTRIBUTING.md:\n{report}");
    Ok(())
}

/// Describes each import that is part of a cycle. An import counts as one between the two siblings that
/// hold its ends, so folders too must point one way, while a module and its own children are free.
fn cycles(imports: &[Import]) -> Vec<String> {
    let mut edges = BTreeMap::new();
    for import @ Import { from, to, .. } in imports {
        if let Some(depth) = from.iter().zip(to).position(|(one, other)| one != other) {
            edges.entry((&from[..=depth], &to[..=depth])).or_insert(import);
        }
    }
    let leads_back = |from: &[String], to: &[String]| {
        let (mut pending, mut reached) = (vec![to], BTreeSet::new());
        while let Some(module) = pending.pop() {
            pending.extend(edges.keys().filter(|edge| edge.0 == module && reached.insert(edge.1)).map(|edge| edge.1));
        }
        reached.contains(from)
    };
    let describe = |(&(from, to), import): (&(&[String], &[String]), &&Import)| {
        let (file, imported) = (import.file.display(), import.to.join("/"));
        leads_back(from, to)
            .then(|| format!("{file}: imports {imported}, but {} leads back to {}", to.join("/"), from.join("/")))
    };
    edges.iter().filter_map(describe).collect()
}
