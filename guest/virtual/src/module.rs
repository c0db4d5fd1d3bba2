//! WASI 0.1 and the SDK's imports, for a module that lies beside this one in the component.

use std::cell::{Cell, RefCell};

use sandtree_guest::embedder_types::{Interest, Need, Readiness, Span, StandardStream, Status, Step, StreamTransfer};
use sandtree_guest::types::Errno;
use sandtree_guest::waits::{Buffers, Progress, Waits};
use sandtree_guest::wasi::{Call, status};
use sandtree_guest::{Host, Images, Result, Sink, Source};

use crate::bindings::exports::sandtree::fs::threads::Guest as _;
use crate::bindings::exports::wasi::cli::environment::Guest as _;
use crate::bindings::exports::wasi::cli::run;
use crate::bindings::sandtree::compose::program;
use crate::bindings::wasi::cli::{exit, stdin};
use crate::bindings::wasi::clocks::{monotonic_clock, wall_clock};
use crate::bindings::wasi::io::poll::{Pollable, poll};
use crate::bindings::wasi::io::streams::InputStream;
use crate::bundle::{self, Bundle};
use crate::convert::TRANSFER_MAX;
use crate::{Filesystem, abort, job, stdio};

thread_local! {
    static INPUT: InputStream = stdin::get_stdin();
    /// The call in progress has found standard input not ready.
    static AWAITS_INPUT: Cell<bool> = const { Cell::new(false) };
    static WAITS: RefCell<Waits> = RefCell::default();
    static FILES: Bundle = Bundle::new(&bundle::header());
}

impl run::Guest for Filesystem {
    fn run() -> Result<(), ()> {
        stdio::find_terminals();
        program::sandtree_run();
        Ok(())
    }
}

/// `compose` binds each of the program's imports to the export that is named `MODULE::NAME`.
#[expect(unsafe_code, reason = "no other symbol has this name")]
#[unsafe(export_name = "wasi_snapshot_preview1::proc_exit")]
extern "C" fn proc_exit(status: u32) {
    // Many runtimes lack `exit-with-code`, and would refuse a component that imports it.
    exit::exit(if status == 0 { Ok(()) } else { Err(()) });
}

/// Sees a call through to its end.
pub fn serve<P: Into<Progress>>(call: impl FnOnce(&mut Call) -> Result<P>) -> Status {
    AWAITS_INPUT.set(false);
    let outcome = job(|job| call(&mut Call { job, host: &Program, extent: 0 }));
    finish(outcome.map(Into::into))
}

#[inline(never)]
fn finish(outcome: Result<Progress>) -> Status {
    WAITS.with_borrow_mut(|waits| {
        let mut status = status(outcome, &Program, waits);
        // A status is no call's ticket.
        while let Ok(need) = waits.need(status) {
            let answer = meet(need);
            let step = job(|job| waits.resume(job, &Program, status, answer));
            let Ok(Step::Done(next) | Step::Unfinished(next)) = step else { abort("a call has no status") };
            status = next;
        }
        status
    })
}

fn meet(need: Need) -> Result<u32> {
    match need {
        Need::Wait(wait) => {
            let input = AWAITS_INPUT.take().then(|| INPUT.with(InputStream::subscribe));
            let alarm = wait.deadline.map(monotonic_clock::subscribe_instant);
            let awaited: Vec<&Pollable> = input.iter().chain(&alarm).collect();
            if awaited.is_empty() {
                return Err(Errno::Edeadlk);
            }
            poll(&awaited);
            Ok(0)
        }
        Need::Input(transfer) => read(transfer.spans),
        Need::Output(transfer) => write(transfer),
        Need::Pause => Ok(0),
        Need::Spawn(_) => Filesystem::spawn(Vec::new()),
        Need::Join(thread) => Filesystem::join(thread).map(i32::cast_unsigned),
    }
}

fn read(spans: Vec<Span>) -> Result<u32> {
    let length = spans.iter().map(|span| u64::from(span.length)).sum::<u64>().min(TRANSFER_MAX);
    let Some(bytes) = stdio::until_end(INPUT.with(|input| input.read(length)))? else { return Ok(0) };
    if bytes.is_empty() && length > 0 {
        AWAITS_INPUT.set(true);
        return Err(Errno::Eagain);
    }
    Buffers::from_iter(spans).filler(&Program).take(&bytes);
    Ok(bytes.len() as u32)
}

/// The buffers go out together, since libc passes a line and its end separately.
fn write(StreamTransfer { which, spans, .. }: StreamTransfer) -> Result<u32> {
    let mut data = Vec::new();
    for span in spans {
        data.extend(Program.load(Span { length: span.length.min(TRANSFER_MAX as u32 - data.len() as u32), ..span })?);
    }
    stdio::write_output(which, &data).map(|()| data.len() as u32)
}

struct Program;

/// Bytes cross a word at a time. One `memory.copy` would need multiple memories, which Node 20 lacks.
impl Host for Program {
    fn contains(&self, span: Span) -> bool {
        u64::from(span.address) + u64::from(span.length) <= u64::from(program::sandtree_pages()) << 16
    }

    fn load(&self, span: Span) -> Result<Vec<u8>> {
        let mut bytes = self.contains(span).then(|| vec![0; span.length as usize]).ok_or(Errno::Efault)?;
        let ((words, rest), mut address) = (bytes.as_chunks_mut(), Cursor(span.address));
        words.iter_mut().for_each(|word| *word = program::sandtree_load_word(address.pass(8)).to_le_bytes());
        rest.iter_mut().for_each(|byte| *byte = program::sandtree_load_byte(address.pass(1)));
        Ok(bytes)
    }

    fn store(&self, address: u32, bytes: &[u8]) -> Result<()> {
        if !self.contains(Span { address, length: bytes.len() as u32 }) {
            return Err(Errno::Efault);
        }
        let ((words, rest), mut address) = (bytes.as_chunks(), Cursor(address));
        words.iter().for_each(|&word| program::sandtree_store_word(address.pass(8), u64::from_le_bytes(word)));
        rest.iter().for_each(|&byte| program::sandtree_store_byte(address.pass(1), byte));
        Ok(())
    }

    fn store_from(&self, file: Source, offset: u64, into: Span) -> Result<()> {
        self.store(into.address, &FILES.with(|files| files.read(file, offset, into.length))?)
    }

    fn thread(&self) -> u32 {
        Filesystem::current()
    }

    fn arguments(&self) -> Vec<Vec<u8>> {
        Filesystem::get_arguments().into_iter().map(String::into_bytes).collect()
    }

    fn variables(&self) -> Vec<Vec<u8>> {
        Filesystem::get_environment().into_iter().map(|(name, value)| format!("{name}={value}").into()).collect()
    }

    fn read_clock(&self, monotonic: bool) -> u64 {
        if monotonic { monotonic_clock::now() } else { nanoseconds(wall_clock::now()) }
    }

    fn resolution(&self, monotonic: bool) -> u32 {
        let step = if monotonic { monotonic_clock::resolution() } else { nanoseconds(wall_clock::resolution()) };
        step.try_into().unwrap_or(u32::MAX)
    }

    /// Output is always ready, since each write waits until it is flushed.
    fn poll_stream(&self, _which: StandardStream, interest: Interest) -> Readiness {
        if interest != Interest::Read || INPUT.with(|input| input.subscribe().ready()) {
            return Readiness::Ready(1);
        }
        AWAITS_INPUT.set(true);
        Readiness::Waiting
    }
}

struct Cursor(u32);

impl Cursor {
    /// The address of the next `length` bytes.
    fn pass(&mut self, length: u32) -> u32 {
        let address = self.0;
        self.0 = address.wrapping_add(length);
        address
    }
}

fn nanoseconds(time: wall_clock::Datetime) -> u64 {
    time.seconds.saturating_mul(1_000_000_000).saturating_add(time.nanoseconds.into())
}
