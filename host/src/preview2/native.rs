//! `sandtree:fs/calls` and `sandtree:fs/threads`, for a program. Most calls go straight to the
//! component; those that it answers with "wait" or "the host's stream" are finished here.

use wasmtime::StoreContextMut;
use wasmtime::component::Linker;

use crate::instance::{Memory, link_calls};
use crate::thread::{Context, Failure, Thread, Waiting, complete};
use crate::wit::{Caller, Fd, OpenFlags, Position, Request};

/// The most that one `readv` reads, as the WIT states.
const READV_MAX: u64 = 32 << 20;

type Path = Vec<u8>;

pub fn add_to_linker<T: Send + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    waiting: Waiting,
) -> wasmtime::Result<()> {
    macro_rules! may_wait {
        ($instance:ident; $($name:ident($($param:ident: $type:ty),*);)*) => {$(
            match waiting {
                Waiting::Blocks => $instance.func_wrap(stringify!($name), move |mut store: StoreContextMut<T>, ($($param,)*): ($($type,)*)| {
                    Ok((Failure::split(complete($name(&thread(store.data_mut()).context, waiting, $($param),*)))?,))
                }),
                Waiting::Yields => $instance.func_wrap_async(stringify!($name), move |mut store: StoreContextMut<T>, ($($param,)*): ($($type,)*)| {
                    Box::new(async move { Ok((Failure::split($name(&thread(store.data_mut()).context, waiting, $($param),*).await)?,)) })
                }),
            }?;
        )*};
    }

    let mut calls = linker.instance("sandtree:fs/calls@0.1.0")?;
    link_calls(&mut calls, move |data| thread(data).context.calls())?;
    may_wait! { calls;
        open(path: Path, how: OpenFlags, mode: u16);
        readv(fd: Fd, lengths: Vec<u32>);
        write(fd: Fd, data: Vec<u8>);
    }

    let mut threads = linker.instance("sandtree:fs/threads@0.1.0")?;
    threads
        .func_wrap("current", move |mut store: StoreContextMut<T>, (): ()| Ok((thread(store.data_mut()).number(),)))?;
    threads.func_wrap("spawn", move |mut store: StoreContextMut<T>, (args,): (Vec<String>,)| {
        Ok((thread(store.data_mut()).context.spawn(args.iter().map(String::as_str)),))
    })?;
    may_wait! { threads;
        join(number: u32);
    }
    Ok(())
}

async fn open(context: &Context, waiting: Waiting, path: Path, how: OpenFlags, mode: u16) -> Result<Fd, Failure> {
    context.open(waiting, Caller::Native, (None, &path), how, Some(mode)).await
}

async fn readv(context: &Context, waiting: Waiting, fd: Fd, lengths: Vec<u32>) -> Result<Vec<Vec<u8>>, Failure> {
    let request = Request { vectors: lengths.len() as u32, ..Request::plain(Position::Current) };
    // The host holds the bytes first, and only then finds that they do not fit the program's memory.
    let room = if context.is_launched() { context.job.limits().memory } else { READV_MAX };
    let total = lengths.iter().map(|&length| u64::from(length)).sum::<u64>().min(READV_MAX).min(room);
    let mut data = Vec::new();
    let count =
        context.transfer(waiting, Caller::Native, fd, request, Memory::Growing(&mut data, total as u32)).await?;
    let mut rest = data.get(..count as usize).unwrap_or_default();
    Ok(lengths
        .iter()
        .map(|&length| rest.split_off(..rest.len().min(length as usize)).unwrap_or_default().to_vec())
        .collect())
}

async fn write(context: &Context, waiting: Waiting, fd: Fd, data: Vec<u8>) -> Result<u32, Failure> {
    context.transfer(waiting, Caller::Native, fd, Request::plain(Position::Current), Memory::Data(&data)).await
}

async fn join(context: &Context, waiting: Waiting, number: u32) -> Result<i32, Failure> {
    context.join(waiting, number).await
}
