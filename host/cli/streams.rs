//! Standard output and error, written so that a reader who has stopped reading cannot keep the
//! command from ending. A blocked write cannot be called off, so another thread makes it.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::sync::{Arc, Condvar, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::fs::{FileType, fstat};

use crate::locks::lock;

/// How long a command that is ending waits for one write.
const PATIENCE: Duration = Duration::from_secs(2);

/// Both drop the colours from a text where those are not wanted.
pub static STDOUT: LazyLock<Stream> = LazyLock::new(|| Stream::new(io::stdout(), anstream::stdout));
pub static STDERR: LazyLock<Stream> = LazyLock::new(|| Stream::new(io::stderr(), anstream::stderr));

/// From now on, nobody waits long for a reader. What is then not written may be lost.
pub fn stop_waiting() {
    for Stream { shared, .. } in [&*STDOUT, &*STDERR] {
        lock(&shared.queue).is_ending = true;
        shared.written.notify_all();
    }
}

/// What a write to standard output came to. A reader that has gone away is no failure.
pub fn is_still_read(written: io::Result<()>) -> Result<bool> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

pub struct Stream {
    shared: Arc<Shared>,
    has_thread: bool,
    /// The stream, if it is a pipe.
    pipe: Option<Box<dyn AsFd + Send + Sync>>,
}

struct Shared {
    out: Mutex<Box<dyn Write + Send>>,
    queue: Mutex<Queue>,
    posted: Condvar,
    written: Condvar,
}

#[derive(Default)]
struct Queue {
    texts: VecDeque<String>,
    /// When the write that is under way began.
    busy_since: Option<Instant>,
    error: Option<io::Error>,
    is_ending: bool,
}

impl Queue {
    fn is_idle(&self) -> bool {
        self.busy_since.is_none() && self.texts.is_empty()
    }
}

/// Tells whether it wrote the text. Waiting for the other thread after each line would more than double
/// the time of a long trace.
#[cfg(target_os = "linux")]
fn write_without_waiting(pipe: impl AsFd, text: &str) -> bool {
    use rustix::io::{ReadWriteFlags, pwritev2};

    /// A pipe takes this much whole, or not at all.
    const PIPE_BUF: usize = 4096;
    const NO_OFFSET: u64 = u64::MAX;
    let has_colour = text.contains('\x1B');
    text.len() <= PIPE_BUF
        && !has_colour
        && pwritev2(pipe, &[io::IoSlice::new(text.as_bytes())], NO_OFFSET, ReadWriteFlags::NOWAIT).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn write_without_waiting(_pipe: impl AsFd, _text: &str) -> bool {
    false
}

impl Stream {
    fn new<W: Write + Send + 'static>(fd: impl AsFd + Send + Sync + 'static, open: fn() -> W) -> Self {
        let (out, (queue, posted, written)) = (Mutex::new(Box::new(open()) as _), Default::default());
        let shared = Arc::new(Shared { out, queue, posted, written });
        // A file has no reader to wait for, and a long trace is written faster without the detour.
        let file_type = fstat(&fd).map_or(FileType::Unknown, |stat| FileType::from_raw_mode(stat.st_mode));
        let is_file = file_type == FileType::RegularFile;
        let writer = shared.clone();
        let has_thread = !is_file && std::thread::Builder::new().spawn(move || writer.serve()).is_ok();
        Self { shared, has_thread, pipe: (file_type == FileType::Fifo).then(|| Box::new(fd) as _) }
    }

    /// Writes a text in one piece, and waits until it is out.
    pub fn write(&self, text: String) -> io::Result<()> {
        self.post(text);
        self.flush()
    }

    /// As `write`, but leaves the waiting to the next `write` or `flush`.
    pub fn post(&self, text: String) {
        if self.has_thread {
            let mut queue = lock(&self.shared.queue);
            if !(queue.is_idle() && self.pipe.as_ref().is_some_and(|pipe| write_without_waiting(pipe, &text))) {
                queue.texts.push_back(text);
                self.shared.posted.notify_one();
            }
        } else if let Err(error) = self.shared.emit(&text) {
            lock(&self.shared.queue).error = Some(error);
        }
    }

    pub fn flush(&self) -> io::Result<()> {
        let mut queue = lock(&self.shared.queue);
        while !queue.is_idle() {
            let waited = queue.busy_since.filter(|_| queue.is_ending).map_or(Duration::ZERO, |since| since.elapsed());
            let Some(left) = PATIENCE.checked_sub(waited) else { break };
            queue = self.shared.written.wait_timeout(queue, left).unwrap_or_else(PoisonError::into_inner).0;
        }
        queue.error.take().map_or(Ok(()), Err)
    }
}

impl Shared {
    fn serve(&self) -> ! {
        let mut queue = lock(&self.queue);
        loop {
            let Some(text) = queue.texts.pop_front() else {
                self.written.notify_all();
                queue = self.posted.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            queue.busy_since = Some(Instant::now());
            drop(queue);
            let result = self.emit(&text);
            queue = lock(&self.queue);
            queue.busy_since = None;
            queue.error = result.err().or(queue.error.take());
        }
    }

    fn emit(&self, text: &str) -> io::Result<()> {
        let mut out = lock(&self.out);
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    }
}
