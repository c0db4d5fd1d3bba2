//! The modules of one crate, and what each of them names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Expr, ExprLit, Item, Lit, UseTree};

use super::{Import, Name, cycles};

const PLATFORM: [&[&str]; 7] =
    [&["std", "os"], &["rustix"], &["libc"], &["nix"], &["cap_std"], &["cap_fs_ext"], &["cap_primitives"]];

#[derive(Default)]
struct Module {
    file: PathBuf,
    defined: BTreeSet<String>,
    /// What `use` has named, by its name here.
    aliases: BTreeMap<String, Name>,
    globs: Vec<Name>,
    /// Every path that is written in it.
    paths: BTreeSet<Name>,
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Name, Module>,
    problems: Vec<String>,
}

pub fn problems(root: &Path, is_portable: bool) -> Result<Vec<String>> {
    let mut it = Crate::default();
    it.read(Name::new(), root, &parse(root)?, root.parent().context("a file has a directory")?)?;
    let mut imports = Vec::new();
    for (from, Module { file, paths, .. }) in &it.modules {
        let defining = paths.iter().filter_map(|path| it.resolve(from, path, 0));
        imports.extend(defining.map(|to| Import { file: file.clone(), from: from.clone(), to }));

        let is_platform =
            |path: &&Name| PLATFORM.iter().any(|start| path.get(..start.len()).is_some_and(|it| it == *start));
        if let Some(path) = paths.iter().find(is_platform).filter(|_| is_portable && !from.starts_with(&["os".into()]))
        {
            it.problems.push(format!("{}: {} belongs in the module `os`", file.display(), path.join("::")));
        }
    }
    Ok([it.problems, cycles(&imports)].concat())
}

fn parse(file: &Path) -> Result<Vec<Item>> {
    let read = || anyhow::Ok(syn::parse_file(&fs::read_to_string(file)?)?.items);
    read().with_context(|| format!("cannot read {}", file.display()))
}

impl Crate {
    /// `directory` has the files of the module's children.
    fn read(&mut self, name: Name, file: &Path, items: &[Item], directory: &Path) -> Result<()> {
        let mut module = Module { file: file.into(), ..Module::default() };
        for item in items {
            let Item::Mod(child) = item else {
                module.defined.extend(name_of(item));
                module.visit_item(item);
                continue;
            };
            let (name, directory) =
                ([&name[..], &[child.ident.to_string()]].concat(), directory.join(child.ident.to_string()));
            if let Some(path) = child.attrs.iter().find(|attribute| attribute.path().is_ident("path")) {
                // An example is no library, so a test has no other way to call it.
                let value = &path.meta.require_name_value()?.value;
                if !matches!(value, Expr::Lit(ExprLit { lit: Lit::Str(it), .. }) if it.value().starts_with("../examples/"))
                {
                    self.problems.push(format!("{}: `mod {}` has a #[path]", file.display(), child.ident));
                }
            } else if let Some((_, items)) = &child.content {
                self.read(name, file, items, &directory)?;
            } else {
                let file =
                    Some(directory.with_extension("rs")).filter(|it| it.exists()).unwrap_or(directory.join("mod.rs"));
                self.read(name, &file, &parse(&file)?, &directory)?;
            }
        }
        self.modules.insert(name, module);
        Ok(())
    }

    /// The module that defines what `path` names in `from`, unless that is in another crate.
    fn resolve(&self, from: &Name, path: &[String], hops: usize) -> Option<Name> {
        // `use smallvec::smallvec` would lead to itself for ever.
        const HOPS_MAX: usize = 8;
        let mut at = from.clone();
        for (index, step) in path.iter().enumerate() {
            match step.as_str() {
                "crate" => at.clear(),
                "self" => {}
                "super" => _ = at.pop(),
                _ if self.modules.contains_key(&[&at[..], &path[index..=index]].concat()) => at.push(step.clone()),
                _ => {
                    let module = self.modules.get(&at).filter(|_| hops < HOPS_MAX)?;
                    let follow = |start: &Name, rest: &[String]| self.resolve(&at, &[start, rest].concat(), hops + 1);
                    let found = match module.aliases.get(step) {
                        Some(alias) => follow(alias, &path[index + 1..]),
                        None if module.defined.contains(step) => None,
                        None => (module.globs.iter().filter_map(|glob| follow(glob, &path[index..])))
                            .find(|found| self.modules[found].defined.contains(step)),
                    };
                    return found.or((index > 0).then_some(at));
                }
            }
        }
        Some(at)
    }
}

fn name_of(item: &Item) -> Option<String> {
    match item {
        Item::Const(syn::ItemConst { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
        | Item::Static(syn::ItemStatic { ident, .. })
        | Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Trait(syn::ItemTrait { ident, .. })
        | Item::Type(syn::ItemType { ident, .. }) => Some(ident.to_string()),
        _ => None,
    }
}

impl Module {
    fn add_use(&mut self, start: &[String], tree: &UseTree) {
        let longer = |step: &syn::Ident| [start, &[step.to_string()]].concat();
        let (path, alias) = match tree {
            UseTree::Path(it) => return self.add_use(&longer(&it.ident), &it.tree),
            UseTree::Group(it) => return it.items.iter().for_each(|tree| self.add_use(start, tree)),
            UseTree::Name(it) if it.ident == "self" => (start.to_vec(), start.last().cloned()),
            UseTree::Name(it) => (longer(&it.ident), Some(it.ident.to_string())),
            UseTree::Rename(it) => (longer(&it.ident), Some(it.rename.to_string())),
            UseTree::Glob(_) => (start.to_vec(), None),
        };
        match alias {
            Some(alias) => _ = self.aliases.insert(alias, path.clone()),
            None => self.globs.push(path.clone()),
        }
        self.paths.insert(path);
    }

    /// A macro's arguments have no syntax yet, so any names that `::` joins count as a path.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Name::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => colons += 1,
                TokenTree::Ident(step) => {
                    path.truncate(if std::mem::take(&mut colons) == 2 { path.len() } else { 0 });
                    path.push(step.to_string());
                    self.paths.extend((path.len() > 1).then(|| path.clone()));
                }
                other => {
                    path.clear();
                    if let TokenTree::Group(group) = other {
                        self.add_tokens(group.stream());
                    }
                }
            }
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.insert(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }
}
