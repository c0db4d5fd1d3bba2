//! What is kept of a run's output.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, Mutex};

use crate::locks::lock;

/// How much is kept of each stream of a thread.
pub const OUTPUT_KEPT: usize = 16 << 20;

/// A stream's bytes. Those beyond `OUTPUT_KEPT` are only summed: refusing them would change the run.
#[derive(Default)]
pub struct Printed {
    pub kept: Vec<u8>,
    pub dropped: usize,
    pub dropped_digest: DefaultHasher,
}

/// What all threads printed on a stream, in the order of their numbers.
pub fn together(threads: &[Printed]) -> Vec<u8> {
    threads.iter().map(|printed| &printed.kept[..]).collect::<Vec<_>>().concat()
}

#[derive(Clone, Default)]
pub struct Recorder(Arc<Mutex<Printed>>, Option<Box<Self>>);

impl Recorder {
    pub fn copying_to(other: Option<&Self>) -> Self {
        Self(Arc::default(), other.cloned().map(Box::new))
    }

    pub fn length(&self) -> usize {
        lock(&self.0).kept.len()
    }

    pub fn take(&self) -> Printed {
        mem::take(&mut lock(&self.0))
    }
}

impl Write for Recorder {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let mut printed = lock(&self.0);
        let (kept, dropped) = data.split_at(data.len().min(OUTPUT_KEPT - printed.kept.len()));
        printed.kept.extend_from_slice(kept);
        printed.dropped += dropped.len();
        printed.dropped_digest.write(dropped);
        self.1.as_mut().map_or(Ok(data.len()), |other| other.write(data))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
