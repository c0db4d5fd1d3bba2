//! Makes the five calls, then reads a document in /QDLS with one thread, with two, and with one again.
//!
//! ```sh
//! sandtree run --profile ibm-i examples/five-calls.wasm
//! ```

mod bindings {
    wit_bindgen::generate!({ path: "../../wit", world: "program" });
}

use std::process::ExitCode;

use bindings::sandtree::fs::types::{Errno, Fd, OpenFlags, PathconfName, Whence};
use bindings::sandtree::fs::{calls, threads};

fn main() -> ExitCode {
    // A spawned thread is this program again, with the arguments that `spawn` was given.
    let result = match std::env::args().nth(1).and_then(|fd| fd.parse().ok()) {
        Some(pipe) => calls::readv(pipe, &[1]).map(drop),
        None => five_calls().and_then(meet_enotsafe),
    };
    result.map_or_else(
        |errno| {
            eprintln!("{}; this example needs --profile ibm-i", describe(errno));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// Returns the open document.
fn five_calls() -> Result<Fd, Errno> {
    let document = calls::open(b"/QDLS/MEMO.TXT", OpenFlags::READ | OpenFlags::WRITE | OpenFlags::CREATE, 0o644)?;
    calls::write(document, b"Hello, IBM i")?;
    calls::symlink(b"/QDLS/MEMO.TXT", b"/home/memo")?;

    println!("readlink  /home/memo      {}", text(&calls::readlink(b"/home/memo", 64)?.bytes));

    let link = calls::lstat(b"/home/memo")?;
    println!("lstat     /home/memo      {} bytes, mode {:04o}", link.size, link.mode);

    let root = calls::opendir(b"/")?;
    let mut names = Vec::new();
    while let Some(entry) = calls::readdir(root)? {
        names.push(text(&entry.name));
    }
    calls::close(root)?;
    println!("readdir   /               {}", names.join(" "));

    let [name_max, safe] =
        [PathconfName::NameMax, PathconfName::ThreadSafe].map(|name| calls::pathconf(b"/QDLS", name));
    println!("pathconf  /QDLS           NAME_MAX {}, THREAD_SAFE {}", name_max?, safe?);

    calls::lseek(document, 0, Whence::Start)?;
    println!("readv     /QDLS/MEMO.TXT  {}\n", read(document));
    Ok(document)
}

fn meet_enotsafe(document: Fd) -> Result<(), Errno> {
    calls::lseek(document, 0, Whence::Start)?;
    println!("one thread      {}", read(document));

    calls::lseek(document, 0, Whence::Start)?;
    let (reading_end, writing_end) = calls::pipe()?;
    // The second thread lives until the pipe is closed.
    let second = threads::spawn(&[reading_end.to_string()])?;
    println!("two threads     {}", read(document));

    calls::close(writing_end)?;
    threads::join(second)?;
    println!("after the join  {}", read(document));
    Ok(())
}

/// Reads into two buffers.
fn read(fd: Fd) -> String {
    let buffers = calls::readv(fd, &[7, 16]);
    buffers
        .map_or_else(describe, |buffers| format!("{:?}", buffers.iter().map(|buffer| text(buffer)).collect::<Vec<_>>()))
}

fn describe(errno: Errno) -> String {
    let explanation = calls::explain("", errno);
    format!("{} ({}): {}", explanation.name, explanation.code, explanation.message)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
