//! `wasi:filesystem`, served by a thread's job. The types are wasmtime-wasi's, and the resources lie
//! in its table, so that its `wasi:io` works on these streams as on its own.

mod backlog;
mod descriptor;
mod methods;
mod streams;

sandtree_shared::convert!();
sandtree_shared::listing!();

use std::sync::Arc;

use wasmtime::StoreContextMut;
use wasmtime::component::{Linker, LinkerInstance, Resource, ResourceType};
use wasmtime_wasi::WasiView;
use wasmtime_wasi::p2::IoError;
use wasmtime_wasi::p2::bindings::filesystem::types as wasi;

use self::descriptor::Preopens;
pub use self::descriptor::{Descriptor, EntryStream};
pub(crate) use self::methods::common_methods;
pub use self::streams::Stream;
use self::wasi::{Advice, DescriptorFlags, NewTimestamp, OpenFlags, PathFlags};
use crate::thread::{Failure, Thread, Waiting, complete};
use crate::wit::{Caller, Errno, embedder_types, packed, types};

/// Exactly wasmtime-wasi's version: under another, its own definitions would stay in force.
const TYPES: &str = "wasi:filesystem/types@0.2.12";
const PREOPENS: &str = "wasi:filesystem/preopens@0.2.12";

/// Streams share their descriptor, and so outlive the program's handle to it.
type Handle = Resource<Arc<Descriptor>>;

type Answer<T> = Result<T, wasi::ErrorCode>;

pub fn add_to_linker<T: WasiView + 'static>(
    linker: &mut Linker<T>,
    thread: fn(&mut T) -> &mut Thread,
    waiting: Waiting,
) -> wasmtime::Result<()> {
    add_preopens(&mut linker.instance(PREOPENS)?, thread, |descriptor| descriptor)?;
    let mut instance = linker.instance(TYPES)?;
    add_resource::<T, Arc<Descriptor>>(&mut instance, "descriptor")?;
    add_resource::<T, EntryStream>(&mut instance, "directory-entry-stream")?;
    add_immediate_methods(&mut instance)?;
    match waiting {
        Waiting::Blocks => instance.func_wrap(OPEN_AT, move |store, params| complete(open_at(store, waiting, params))),
        Waiting::Yields => {
            instance.func_wrap_async(OPEN_AT, move |store, params| Box::new(open_at(store, waiting, params)))
        }
    }?;
    instance.func_wrap(
        "[method]directory-entry-stream.read-directory-entry",
        |mut store: StoreContextMut<T>, (entries,): (Resource<EntryStream>,)| {
            let entry = store.data_mut().ctx().table.get_mut(&entries)?.next();
            Ok((answer(entry.and_then(|entry| entry.map(convert::directory_entry).transpose())),))
        },
    )?;
    instance.func_wrap("filesystem-error-code", |mut store: StoreContextMut<T>, (error,): (Resource<IoError>,)| {
        Ok((store.data_mut().ctx().table.get(&error)?.downcast_ref::<Errno>().copied().map(convert::error_code),))
    })
}

/// `resource` makes the version's own of a descriptor.
pub fn add_preopens<T: WasiView + 'static, R: Send + Sync + 'static>(
    instance: &mut LinkerInstance<T>,
    thread: fn(&mut T) -> &mut Thread,
    resource: fn(Arc<Descriptor>) -> R,
) -> wasmtime::Result<()> {
    instance.func_wrap("get-directories", move |mut store: StoreContextMut<T>, (): ()| {
        let thread = thread(store.data_mut());
        if thread.preopens.is_none() {
            thread.preopens = Some(Arc::new(Descriptor::preopens(&thread.context)?));
        }
        let preopens = thread.preopens.as_ref().and_then(|held| held.downcast_ref::<Preopens>()).cloned();
        let push = |(directory, name)| Ok((store.data_mut().ctx().table.push(resource(directory))?, name));
        Ok((preopens.into_iter().flatten().map(push).collect::<wasmtime::Result<Vec<(Resource<R>, String)>>>()?,))
    })
}

pub fn add_resource<T: WasiView + 'static, R: Send + 'static>(
    instance: &mut LinkerInstance<T>,
    name: &str,
) -> wasmtime::Result<()> {
    instance.resource(name, ResourceType::host::<R>(), |mut store, number| {
        Ok(store.data_mut().ctx().table.delete(Resource::<R>::new_own(number)).map(drop)?)
    })
}

/// Every method of a descriptor but `open-at`, which can wait.
fn add_immediate_methods<T: WasiView + 'static>(instance: &mut LinkerInstance<T>) -> wasmtime::Result<()> {
    macro_rules! methods {
        (|$table:ident, $this:ident| $($name:literal($($param:ident: $type:ty),*) => $answer:expr;)*) => {$(
            instance.func_wrap(
                concat!("[method]descriptor.", $name),
                |mut store: StoreContextMut<T>, (handle, $($param,)*): (Handle, $($type,)*)| {
                    let $table = store.data_mut().ctx().table;
                    let $this = $table.get(&handle)?;
                    Ok(($answer,))
                },
            )?;
        )*};
    }
    /// Puts a new resource in the table.
    macro_rules! keep {
        ($table:ident, $made:expr) => {
            answer($made.map(|made| $table.push(made)).map_or_else(|errno| Ok(Err(errno)), |kept| kept.map(Ok))?)
        };
    }

    common_methods!(methods, Caller::Wasi);
    methods! { |table, this|
        "read-via-stream"(offset: u64) => keep!(table, streams::input(this, offset));
        "write-via-stream"(offset: u64) => keep!(table, streams::output(this, Some(offset)));
        "append-via-stream"() => keep!(table, streams::output(this, None));
        "read-directory"() => keep!(table, this.read_directory());
        "advise"(_offset: u64, _length: u64, _advice: Advice) => answer(this.describe().and_then(|status| convert::advise(status.file_type)));
        "get-flags"() => answer(this.describe().map(|status| convert::descriptor_flags(status.file_type, status.how)));
        "read"(length: u64, offset: u64) => answer(this.read_at(offset, length));
        "write"(data: Vec<u8>, offset: u64) => answer(this.write_at(offset, &data));
    }
    Ok(())
}

fn answer<T>(result: Result<T, Errno>) -> Answer<T> {
    result.map_err(convert::error_code)
}

const OPEN_AT: &str = "[method]descriptor.open-at";

async fn open_at<T: WasiView + 'static>(
    mut store: StoreContextMut<'_, T>,
    waiting: Waiting,
    (dir, lookup, path, open, access): (Handle, PathFlags, String, OpenFlags, DescriptorFlags),
) -> wasmtime::Result<(Answer<Handle>,)> {
    let table = store.data_mut().ctx().table;
    let dir = table.get(&dir)?.clone();
    Ok((
        match Failure::split(
            dir.open_at(waiting, Caller::Wasi, &path, convert::open_flags(lookup, open, access)).await,
        )? {
            Ok(opened) => Ok(table.push(Arc::new(opened))?),
            Err(errno) => Err(convert::error_code(errno)),
        },
    ))
}
