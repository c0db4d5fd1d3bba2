//! Doing what the guest needs of the host, to finish a thread's call.

use std::io::IoSlice;
use std::time::Duration;

use super::context::{Context, Failure, Waiting};
use super::streams::LINGER;
use crate::instance::{Memory, Unfinished, monotonic_origin};
use crate::wit::{Caller, Errno, Interest, Need, OpenFlags, Readiness, Request, Span, Step, StreamTransfer};

/// The most that is read from a stream at a time into several buffers.
const SCATTER_MAX: u64 = 16 << 20;

/// How far a call comes without waiting.
enum Halt {
    Done(u32),
    Needs(Need),
}

impl Context {
    /// Sees a call through to its result. `memory` is what was lent when it began.
    pub async fn finish(&self, waiting: Waiting, step: Step, memory: &mut Memory<'_>) -> Result<u32, Failure> {
        let mut call = match step {
            Step::Done(value) => return Ok(value),
            Step::Unfinished(ticket) => Unfinished::new(self.entry(Caller::Wasi), ticket),
        };
        let patience = if waiting == Waiting::Blocks { LINGER } else { Duration::ZERO };
        let answer = match self.advance(&mut call, memory, None, patience)? {
            Halt::Done(value) => return Ok(value),
            Halt::Needs(Need::Wait(wait)) => {
                let activity = if wait.watches { self.job.activity() } else { self.job.endings() };
                let alarm = wait.deadline.and_then(|time| monotonic_origin().checked_add(Duration::from_nanos(time)));
                let attempt = || Ok(self.advance(&mut call, memory, Some(Ok(0)), patience)?.value());
                return self.wait_on(activity, waiting, alarm, attempt).await;
            }
            Halt::Needs(Need::Join(thread)) => self.join(waiting, thread).await.map(i32::cast_unsigned),
            // Only a thread that is to end halts at anything else.
            Halt::Needs(_) => self.require_time().map(|()| 0).map_err(Failure::Interrupted),
        };
        let answer = Failure::split(answer).map_err(Failure::Interrupted)?;
        Ok(self.advance(&mut call, memory, Some(answer), patience)?.value().ok_or(Errno::Edamage)?)
    }

    /// Resumes a call with any answer, and goes on while what it needs can be done at once, or for a stream
    /// within `patience`.
    fn advance(
        &self,
        call: &mut Unfinished,
        memory: &mut Memory,
        mut answer: Option<Result<u32, Errno>>,
        patience: Duration,
    ) -> Result<Halt, Errno> {
        let (wake, has_waited) = (|| self.job.activity().announce(), answer.is_some());
        // The stream that had nothing to give, or no room.
        let mut stalled = None;
        loop {
            if let Some(result) = answer.and_then(|answer| call.resume(memory, answer).transpose()) {
                has_waited.then(wake);
                return result.map(Halt::Done);
            }
            let is_ready = |(which, interest)| {
                self.settings.poll_stream(which, interest, patience) != Readiness::Waiting
                    && self.require_time().is_ok()
            };
            answer = Some(match call.need()? {
                Need::Input(transfer) => {
                    self.read_input(memory, &transfer).inspect_err(|_| stalled = Some((transfer.which, Interest::Read)))
                }
                Need::Output(transfer) => self
                    .write_output(memory, &transfer)
                    .inspect_err(|_| stalled = Some((transfer.which, Interest::Write))),
                Need::Wait(_) if stalled.take().is_some_and(is_ready) => Ok(0),
                Need::Spawn(args) => self.spawn(args.split_terminator('\0')),
                Need::Pause if self.require_time().is_ok() => {
                    std::thread::yield_now();
                    Ok(0)
                }
                need => {
                    if matches!(need, Need::Wait(wait) if wait.moved) {
                        wake();
                    }
                    return Ok(Halt::Needs(need));
                }
            });
        }
    }

    fn read_input(&self, memory: &mut Memory, transfer: &StreamTransfer) -> Result<u32, Errno> {
        let read = |buffer: &mut [u8]| self.settings.read_stream(transfer.which, transfer.request, buffer);
        if let [span] = transfer.spans[..] {
            return Ok(read(memory.get_mut(span).ok_or(Errno::Efault)?)? as u32);
        }
        // The program's buffers may overlap, so they cannot all be borrowed at once.
        let length = transfer.spans.iter().map(|span| u64::from(span.length)).sum::<u64>();
        let mut buffer = vec![0; length.min(SCATTER_MAX) as usize];
        let count = read(&mut buffer)?;
        let mut rest = &buffer[..count];
        for span in &transfer.spans {
            let part = rest.split_off(..rest.len().min(span.length as usize)).unwrap_or_default();
            memory.get_mut(Span { length: part.len() as u32, ..*span }).ok_or(Errno::Efault)?.copy_from_slice(part);
        }
        Ok(count as u32)
    }

    fn write_output(&self, memory: &Memory, transfer: &StreamTransfer) -> Result<u32, Errno> {
        let buffers: Vec<_> = transfer.spans.iter().filter_map(|span| memory.get(*span)).map(IoSlice::new).collect();
        Ok(self.settings.write_stream(transfer.which, transfer.request.position, &buffers)? as u32)
    }

    /// Opens a file and, if it is a FIFO, waits for its other end.
    pub async fn open(
        &self,
        waiting: Waiting,
        caller: Caller,
        (dir, path): (Option<u32>, &[u8]),
        how: OpenFlags,
        mode: Option<u16>,
    ) -> Result<u32, Failure> {
        let step = self.gate(caller).open(dir, path, how, mode)?;
        self.finish(waiting, step, &mut Memory::none()).await
    }

    /// Reads into a buffer, or writes all of one, and gives how many bytes.
    pub async fn transfer(
        &self,
        waiting: Waiting,
        caller: Caller,
        fd: u32,
        request: Request,
        mut buffer: Memory<'_>,
    ) -> Result<u32, Failure> {
        let step = self.gate(caller).transfer(fd, request, &mut buffer)?;
        self.finish(waiting, step, &mut buffer).await
    }

    /// The same for as much as moves without a wait; none if nothing does.
    pub fn transfer_now(&self, fd: u32, request: Request, mut buffer: Memory) -> Result<Option<u32>, Errno> {
        let gate = self.quiet_gate();
        let moved = match gate.transfer(fd, request, &mut buffer) {
            Ok(Step::Unfinished(ticket)) => {
                let mut call = Unfinished::new(gate.0, ticket);
                match self.advance(&mut call, &mut buffer, None, Duration::ZERO)? {
                    Halt::Done(count) => Ok(count),
                    Halt::Needs(_) => return Ok(call.resume(&mut buffer, Err(Errno::Eagain)).ok().flatten()),
                }
            }
            step => step.and_then(|step| gate.settle(step)),
        };
        self.job.activity().announce();
        moved.map(Some)
    }

    /// Whether a descriptor is ready, with the host's answer for its streams.
    pub fn poll(&self, fd: u32, interest: Interest) -> Result<Readiness, Errno> {
        Ok(match self.quiet_gate().poll(fd, interest)? {
            Readiness::Host(which) => self.settings.poll_stream(which, interest, Duration::ZERO),
            readiness => readiness,
        })
    }
}

impl Halt {
    fn value(self) -> Option<u32> {
        if let Self::Done(value) = self { Some(value) } else { None }
    }
}
