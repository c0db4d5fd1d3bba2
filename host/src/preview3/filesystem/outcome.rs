//! The future that comes with each stream, and tells why it ended.

use tokio::sync::oneshot;
use wasmtime::component::{FutureReader, StreamResult};
use wasmtime::{AsContextMut, Result};

use super::{Answer, answer};
use crate::wit::Errno;

pub type Future = FutureReader<Answer<()>>;

/// The stream's side of it. A stream that is dropped has succeeded.
pub struct Outcome(Option<oneshot::Sender<Result<(), Errno>>>);

impl Outcome {
    pub fn new(store: impl AsContextMut) -> Result<(Self, Future)> {
        let (sender, receiver) = oneshot::channel();
        let future = async { wasmtime::error::Ok(answer(receiver.await.unwrap_or(Ok(())))) };
        Ok((Self(Some(sender)), FutureReader::new(store, future)?))
    }

    pub fn end(&mut self, result: Result<(), Errno>) -> StreamResult {
        if let Some(sender) = self.0.take() {
            // The program need not ask.
            _ = sender.send(result);
        }
        StreamResult::Dropped
    }
}
