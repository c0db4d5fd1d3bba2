//! Waiting from within a `poll` function, which is what a stream of WASI 0.3 is.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{self, Poll, ready};

use super::context::{Context, Failure, Waiting};
use crate::wit::{Errno, Readiness};

/// After this many transfers a stream lets others run. One that a program has joined to another is moved by the host
/// alone, so nothing else would interrupt it.
const TURN: u32 = 64;

type Wait = Pin<Box<dyn Future<Output = Result<(), Failure>> + Send + Sync>>;

/// Makes a stream's transfers, each as soon as it can be made. It holds no data, and can be dropped at any time.
pub struct Retry {
    begin_wait: Box<dyn Fn() -> Wait + Send + Sync>,
    wait: Option<Wait>,
    transfers: u32,
}

impl Retry {
    pub fn new(
        context: Arc<Context>,
        readiness: impl Fn(&Context) -> Result<Readiness, Errno> + Copy + Send + Sync + 'static,
    ) -> Self {
        let begin_wait = move || {
            let context = context.clone();
            Box::pin(async move {
                let is_ready = || Ok((readiness(&context)? != Readiness::Waiting).then_some(()));
                context.wait_for(Waiting::Yields, is_ready).await
            }) as Wait
        };
        Self { begin_wait: Box::new(begin_wait), wait: None, transfers: 0 }
    }

    /// Waits until a transfer would not have to.
    pub fn poll_ready(&mut self, cx: &mut task::Context) -> Poll<Result<(), Failure>> {
        let waited = ready!(self.wait.get_or_insert_with(&self.begin_wait).as_mut().poll(cx));
        self.wait = None;
        Poll::Ready(waited)
    }

    /// `transfer` gives none if it would have to wait.
    pub fn poll<T>(
        &mut self,
        cx: &mut task::Context,
        mut transfer: impl FnMut() -> Result<Option<T>, Errno>,
    ) -> Poll<Result<T, Failure>> {
        loop {
            if self.wait.is_some() {
                ready!(self.poll_ready(cx))?;
            }
            if self.transfers == TURN {
                self.transfers = 0;
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
            self.transfers += 1;
            match transfer()? {
                Some(value) => return Poll::Ready(Ok(value)),
                None => self.wait = Some((self.begin_wait)()),
            }
        }
    }
}
