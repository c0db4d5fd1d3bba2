//! `wasi:filesystem` 0.3, over the descriptors of 0.2.

mod listing;
mod outcome;
mod streams;

sandtree_shared::convert!(ErrorCode::Other(Some("EAGAIN".into())));

mod wasi {
    pub use wasmtime_wasi::p3::bindings::clocks::system_clock::Instant as Datetime;
    pub use wasmtime_wasi::p3::bindings::filesystem::types::*;
}

use std::ops::Deref;
use std::sync::Arc;

use wasmtime::StoreContextMut;
use wasmtime::component::{Accessor, Linker, LinkerInstance, Resource, StreamReader};
use wasmtime_wasi::WasiView;

use self::wasi::{Advice, DescriptorFlags, NewTimestamp, OpenFlags, PathFlags};
use crate::preview2::filesystem::{Descriptor, add_preopens, add_resource, common_methods};
use crate::thread::{Failure, Thread, Waiting};
use crate::wit::{Caller, Errno, FileType, Position, embedder_types, types};

/// Exactly wasmtime-wasi's version: under another, its own definitions would stay in force.
const TYPES: &str = "wasi:filesystem/types@0.3.0";
const PREOPENS: &str = "wasi:filesystem/preopens@0.3.0";

struct Opened {
    descriptor: Arc<Descriptor>,
    /// Whether it reports `mutate-directory`. A directory can be changed either way.
    mutates: bool,
}

impl Deref for Opened {
    type Target = Descriptor;

    fn deref(&self) -> &Descriptor {
        &self.descriptor
    }
}

type Handle = Resource<Opened>;

type Answer<T> = Result<T, wasi::ErrorCode>;

fn answer<T>(result: Result<T, Errno>) -> Answer<T> {
    result.map_err(convert::error_code)
}

pub fn add_to_linker<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
) -> wasmtime::Result<()> {
    add_preopens(&mut linker.instance(PREOPENS)?, thread, |descriptor| Opened { descriptor, mutates: true })?;
    let mut instance = linker.instance(TYPES)?;
    add_resource::<T, Opened>(&mut instance, "descriptor")?;
    add_immediate_methods(&mut instance)?;
    add_streams(&mut instance)?;
    instance.func_wrap_concurrent("[method]descriptor.open-at", |accessor, params| Box::pin(open_at(accessor, params)))
}

/// These are `async` in the WIT, but never wait.
fn add_immediate_methods<T: WasiView + 'static>(instance: &mut LinkerInstance<T>) -> wasmtime::Result<()> {
    macro_rules! methods {
        (|$table:ident, $this:ident| $($name:literal($($param:ident: $type:ty),*) => $answer:expr;)*) => {$(
            instance.func_wrap_concurrent(
                concat!("[method]descriptor.", $name),
                |accessor: &Accessor<T>, (handle, $($param,)*): (Handle, $($type,)*)| {
                    Box::pin(std::future::ready(accessor.with(|mut store| {
                        let $table = store.data_mut().ctx().table;
                        let $this = $table.get(&handle)?;
                        Ok(($answer,))
                    })))
                },
            )?;
        )*};
    }

    common_methods!(methods, Caller::Wasi3);
    methods! { |table, this|
        "advise"(_offset: u64, _length: u64, _advice: Advice) => answer(this.describe().and_then(|status| {
            if status.file_type == FileType::Directory { Err(Errno::Ebadf) } else { convert::advise(status.file_type) }
        }));
        "get-flags"() => answer(this.describe().map(|status| {
            let flags = convert::descriptor_flags(status.file_type, status.how);
            if this.mutates { flags } else { flags & !DescriptorFlags::MUTATE_DIRECTORY }
        }));
    }
    Ok(())
}

fn add_streams<T: WasiView + 'static>(instance: &mut LinkerInstance<T>) -> wasmtime::Result<()> {
    macro_rules! methods {
        (|$store:ident, $this:ident| $($name:literal($($param:ident: $type:ty),*) => $answer:expr;)*) => {$(
            instance.func_wrap(
                concat!("[method]descriptor.", $name),
                |mut $store: StoreContextMut<T>, (handle, $($param,)*): (Handle, $($type,)*)| {
                    let $this = &$store.data_mut().ctx().table.get(&handle)?.descriptor.clone();
                    Ok(($answer?,))
                },
            )?;
        )*};
    }

    methods! { |store, this|
        "read-via-stream"(offset: u64) => streams::read(store, this, offset);
        "write-via-stream"(data: StreamReader<u8>, offset: u64) => streams::write(store, this, data, Position::At(offset));
        "append-via-stream"(data: StreamReader<u8>) => streams::write(store, this, data, Position::End);
        "read-directory"() => listing::read(store, this);
    }
    Ok(())
}

async fn open_at<T: WasiView + 'static>(
    accessor: &Accessor<T>,
    (dir, lookup, path, open, mut access): (Handle, PathFlags, String, OpenFlags, DescriptorFlags),
) -> wasmtime::Result<(Answer<Handle>,)> {
    // The WIT leaves these two open, and WASI's test suite settles them.
    if !access.intersects(DescriptorFlags::READ | DescriptorFlags::WRITE) {
        access |= DescriptorFlags::READ;
    }
    if open.contains(OpenFlags::CREATE) {
        access |= DescriptorFlags::WRITE;
    }
    let dir = accessor.with(|mut store| store.data_mut().ctx().table.get(&dir).map(|dir| dir.descriptor.clone()))?;
    let opened = dir.open_at(Waiting::Yields, Caller::Wasi3, &path, convert::open_flags(lookup, open, access)).await;
    let mutates = access.contains(DescriptorFlags::MUTATE_DIRECTORY);
    let keep =
        |descriptor| accessor.with(|mut store| store.data_mut().ctx().table.push(Opened { descriptor, mutates }));
    Ok((match Failure::split(opened)? {
        Ok(descriptor) => Ok(keep(Arc::new(descriptor))?),
        Err(errno) => Err(convert::error_code(errno)),
    },))
}
