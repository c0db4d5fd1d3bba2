//! A thread's standard streams, as wasmtime-wasi takes them.

use std::io::{self, ErrorKind, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{self, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use wasmtime_wasi::cli::{IsTerminal, StdinStream, StdoutStream};
use wasmtime_wasi::p2::{InputStream, OutputStream, Pollable, StreamError, StreamResult};
use wasmtime_wasi::{WasiCtxBuilder, async_trait};

use crate::thread::{Context, Failure, LINGER, Retry, Waiting, complete};
use crate::wit::{Errno, Interest, Position, Readiness, Request, StandardStream};

/// The most that one read gives, and that one write is told it may pass.
const TRANSFER_MAX: usize = 1 << 20;

pub fn connect(wasi: &mut WasiCtxBuilder, context: &Arc<Context>) {
    let stream = |which| Stream { context: context.clone(), which };
    wasi.stdin(stream(StandardStream::Input));
    wasi.stdout(stream(StandardStream::Output)).stderr(stream(StandardStream::Error));
}

#[derive(Clone)]
struct Stream {
    context: Arc<Context>,
    which: StandardStream,
}

impl Stream {
    fn interest(&self) -> Interest {
        if self.which == StandardStream::Input { Interest::Read } else { Interest::Write }
    }

    fn poll(&self, patience: Duration) -> Readiness {
        self.context.settings.poll_stream(self.which, self.interest(), patience)
    }

    /// Blocks until `transfer` does not give EAGAIN. The program's runtime has nothing else to do meanwhile.
    fn insist<T>(&self, mut transfer: impl FnMut() -> Result<T, Errno>) -> StreamResult<T> {
        let attempt = || loop {
            match transfer() {
                Err(Errno::Eagain) if self.poll(LINGER) == Readiness::Waiting => return Ok(None),
                Err(Errno::Eagain) if self.context.require_time().is_err() => return Ok(None),
                Err(Errno::Eagain) => {}
                done => return done.map(Some),
            }
        };
        complete(self.context.wait_for(Waiting::Blocks, attempt)).map_err(stream_error)
    }

    fn receive(&self, size: usize) -> Result<Vec<u8>, Errno> {
        let mut data = vec![0; size.min(TRANSFER_MAX)];
        let count = self.context.settings.read_stream(self.which, Request::plain(Position::Current), &mut data)?;
        data.truncate(count);
        if count == 0 && size > 0 { Err(Errno::Epipe) } else { Ok(data) }
    }
}

/// EPIPE stands for the end of the stream, in either direction.
fn stream_error(failure: Failure) -> StreamError {
    if matches!(failure, Failure::Errno(Errno::Epipe)) { StreamError::Closed } else { failure.into() }
}

impl IsTerminal for Stream {
    fn is_terminal(&self) -> bool {
        self.context.settings.host_stream(self.which).is_some_and(|stream| stream.terminal)
    }
}

impl StdinStream for Stream {
    fn p2_stream(&self) -> Box<dyn InputStream> {
        Box::new(self.clone())
    }

    fn async_stream(&self) -> Box<dyn AsyncRead + Send + Sync> {
        Box::new(Polled::new(self))
    }
}

impl StdoutStream for Stream {
    fn p2_stream(&self) -> Box<dyn OutputStream> {
        Box::new(self.clone())
    }

    fn async_stream(&self) -> Box<dyn AsyncWrite + Send + Sync> {
        Box::new(Polled::new(self))
    }
}

#[async_trait]
impl Pollable for Stream {
    async fn ready(&mut self) {
        let is_ready = || Ok((self.poll(Duration::ZERO) != Readiness::Waiting).then_some(()));
        // An interrupted thread is ended from outside, and must not spin here meanwhile.
        if self.context.wait_for(Waiting::Yields, is_ready).await.is_err() {
            std::future::pending().await
        }
    }
}

#[async_trait]
impl InputStream for Stream {
    fn read(&mut self, size: usize) -> StreamResult<Bytes> {
        match self.receive(size) {
            Err(Errno::Eagain) => Ok(Bytes::new()),
            data => data.map(Bytes::from).map_err(|errno| stream_error(errno.into())),
        }
    }

    async fn blocking_read(&mut self, size: usize) -> StreamResult<Bytes> {
        self.insist(|| self.receive(size)).map(Bytes::from)
    }
}

#[async_trait]
impl OutputStream for Stream {
    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(match self.poll(Duration::ZERO) {
            Readiness::Ready(room) | Readiness::HungUp(room) => TRANSFER_MAX.min(room as usize),
            _ => 0,
        })
    }

    /// It blocks only if another writer has taken the room that `check_write` saw. So nothing is ever held back.
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        let (settings, mut rest) = (&self.context.settings, &bytes[..]);
        while !rest.is_empty() {
            rest =
                &rest[self.insist(|| settings.write_stream(self.which, Position::Current, &[IoSlice::new(rest)]))?..];
        }
        Ok(())
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    async fn blocking_write_and_flush(&mut self, bytes: Bytes) -> StreamResult<()> {
        self.write(bytes)
    }
}

/// The same for WASI 0.3. It never blocks, since the program may have other tasks.
struct Polled {
    stream: Stream,
    retry: Retry,
}

impl Polled {
    fn new(stream: &Stream) -> Self {
        let (which, interest) = (stream.which, stream.interest());
        let readiness = move |context: &Context| Ok(context.settings.poll_stream(which, interest, Duration::ZERO));
        Self { stream: stream.clone(), retry: Retry::new(stream.context.clone(), readiness) }
    }

    fn poll(
        &mut self,
        cx: &mut task::Context,
        mut transfer: impl FnMut(&Stream) -> Result<usize, Errno>,
    ) -> Poll<io::Result<usize>> {
        let attempt = || match transfer(&self.stream) {
            Err(Errno::Eagain) => Ok(None),
            done => done.map(Some),
        };
        match ready!(self.retry.poll(cx, attempt)) {
            Ok(count) => Poll::Ready(Ok(count)),
            Err(Failure::Errno(Errno::Epipe)) => Poll::Ready(Err(ErrorKind::BrokenPipe.into())),
            Err(Failure::Errno(errno)) => Poll::Ready(Err(io::Error::other(errno))),
            // The thread is ended from outside.
            Err(Failure::Interrupted(_)) => Poll::Pending,
        }
    }
}

impl AsyncRead for Polled {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut task::Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        let (room, request) = (buffer.initialize_unfilled(), Request::plain(Position::Current));
        let read = self.poll(cx, |stream| stream.context.settings.read_stream(stream.which, request, room));
        read.map_ok(|count| buffer.advance(count))
    }
}

impl AsyncWrite for Polled {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut task::Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll(cx, |stream| {
            stream.context.settings.write_stream(stream.which, Position::Current, &[IoSlice::new(bytes)])
        })
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut task::Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut task::Context) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
