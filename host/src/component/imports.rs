//! What the host provides to the component. Nothing here may trap, as that would end the job.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::SystemTime;

use wasmtime::StoreContextMut;
use wasmtime::component::{HasSelf, Linker, WasmList};

use crate::calls::Timestamp;
use crate::component::bindings::sandtree::fs::images;
use crate::component::sink::{ANSWER, ARCHIVE};
use crate::component::{ImageEntry, Node, pages};
use crate::error::errno_for;
use crate::image::ImageSource;
use crate::job::timestamp;
use crate::{Errno, TraceEvent};

pub type Tracer = Arc<dyn Fn(&TraceEvent) + Send + Sync>;

#[derive(Default)]
pub struct Imports {
    /// By the number that each was attached with.
    pub images: Vec<Arc<dyn ImageSource>>,
    pub tracer: Option<Tracer>,
    /// The thread that is making the present call.
    pub thread: u32,
    /// That call is `adapter.read`, so what it reads of an image goes straight to its sink.
    pub reading: bool,
}

type Context<'a> = StoreContextMut<'a, Imports>;

pub fn now() -> Timestamp {
    timestamp(SystemTime::now())
}

pub fn add_to_linker(linker: &mut Linker<Imports>) -> wasmtime::Result<()> {
    images::add_to_linker::<_, HasSelf<_>>(linker, |imports| imports)?;

    // Linked by hand, because generated bindings would copy each list into a `Vec` first.
    let mut platform = linker.instance("sandtree:fs/platform@0.1.0")?;
    platform.func_wrap("deliver", |store: Context, (bytes,): (WasmList<u8>,)| {
        ANSWER.with(|sink| sink.take(bytes.as_le_slice(&store)));
        Ok(())
    })?;
    platform.func_wrap("emit", |store: Context, (bytes,): (WasmList<u8>,)| {
        Ok((ARCHIVE.with(|sink| sink(bytes.as_le_slice(&store))),))
    })?;
    platform.func_wrap("prepare", |store: Context, (start, length): (WasmList<u8>, u32)| {
        pages::prepare(start.as_le_slice(&store), length as usize);
        Ok(())
    })?;
    platform.func_wrap("now", |_: Context, (): ()| Ok((now(),)))?;
    platform.func_wrap("trace", |store: Context, (event,): (super::TraceEvent,)| {
        let Imports { tracer, thread, .. } = store.data();
        if let Some(tracer) = tracer {
            _ = catch_unwind(AssertUnwindSafe(|| tracer(&TraceEvent::new(*thread, event))));
        }
        Ok(())
    })
}

impl Imports {
    /// An embedder's image may fail in any way, even by a panic, and the job goes on.
    fn ask<T>(&self, image: u32, question: impl FnOnce(&dyn ImageSource) -> io::Result<T>) -> Result<T, Errno> {
        let image = self.images.get(image as usize).ok_or(Errno::Eio)?;
        catch_unwind(AssertUnwindSafe(|| question(&**image)))
            .map_err(|_| Errno::Eio)?
            .map_err(|error| errno_for(&error))
    }
}

impl images::Host for Imports {
    fn lookup(&mut self, image: u32, directory: u64, name: Vec<u8>) -> Result<Option<Node>, Errno> {
        Ok(self.ask(image, |image| image.lookup(directory, &name))?.map(Node::from))
    }

    fn entries(&mut self, image: u32, directory: u64) -> Result<Vec<ImageEntry>, Errno> {
        let entries = self.ask(image, |image| image.entries(directory))?;
        Ok(entries.into_iter().map(|(name, node)| ImageEntry { name, node: node.into() }).collect())
    }

    fn read(&mut self, image: u32, file: u64, offset: u64, length: u32) -> Result<Vec<u8>, Errno> {
        let mut fill = |buffer: &mut [u8]| self.ask(image, |image| image.read_exact_at(file, offset, buffer));
        if self.reading {
            return ANSWER.with(|sink| sink.take_from(length as usize, &mut fill)).map(|()| Vec::new());
        }
        let mut bytes = vec![0; length as usize];
        fill(&mut bytes).map(|()| bytes)
    }

    fn next_data(&mut self, image: u32, file: u64, offset: u64) -> Result<Option<(u64, u64)>, Errno> {
        Ok(self.ask(image, |image| image.next_data(file, offset))?.map(|run| (run.start, run.end)))
    }
}
