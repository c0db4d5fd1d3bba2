//! Giving up on a client that stops sending its request's body, or stops reading its answer.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::body::{Body, Bytes, Frame, Incoming};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Sleep, sleep};
use wasmtime_wasi_http::Error;

/// A body whose reads, or a socket whose writes, fail once one has waited too long.
pub struct Impatient<T> {
    inner: T,
    limit: Option<Duration>,
    /// Runs while an operation waits.
    alarm: Option<Pin<Box<Sleep>>>,
}

impl<T: Unpin> Impatient<T> {
    pub fn new(inner: T, limit: Option<Duration>) -> Self {
        Self { inner, limit, alarm: None }
    }

    /// None if the wait has been too long.
    fn watch<R>(
        &mut self,
        cx: &mut Context,
        poll: impl FnOnce(Pin<&mut T>, &mut Context) -> Poll<R>,
    ) -> Poll<Option<R>> {
        let polled = poll(Pin::new(&mut self.inner), cx);
        if let Some(limit) = self.limit.filter(|_| polled.is_pending()) {
            return self.alarm.get_or_insert_with(|| Box::pin(sleep(limit))).as_mut().poll(cx).map(|()| None);
        }
        self.alarm = None;
        polled.map(Some)
    }
}

impl Body for Impatient<Incoming> {
    type Data = Bytes;
    type Error = Error;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context) -> Poll<Option<Result<Frame<Bytes>, Error>>> {
        let frame = ready!(self.watch(cx, |body, cx| body.poll_frame(cx).map_err(Error::from)));
        Poll::Ready(frame.unwrap_or(Some(Err(Error::ConnectionReadTimeout))))
    }

    fn is_end_stream(&self) -> bool {
        self.inner.is_end_stream()
    }
}

/// A client rightly sends nothing while it waits for its answer.
impl AsyncRead for Impatient<TcpStream> {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context, buffer: &mut ReadBuf) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Impatient<TcpStream> {
    fn poll_write(self: Pin<&mut Self>, cx: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(mut self: Pin<&mut Self>, cx: &mut Context, pieces: &[IoSlice]) -> Poll<io::Result<usize>> {
        let written = ready!(self.watch(cx, |stream, cx| stream.poll_write_vectored(cx, pieces)));
        Poll::Ready(written.unwrap_or_else(|| Err(io::ErrorKind::TimedOut.into())))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_shutdown(cx)
    }
}
