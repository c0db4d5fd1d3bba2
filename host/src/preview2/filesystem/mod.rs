//! `wasi:filesystem`, served by a thread's job. The types are wasmtime-wasi's, and the resources lie
//! in its table, so that its `wasi:io` works on these streams as on its own.

mod backlog;
mod descriptor;
mod streams;

sandtree_shared::convert!();
sandtree_shared::listing!();

use std::sync::Arc;

use wasmtime::StoreContextMut;
use wasmtime::component::{Linker, LinkerInstance, Resource, ResourceType};
use wasmtime_wasi::WasiView;
use wasmtime_wasi::p2::IoError;
use wasmtime_wasi::p2::bindings::filesystem::types as wasi;

use self::descriptor::{Descriptor, EntryStream, Preopens};
use self::wasi::{Advice, DescriptorFlags, NewTimestamp, OpenFlags, PathFlags};
use crate::thread::{Failure, Thread, Waiting, complete};
use crate::wit::{Errno, embedder_types, packed, types};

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
    linker.instance(PREOPENS)?.func_wrap("get-directories", move |mut store: StoreContextMut<T>, (): ()| {
        let thread = thread(store.data_mut());
        if thread.preopens.is_none() {
            thread.preopens = Some(Arc::new(Descriptor::preopens(&thread.context)?));
        }
        let preopens = thread.preopens.as_ref().and_then(|held| held.downcast_ref::<Preopens>()).cloned();
        let push = |(directory, name)| Ok((store.data_mut().ctx().table.push(directory)?, name));
        Ok((preopens.into_iter().flatten().map(push).collect::<wasmtime::Result<Vec<(Handle, String)>>>()?,))
    })?;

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
            Ok((store.data_mut().ctx().table.get_mut(&entries)?.next().map_err(convert::error_code),))
        },
    )?;
    instance.func_wrap("filesystem-error-code", |mut store: StoreContextMut<T>, (error,): (Resource<IoError>,)| {
        Ok((store.data_mut().ctx().table.get(&error)?.downcast_ref::<Errno>().copied().map(convert::error_code),))
    })
}

fn add_resource<T: WasiView + 'static, R: Send + 'static>(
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

    methods! { |table, this|
        "read-via-stream"(offset: u64) => keep!(table, streams::input(this, offset));
        "write-via-stream"(offset: u64) => keep!(table, streams::output(this, Some(offset)));
        "append-via-stream"() => keep!(table, streams::output(this, None));
        "read-directory"() => keep!(table, this.read_directory());
        "advise"(_offset: u64, _length: u64, _advice: Advice) => answer(this.describe().and_then(|status| convert::advise(status.file_type)));
        "sync"() => answer(this.gate().sync(this.fd));
        "sync-data"() => answer(this.gate().sync(this.fd));
        "get-flags"() => answer(this.describe().map(|status| convert::descriptor_flags(status.file_type, status.how)));
        "get-type"() => answer(this.describe().map(|status| convert::descriptor_type(status.file_type)));
        "set-size"(size: u64) => answer(this.gate().ftruncate(this.fd, size));
        "set-times"(atime: NewTimestamp, mtime: NewTimestamp) => answer(this.set_times(atime, mtime));
        "read"(length: u64, offset: u64) => answer(this.read_at(offset, length));
        "write"(data: Vec<u8>, offset: u64) => answer(this.write_at(offset, &data));
        "stat"() => answer(this.stat().map(convert::descriptor_stat));
        "metadata-hash"() => answer(this.stat().map(convert::metadata_hash));
        "is-same-object"(other: Handle) => this.is_same_object(table.get(&other)?);
        "stat-at"(how: PathFlags, path: String) => answer(this.stat_at(how, &path).map(convert::descriptor_stat));
        "metadata-hash-at"(how: PathFlags, path: String) => answer(this.stat_at(how, &path).map(convert::metadata_hash));
        "set-times-at"(how: PathFlags, path: String, atime: NewTimestamp, mtime: NewTimestamp) => answer(this.set_times_at(how, &path, atime, mtime));
        "create-directory-at"(path: String) => answer(this.gate().mkdir(Some(this.fd), path.as_bytes(), None));
        "remove-directory-at"(path: String) => answer(this.gate().rmdir(Some(this.fd), path.as_bytes()));
        "unlink-file-at"(path: String) => answer(this.gate().unlink(Some(this.fd), path.as_bytes()));
        "readlink-at"(path: String) => answer(this.gate().link_target(Some(this.fd), path.as_bytes()).and_then(convert::text));
        "symlink-at"(target: String, path: String) => answer(this.gate().symlink(target.as_bytes(), Some(this.fd), path.as_bytes()));
        "link-at"(how: PathFlags, old: String, dir: Handle, new: String) =>
            answer(this.gate().link(Some(this.fd), old.as_bytes(), convert::follows(how), Some(table.get(&dir)?.fd), new.as_bytes()));
        "rename-at"(old: String, dir: Handle, new: String) =>
            answer(this.gate().rename(Some(this.fd), old.as_bytes(), Some(table.get(&dir)?.fd), new.as_bytes()));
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
    Ok((match Failure::split(dir.open_at(waiting, &path, convert::open_flags(lookup, open, access)).await)? {
        Ok(opened) => Ok(table.push(Arc::new(opened))?),
        Err(errno) => Err(convert::error_code(errno)),
    },))
}
