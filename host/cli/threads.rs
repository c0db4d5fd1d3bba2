//! Running a program in each thread of a job, as `run` and `test` do.

use anyhow::{Result, bail};
use sandtree::{Ending, Error, Escaped, Job, JoinHandle, Program, ThreadBuilder};

/// Starts `program` once, or once in each of `count` threads. `adjust` is called before each.
///
/// All threads join the job before any starts, so that none finds it idle and renews its descriptors.
pub fn start(
    builder: &mut ThreadBuilder,
    program: &Program,
    count: Option<u32>,
    mut adjust: impl FnMut(&mut ThreadBuilder),
) -> Result<Vec<JoinHandle>> {
    let mut threads = Vec::new();
    for number in 0..count.unwrap_or(1) {
        adjust(builder);
        if count.is_some() {
            builder.env("SANDTREE_THREAD", number.to_string());
        }
        threads.push(builder.build()?);
    }
    Ok(threads.into_iter().map(|thread| thread.spawn(program)).collect::<Result<_, _>>()?)
}

/// Waits for a thread. The error is why its program could not run.
pub fn join(thread: JoinHandle) -> Result<Ending> {
    explain(thread.join())
}

/// Puts a program's failure to start in the command's terms.
pub fn explain(ending: sandtree::Result<Ending>) -> Result<Ending> {
    // wasmtime tells only in words that a memory or a table was refused.
    let lacks_memory =
        |reason: &str| ["memory", "table"].iter().any(|it| reason.contains(&format!("exceeds {it} limits")));
    match ending {
        Err(Error::Program { name, reason, .. }) if lacks_memory(&reason) => {
            let (name, reason) = (Escaped(name.as_bytes()), Escaped(reason.as_bytes()));
            bail!("cannot run {name}: it needs more memory to start than --max-memory allows: {reason}")
        }
        ending => Ok(ending?),
    }
}

/// The ending that stands for the job: the first that is no success.
pub fn overall(endings: &[Ending]) -> Ending {
    endings.iter().find(|ending| !ending.is_success()).cloned().unwrap_or(Ending::Exited(0))
}

/// What is said of a thread whose time ran out.
pub fn timed_out(job: &Job) -> String {
    let timeout = humantime::format_duration(job.limits().timeout.unwrap_or_default());
    format!("timed out after {timeout} (see --timeout)")
}
