//! A thread's standard streams, as wasmtime-wasi takes them.

use std::sync::Arc;

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncWrite};
use wasmtime_wasi::cli::{IsTerminal, StdinStream, StdoutStream};
use wasmtime_wasi::p2::{InputStream, OutputStream, Pollable, StreamError, StreamResult};
use wasmtime_wasi::{WasiCtxBuilder, async_trait};

use crate::thread::{Context, Output, Waiting};
use crate::wit::{Errno, Readiness};

/// The most that one write is told it may pass.
const WRITE_MAX: usize = 1 << 20;

pub fn connect(wasi: &mut WasiCtxBuilder, context: &Arc<Context>) {
    let settings = &context.settings;
    wasi.stdin(Stdin(context.clone())).stdout(Stdout(settings.stdout.clone())).stderr(Stdout(settings.stderr.clone()));
}

fn stream_error(errno: Errno) -> StreamError {
    if errno == Errno::Epipe { StreamError::Closed } else { StreamError::LastOperationFailed(errno.into()) }
}

#[derive(Clone)]
struct Stdin(Arc<Context>);

impl IsTerminal for Stdin {
    fn is_terminal(&self) -> bool {
        self.0.settings.stdin.is_terminal()
    }
}

impl StdinStream for Stdin {
    fn p2_stream(&self) -> Box<dyn InputStream> {
        Box::new(self.clone())
    }

    /// Only WASI 0.3 asks for this, and it is not linked.
    fn async_stream(&self) -> Box<dyn AsyncRead + Send + Sync> {
        Box::new(tokio::io::empty())
    }
}

impl InputStream for Stdin {
    fn read(&mut self, size: usize) -> StreamResult<Bytes> {
        let mut data = Vec::new();
        let read =
            self.0.settings.stdin.read(size as u64, self.0.job.activity(), |bytes| data.extend_from_slice(bytes));
        match read.map_err(stream_error)? {
            Some(0) if size > 0 => Err(StreamError::Closed),
            _ => Ok(data.into()),
        }
    }
}

#[async_trait]
impl Pollable for Stdin {
    async fn ready(&mut self) {
        let is_ready =
            || Ok((self.0.settings.stdin.readiness(self.0.job.activity()) != Readiness::Waiting).then_some(()));
        // An interrupted thread is ended from outside, and must not spin here meanwhile.
        if self.0.wait_for(Waiting::Yields, is_ready).await.is_err() {
            std::future::pending().await
        }
    }
}

#[derive(Clone)]
struct Stdout(Output);

impl IsTerminal for Stdout {
    fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }
}

impl StdoutStream for Stdout {
    fn p2_stream(&self) -> Box<dyn OutputStream> {
        Box::new(self.clone())
    }

    /// Only WASI 0.3 asks for this, and it is not linked.
    fn async_stream(&self) -> Box<dyn AsyncWrite + Send + Sync> {
        Box::new(tokio::io::sink())
    }
}

impl OutputStream for Stdout {
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        self.0.write(&[&bytes]).map_err(stream_error)
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(WRITE_MAX)
    }
}

#[async_trait]
impl Pollable for Stdout {
    async fn ready(&mut self) {}
}
