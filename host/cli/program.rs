//! Reading a program, as a binary or as text.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use sandtree::{Escaped, Program};
use wat::Detect;

/// Compiles the program at `path`, to run as a command or else to call the function `invoke`.
pub fn load(path: &Path, invoke: Option<&str>) -> Result<Program> {
    let (name, binary) = (path.to_string_lossy(), read(path)?);
    Ok(match invoke {
        Some(function) => Program::invoking(name, binary, function)?,
        None => Program::from_bytes(name, binary)?,
    })
}

/// Gives the binary form. What is neither form is left for the library to refuse.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let cannot_read = || format!("cannot read {}", Escaped(path.as_os_str().as_encoded_bytes()));
    let bytes = std::fs::read(path).with_context(cannot_read)?;
    if Detect::from_bytes(&bytes) != Detect::WasmText {
        return Ok(bytes);
    }
    let binary = wat::Parser::new().parse_bytes(Some(path), &bytes);
    binary.map(Vec::from).map_err(|error| anyhow!(in_one_line(&error))).with_context(cannot_read)
}

/// The cause and its place, without the excerpt that follows them.
fn in_one_line(error: &wat::Error) -> String {
    let text = error.to_string();
    let head = text.split("\n      |\n").next().unwrap_or_default();
    Escaped(head.replace("\n     --> ", ", at ").as_bytes()).to_string()
}
