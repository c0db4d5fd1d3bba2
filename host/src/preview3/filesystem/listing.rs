//! A directory's entries, as a stream.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use wasmtime::component::{Destination, StreamProducer, StreamReader, StreamResult, VecBuffer};
use wasmtime::{Result, StoreContextMut};

use super::convert;
use super::outcome::{Future, Outcome};
use super::wasi::DirectoryEntry;
use crate::preview2::filesystem::{Descriptor, EntryStream};
use crate::wit::Errno;

/// The most entries that one read gives.
const ENTRIES_MAX: usize = 1024;

pub fn read<T>(
    mut store: StoreContextMut<T>,
    directory: &Arc<Descriptor>,
) -> Result<(StreamReader<DirectoryEntry>, Future)> {
    let (mut outcome, future) = Outcome::new(&mut store)?;
    let stream = match directory.read_directory() {
        Ok(entries) => StreamReader::new(store, Listing { entries, outcome, ending: Ok(()) }),
        Err(errno) => {
            outcome.end(Err(errno));
            StreamReader::new(store, std::iter::empty())
        }
    };
    Ok((stream?, future))
}

struct Listing {
    entries: EntryStream,
    outcome: Outcome,
    /// A name that cannot be given is told of at the end, so that it does not hide those after it.
    ending: Result<(), Errno>,
}

impl<T> StreamProducer<T> for Listing {
    type Item = DirectoryEntry;
    type Buffer = VecBuffer<DirectoryEntry>;

    fn poll_produce<'a>(
        self: Pin<&mut Self>,
        _: &mut Context,
        store: StoreContextMut<'a, T>,
        mut destination: Destination<'a, Self::Item, Self::Buffer>,
        _cancelled: bool,
    ) -> Poll<Result<StreamResult>> {
        let (Self { entries, outcome, ending }, mut found) = (self.get_mut(), Vec::new());
        let wanted = destination.remaining(store).map_or(ENTRIES_MAX, |room| room.min(ENTRIES_MAX));
        let result = loop {
            if found.len() == wanted {
                break StreamResult::Completed;
            }
            match entries.next().map(|entry| entry.map(convert::directory_entry)) {
                Ok(Some(Ok(entry))) => found.push(entry),
                Ok(Some(Err(errno))) => *ending = Err(errno),
                Ok(None) => break outcome.end(*ending),
                Err(errno) => break outcome.end(Err(errno)),
            }
        };
        destination.set_buffer(found.into());
        Poll::Ready(Ok(result))
    }
}
