//! Arguments, environment, clocks and randomness.

use super::{Call, abi};
use crate::Result;
use crate::embedder_types::{Need, Span};
use crate::job::Job;
use crate::platform::Host;
use crate::types::Errno;
use crate::waits::{Buffers, Progress};

/// Gigabytes of randomness take seconds, so the host gets a turn after this much, to end a thread whose time is up.
const RANDOM_PIECE: u32 = 1 << 20;

impl Call<'_> {
    fn store_sizes(&self, strings: &[Vec<u8>], count: u32, size: u32) -> Result<()> {
        self.require(size, 4)?;
        self.host.store(count, &(strings.len() as u32).to_le_bytes())?;
        self.host.store(size, &strings.iter().map(|string| string.len() as u32 + 1).sum::<u32>().to_le_bytes())
    }

    fn store_strings(&self, strings: Vec<Vec<u8>>, pointers: u32, buffer: u32) -> Result<()> {
        let (mut starts, mut joined) = (Vec::new(), Vec::new());
        for string in strings {
            starts.extend(buffer.wrapping_add(joined.len() as u32).to_le_bytes());
            joined.extend(string);
            joined.push(0);
        }
        self.require(pointers, starts.len() as u32)?;
        self.host.store(buffer, &joined)?;
        self.host.store(pointers, &starts)
    }

    fn variables(&self) -> Vec<Vec<u8>> {
        let mut variables = self.host.variables();
        if !variables.iter().any(|variable| variable.starts_with(b"PWD=")) {
            variables.extend(self.job.initial_directory.as_ref().map(|path| [b"PWD=", &path[..]].concat()));
        }
        variables
    }

    pub fn args_sizes_get(&mut self, count: u32, size: u32) -> Result<()> {
        self.store_sizes(&self.host.arguments(), count, size)
    }

    pub fn args_get(&mut self, pointers: u32, buffer: u32) -> Result<()> {
        self.store_strings(self.host.arguments(), pointers, buffer)
    }

    pub fn environ_sizes_get(&mut self, count: u32, size: u32) -> Result<()> {
        self.store_sizes(&self.variables(), count, size)
    }

    pub fn environ_get(&mut self, pointers: u32, buffer: u32) -> Result<()> {
        self.store_strings(self.variables(), pointers, buffer)
    }

    pub fn clock_res_get(&mut self, clock: u32, out: u32) -> Result<()> {
        self.answer(out, |call| Ok(u64::from(call.host.resolution(abi::is_monotonic(clock)?)).to_le_bytes()))
    }

    pub fn clock_time_get(&mut self, clock: u32, _precision: u64, out: u32) -> Result<()> {
        self.answer(out, |call| Ok(call.host.read_clock(abi::is_monotonic(clock)?).to_le_bytes()))
    }

    pub fn proc_raise(&mut self, _signal: u32) -> Result<()> {
        Err(Errno::Enotsup)
    }

    pub fn random_get(&mut self, buffer: u32, size: u32) -> Result<Progress> {
        let span = self.require(buffer, size)?;
        Ok(fill_with_random(self.job, self.host, span))
    }

    pub fn sched_yield(&mut self) -> Result<Progress> {
        Ok(Progress::left_to_host(Need::Pause))
    }
}

fn fill_with_random(job: &mut Job, host: &dyn Host, Span { address, length }: Span) -> Progress {
    let count = length.min(RANDOM_PIECE);
    job.random_bytes(count, &mut Buffers::at(address, count).filler(host));
    if count == length {
        return Progress::Done(0);
    }
    let rest = Span { address: address + count, length: length - count };
    Progress::needs(Need::Pause, move |job, host, answer| answer.map(|_| fill_with_random(job, host, rest)))
}
