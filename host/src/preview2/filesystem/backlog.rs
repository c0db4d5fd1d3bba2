//! What a stream was permitted to write to a FIFO, but no longer found room for.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::wit::Errno;

/// For all of a thread's descriptors together. It is the host's memory, so the job is not charged for it.
const THREAD_MAX: usize = 4 << 20;

/// That of one descriptor.
#[derive(Default)]
pub struct Backlog {
    bytes: Mutex<Vec<u8>>,
    of_thread: Arc<AtomicUsize>,
}

impl Backlog {
    /// An empty one, for another descriptor of the same thread.
    pub fn sibling(&self) -> Self {
        Self { bytes: Mutex::default(), of_thread: self.of_thread.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.bytes().is_empty()
    }

    pub fn push(&self, data: &[u8]) -> Result<(), Errno> {
        if data.len() > THREAD_MAX - self.of_thread.load(Ordering::Relaxed) {
            return Err(Errno::Enobufs);
        }
        self.of_thread.fetch_add(data.len(), Ordering::Relaxed);
        self.bytes().extend_from_slice(data);
        Ok(())
    }

    pub fn take(&self) -> Vec<u8> {
        let bytes = std::mem::take(&mut *self.bytes());
        self.of_thread.fetch_sub(bytes.len(), Ordering::Relaxed);
        bytes
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Backlog {
    fn drop(&mut self) {
        self.take();
    }
}
