//! Compiled code, kept on disk. A cache that cannot be read or written only makes a start slower.
//!
//! wasmtime's own cache decompresses and copies each entry, which made a warm start 1.3 times as long
//! as its command's. These entries are mapped into memory as they lie. Each ends in its CRC-32, since
//! wasmtime runs damaged code without noticing.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;
use wasmtime::component::Component;
use wasmtime::{Engine, Module, Result};

use crate::os;

/// Beyond this, the entries that were used longest ago are removed.
const BYTES_MAX: u64 = 2 << 30;

const EXTENSION: &str = "cwasm";

#[expect(unsafe_code, reason = "loading machine code cannot be checked")]
pub fn module(engine: &Engine, wasm: &[u8]) -> Result<Module> {
    // SAFETY: see `cached`.
    let load = |path: &Path| unsafe { Module::deserialize_file(engine, path) };
    cached(engine, wasm, load, Module::from_binary, Module::serialize)
}

#[expect(unsafe_code, reason = "loading machine code cannot be checked")]
pub fn component(engine: &Engine, wasm: &[u8]) -> Result<Component> {
    // SAFETY: see `cached`.
    let load = |path: &Path| unsafe { Component::deserialize_file(engine, path) };
    cached(engine, wasm, load, Component::from_binary, Component::serialize)
}

/// The same code, for another engine with the same settings.
#[expect(unsafe_code, reason = "loading machine code cannot be checked")]
pub fn copy(module: &Module, engine: &Engine) -> Result<Module> {
    // SAFETY: the bytes come straight from `serialize`.
    unsafe { Module::deserialize(engine, module.serialize()?) }
}

/// The same for a component.
#[expect(unsafe_code, reason = "loading machine code cannot be checked")]
pub fn copy_component(component: &Component, engine: &Engine) -> Result<Component> {
    // SAFETY: the bytes come straight from `serialize`.
    unsafe { Component::deserialize(engine, component.serialize()?) }
}

/// `load` is given only a file that `serialize` wrote and that nothing changes: it is in a directory
/// that only this user can write, got its name by a rename after it had reached the disk, and is whole.
fn cached<T>(
    engine: &Engine,
    wasm: &[u8],
    load: impl FnOnce(&Path) -> Result<T>,
    compile: fn(&Engine, &[u8]) -> Result<T>,
    serialize: fn(&T) -> Result<Vec<u8>>,
) -> Result<T> {
    let Some(directory) = private_directory() else { return compile(engine, wasm) };
    let mut settings = DefaultHasher::new();
    engine.precompile_compatibility_hash().hash(&mut settings);
    let entry = directory.join(format!("{:x}-{:016x}.{EXTENSION}", Sha256::digest(wasm), settings.finish()));
    if is_whole(&entry).unwrap_or(false)
        && let Ok(loaded) = load(&entry)
    {
        return Ok(loaded);
    }
    let compiled = compile(engine, wasm)?;
    if let Ok(code) = serialize(&compiled) {
        _ = evict(&directory);
        _ = store(&directory, &entry, &code);
    }
    Ok(compiled)
}

fn is_whole(entry: &Path) -> io::Result<bool> {
    /// The CRC-32 of any bytes that end in their own.
    const RESIDUE: u32 = 0x2144_DF1C;
    let (mut file, mut crc, mut piece) = (File::open(entry)?, crc32fast::Hasher::new(), vec![0; 64 << 10]);
    loop {
        match file.read(&mut piece)? {
            0 => return Ok(crc.finalize() == RESIDUE),
            length => crc.update(&piece[..length]),
        }
    }
}

/// An empty `SANDTREE_CACHE_DIR` turns the cache off.
fn private_directory() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let parent = match std::env::var_os("SANDTREE_CACHE_DIR") {
        Some(_) => variable("SANDTREE_CACHE_DIR")?,
        None => variable("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")))?,
    };
    os::private_directory(&parent.join("sandtree"))
}

fn store(directory: &Path, entry: &Path, code: &[u8]) -> io::Result<()> {
    let mut file = NamedTempFile::with_suffix_in(format!(".{EXTENSION}"), directory)?;
    file.write_all(code)?;
    file.write_all(&crc32fast::hash(code).to_le_bytes())?;
    File::sync_data(file.as_file())?;
    file.persist(entry)?;
    Ok(())
}

fn evict(directory: &Path) -> io::Result<()> {
    let paths = fs::read_dir(directory)?.flatten().map(|entry| entry.path());
    let own = paths.filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION));
    let mut entries: Vec<_> = own.filter_map(|path| Some((fs::metadata(&path).ok()?, path))).collect();
    entries.sort_by_key(|(metadata, _)| std::cmp::Reverse(metadata.accessed().ok()));
    let mut total = 0;
    for (metadata, path) in entries {
        total += metadata.len();
        if total > BYTES_MAX {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}
