//! Writes the guest's table of code pages.

use std::fmt::Write;

use anyhow::{Result, ensure};
use xshell::cmd;

use crate::workspace::Workspace;

/// The guest takes the first as its default.
const EBCDIC: [u16; 21] =
    [37, 273, 277, 278, 280, 284, 285, 297, 500, 871, 1047, 1140, 1141, 1142, 1143, 1144, 1145, 1146, 1147, 1148, 1149];

pub fn write(workspace: &Workspace) -> Result<()> {
    let pages = EBCDIC.map(|ccsid| (ccsid, format!("IBM{ccsid:03}")));
    let mut source = String::from(
        "//! Written by `cargo xtask code-pages`, from `iconv`: the character of each byte, or 65533 for none.\n\n\
         pub static CODE_PAGES: &[(u16, [u16; 256])] = &[\n",
    );
    for (ccsid, name) in pages.into_iter().chain([(819, "ISO-8859-1".into()), (1252, "CP1252".into())]) {
        let characters = (0..=u8::MAX).map(|byte| character(workspace, &name, byte)).collect::<Result<Vec<_>>>()?;
        ensure!(characters.contains(&u16::from(b'A')), "this iconv does not know {name}");
        writeln!(source, "    ({ccsid}, [")?;
        for row in characters.chunks(32) {
            writeln!(source, "        {}", row.iter().map(|character| format!("{character},")).collect::<String>())?;
        }
        writeln!(source, "    ]),")?;
    }
    Ok(workspace.shell.write_file("guest/src/rules/code_pages.rs", source + "];\n")?)
}

fn character(workspace: &Workspace, page: &str, byte: u8) -> Result<u16> {
    let output = cmd!(workspace.shell, "iconv -f {page} -t UTF-16BE").stdin([byte]).ignore_status().output()?;
    Ok(output.stdout.try_into().map_or(0xFFFD, u16::from_be_bytes))
}
