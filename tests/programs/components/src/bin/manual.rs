//! The Rust program of `docs/sdk.md`.

use test_components::calls;
use test_components::types::{Errno, PathconfName};

fn main() -> Result<(), Errno> {
    calls::symlink(b"/QDLS", b"/home/link")?;
    assert_eq!(calls::readlink(b"/home/link", 64)?.bytes, b"/QDLS");
    assert_eq!(calls::lstat(b"/home/link")?.size, 5);

    let directory = calls::opendir(b"/QDLS")?;
    assert_eq!(calls::fpathconf(directory, PathconfName::NameMax)?, 12);
    while let Some(entry) = calls::readdir(directory)? {
        println!("{}", calls::decode(&entry.name, Some(entry.ccsid))?);
    }

    let (reading_end, writing_end) = calls::pipe()?;
    calls::write(writing_end, b"hello")?;
    assert_eq!(calls::readv(reading_end, &[2, 8])?, [&b"he"[..], b"llo"]);
    Ok(())
}
