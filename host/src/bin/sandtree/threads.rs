//! Starting a program in each thread of a job, as `run` and `test` do.

use anyhow::Result;
use sandtree::{Ending, JoinHandle, Program, ThreadBuilder};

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

/// The ending that stands for the job: the first that is no success.
pub fn overall(endings: Vec<Ending>) -> Ending {
    endings.into_iter().find(|ending| !ending.is_success()).unwrap_or(Ending::Exited(0))
}
