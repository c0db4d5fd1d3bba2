//! Standard output and error, written so that a reader who has stopped reading cannot keep the
//! command from ending. A blocked write cannot be called off, so another thread makes it.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Write};
use std::sync::{Arc, Condvar, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::locks::lock;
use crate::os::Output;

/// How long a command that is ending waits for one write.
const PATIENCE: Duration = Duration::from_secs(2);

/// Both drop the colours from a text where those are not wanted.
pub static STDOUT: LazyLock<Stream> = LazyLock::new(|| Stream::new(Output::stdout(), anstream::stdout));
pub static STDERR: LazyLock<Stream> = LazyLock::new(|| Stream::new(Output::stderr(), anstream::stderr));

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
    output: Output,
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

impl Stream {
    fn new<W: Write + Send + 'static>(output: Output, open: fn() -> W) -> Self {
        let (out, (queue, posted, written)) = (Mutex::new(Box::new(open()) as _), Default::default());
        let shared = Arc::new(Shared { out, queue, posted, written });
        // A file has no reader to wait for, and a long trace is written faster without the detour.
        let writer = shared.clone();
        let has_thread = !output.is_file() && std::thread::Builder::new().spawn(move || writer.serve()).is_ok();
        Self { shared, has_thread, output }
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
            let has_colour = text.contains('\x1B');
            // Waiting for the other thread after each line would more than double the time of a long trace.
            if has_colour || !queue.is_idle() || !self.output.write_without_waiting(text.as_bytes()) {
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
