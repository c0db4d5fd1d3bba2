//! A file's bytes, as streams. They go straight between the job and the program's buffer, so nothing is held
//! that a cancelled or dropped stream could lose, and a writer gets no further than its reader lets it.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use wasmtime::component::{Destination, Source, StreamConsumer, StreamProducer, StreamReader, StreamResult};
use wasmtime::{Result, StoreContextMut};

use super::convert::TRANSFER_MAX;
use super::outcome::{Future, Outcome};
use crate::instance::Memory;
use crate::preview2::filesystem::{Descriptor, Stream};
use crate::thread::{Failure, Retry};
use crate::wit::{Interest, Position};

/// How much is read at a time for another of the host's streams.
const PIECE: usize = 64 << 10;

pub fn read<T>(
    mut store: StoreContextMut<T>,
    file: &Arc<Descriptor>,
    offset: u64,
) -> Result<(StreamReader<u8>, Future)> {
    let (flow, future) = Flow::new(&mut store, file, Interest::Read, Position::At(offset))?;
    let stream = match flow {
        Some(flow) => StreamReader::new(store, flow),
        None => StreamReader::new(store, std::iter::empty()),
    };
    Ok((stream?, future))
}

pub fn write<T>(
    mut store: StoreContextMut<T>,
    file: &Arc<Descriptor>,
    mut data: StreamReader<u8>,
    position: Position,
) -> Result<Future> {
    let (flow, future) = Flow::new(&mut store, file, Interest::Write, position)?;
    match flow {
        Some(flow) => data.pipe(store, flow)?,
        None => data.close(store)?,
    }
    Ok(future)
}

struct Flow {
    stream: Stream,
    retry: Retry,
    outcome: Outcome,
}

impl Flow {
    /// None if the descriptor can have no such stream. The future then tells why.
    fn new<T>(
        store: &mut StoreContextMut<T>,
        file: &Arc<Descriptor>,
        direction: Interest,
        position: Position,
    ) -> Result<(Option<Self>, Future)> {
        let ((mut outcome, future), fd) = (Outcome::new(store)?, file.fd);
        let stream = Stream::new(file, direction, position).map_err(|errno| outcome.end(Err(errno))).ok();
        let retry = Retry::new(file.context.clone(), move |context| context.poll(fd, direction));
        Ok((stream.map(|stream| Self { stream, retry, outcome }), future))
    }

    /// Fills or empties a part of `buffer`, and gives its length. An empty one only waits for the stream to be ready.
    fn poll_transfer(
        &mut self,
        cx: &mut Context,
        mut buffer: Memory,
        cancelled: bool,
    ) -> Poll<Result<(usize, StreamResult)>> {
        let moved = if buffer.extent() == 0 {
            self.retry.poll_ready(cx).map_ok(|()| None)
        } else {
            self.retry.poll(cx, || self.stream.transfer_now(buffer.reborrow())).map_ok(Some)
        };
        Poll::Ready(Ok(match moved.map(Failure::split)? {
            Poll::Pending if cancelled => (0, StreamResult::Cancelled),
            Poll::Pending => return Poll::Pending,
            Poll::Ready(Ok(Some(0))) => (0, self.outcome.end(Ok(()))),
            Poll::Ready(Ok(count)) => (count.unwrap_or(0), StreamResult::Completed),
            Poll::Ready(Err(errno)) => (0, self.outcome.end(Err(errno))),
        }))
    }
}

impl<T> StreamProducer<T> for Flow {
    type Item = u8;
    type Buffer = Option<u8>;

    fn poll_produce<'a>(
        mut self: Pin<&mut Self>,
        cx: &mut Context,
        store: StoreContextMut<'a, T>,
        destination: Destination<'a, u8, Self::Buffer>,
        cancelled: bool,
    ) -> Poll<Result<StreamResult>> {
        let mut destination = destination.as_direct(store, PIECE);
        let room = destination.remaining().chunks_mut(TRANSFER_MAX as usize).next().unwrap_or_default();
        self.poll_transfer(cx, Memory::Whole(room), cancelled).map_ok(|(count, result)| {
            destination.mark_written(count);
            result
        })
    }
}

impl<T> StreamConsumer<T> for Flow {
    type Item = u8;

    fn poll_consume(
        mut self: Pin<&mut Self>,
        cx: &mut Context,
        store: StoreContextMut<T>,
        source: Source<u8>,
        cancelled: bool,
    ) -> Poll<Result<StreamResult>> {
        let mut source = source.as_direct(store);
        let data = source.remaining().chunks(TRANSFER_MAX as usize).next().unwrap_or_default();
        self.poll_transfer(cx, Memory::Data(data), cancelled).map_ok(|(count, result)| {
            source.mark_read(count);
            result
        })
    }
}
