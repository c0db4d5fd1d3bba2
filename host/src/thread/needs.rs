//! Doing what the guest needs of the host, to finish a thread's call.

use std::time::Duration;

use super::context::{Context, Failure, Waiting};
use crate::instance::{Memory, Unfinished, monotonic_origin};
use crate::wit::{Caller, Errno, Interest, Need, OpenFlags, Readiness, Request, Span, StandardStream, Step};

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
        let answer = match self.advance(&mut call, memory, None)? {
            Halt::Done(value) => return Ok(value),
            Halt::Needs(Need::Wait(wait)) => {
                let activity = if wait.watches { self.job.activity() } else { self.job.endings() };
                let alarm = wait.deadline.and_then(|time| monotonic_origin().checked_add(Duration::from_nanos(time)));
                let attempt = || Ok(self.advance(&mut call, memory, Some(Ok(0)))?.value());
                return self.wait_on(activity, waiting, alarm, attempt).await;
            }
            Halt::Needs(Need::Join(thread)) => self.join(waiting, thread).await.map(i32::cast_unsigned),
            Halt::Needs(Need::Random(span)) => self.fill_with_random(memory.get_mut(span).unwrap_or_default()),
            Halt::Needs(_) => Err(Errno::Enosys.into()),
        };
        let answer = Failure::split(answer).map_err(Failure::Interrupted)?;
        Ok(self.advance(&mut call, memory, Some(answer))?.value().ok_or(Errno::Edamage)?)
    }

    /// Resumes a call with any answer, and goes on while what it needs can be done at once.
    fn advance(
        &self,
        call: &mut Unfinished,
        memory: &mut Memory,
        mut answer: Option<Result<u32, Errno>>,
    ) -> Result<Halt, Errno> {
        let (wake, has_waited) = (|| self.job.activity().announce(), answer.is_some());
        loop {
            if let Some(result) = answer.and_then(|answer| call.resume(memory, answer).transpose()) {
                has_waited.then(wake);
                return result.map(Halt::Done);
            }
            answer = Some(match call.need()? {
                Need::Input(spans) => self.read_input(memory, &spans),
                Need::Output((stream, spans)) => self.write_output(stream, memory, &spans),
                Need::Spawn(args) => self.spawn(args.split_terminator('\0')),
                Need::Pause => {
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

    fn read_input(&self, memory: &mut Memory, spans: &[Span]) -> Result<u32, Errno> {
        let scatter = |mut bytes: &[u8]| {
            for span in spans {
                let part = bytes.split_off(..bytes.len().min(span.length as usize)).unwrap_or_default();
                if let Some(room) = memory.get_mut(Span { length: part.len() as u32, ..*span }) {
                    room.copy_from_slice(part);
                }
            }
        };
        let length = spans.iter().map(|span| u64::from(span.length)).sum::<u64>().min(u32::MAX.into());
        Ok(self.settings.stdin.read(length, self.job.activity(), scatter)?.ok_or(Errno::Eagain)? as u32)
    }

    fn write_output(&self, stream: StandardStream, memory: &Memory, spans: &[Span]) -> Result<u32, Errno> {
        let buffers: Vec<_> = spans.iter().filter_map(|span| memory.get(*span)).collect();
        if stream == StandardStream::Error { &self.settings.stderr } else { &self.settings.stdout }.write(&buffers)?;
        Ok(buffers.iter().map(|buffer| buffer.len()).sum::<usize>() as u32)
    }

    /// Gigabytes take seconds, which must not outlast a timeout.
    fn fill_with_random(&self, buffer: &mut [u8]) -> Result<u32, Failure> {
        for piece in buffer.chunks_mut(1 << 20) {
            self.require_time().map_err(Failure::Interrupted)?;
            getrandom::fill(piece).map_err(|_| Errno::Eio)?;
        }
        Ok(0)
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
                match self.advance(&mut call, &mut buffer, None)? {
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
            Readiness::Host(StandardStream::Input) => self.settings.stdin.readiness(self.job.activity()),
            readiness => readiness,
        })
    }
}

impl Halt {
    fn value(self) -> Option<u32> {
        if let Self::Done(value) = self { Some(value) } else { None }
    }
}
