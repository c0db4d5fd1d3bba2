//! A plugin host: three plugins run at once over one image, each with a writable view of its own.
//! One fills its share of the disk and never ends. It is stopped, and the others do not notice.
//!
//! Run it with `cargo run --release --example plugin-host`.

use std::error::Error;
use std::io::{self, Write};
use std::time::Duration;

use sandtree::{Job, Program};

const PLUGINS: [(&str, &str); 3] = [
    ("hog", include_str!("plugins/hog.wat")),
    ("shout", include_str!("plugins/shout.wat")),
    ("tidy", include_str!("plugins/tidy.wat")),
];

fn main() -> Result<(), Box<dyn Error>> {
    host(&mut io::stdout())
}

/// Runs the plugins, and tells `out` what became of each.
pub fn host(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    // `Image::open("files.tar.gz")` or `Image::directory("files")` would serve as well.
    let files = Job::builder().build()?;
    files.fs().create_dir("/shared")?;
    files.fs().write("/shared/notes.txt", "be kind")?;
    let image = files.snapshot()?;

    let mut sandbox = Job::builder();
    sandbox.image(&image, "/").max_bytes(64 << 10).max_memory(16 << 20).timeout(Duration::from_secs(2));

    let mut running = Vec::new();
    for (name, source) in PLUGINS {
        let (job, program) = (sandbox.build()?, Program::from_bytes(name, wat::parse_str(source)?)?);
        running.push((name, job.thread().spawn(&program)?, job));
    }

    for (name, thread, job) in running {
        writeln!(out, "{name} {}", thread.join()?)?;
        writeln!(out, "  holds {} KiB", job.usage()?.bytes.div_ceil(1024))?;
        for change in job.changes()? {
            writeln!(out, "  {change}")?;
        }
        writeln!(out, "  sees {:?}", job.fs().read_to_string("/shared/notes.txt").ok())?;
    }
    Ok(())
}
