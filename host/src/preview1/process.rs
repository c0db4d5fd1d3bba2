//! Arguments, environment, clocks and randomness.

use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

use crate::Errno;
use crate::preview1::{Call, Outcome};
use crate::thread::Failure;

/// What a clock reads now. The two clocks of processor time run with the monotonic one.
pub fn read_clock(clock: u32) -> Result<Duration, Errno> {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    match clock {
        0 => Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()),
        1..=3 => Ok(ORIGIN.elapsed()),
        _ => Err(Errno::Einval),
    }
}

impl Call<'_> {
    fn arguments(&self) -> Vec<String> {
        self.context.args().map(|arg| format!("{arg}\0")).collect()
    }

    fn variables(&self) -> Vec<String> {
        self.context.settings.env.iter().map(|(name, value)| format!("{name}={value}\0")).collect()
    }

    fn put_sizes(&mut self, strings: &[String], count: u32, size: u32) -> Outcome {
        self.memory.put(count, &(strings.len() as u32).to_le_bytes())?;
        Ok(self.memory.put(size, &(strings.iter().map(String::len).sum::<usize>() as u32).to_le_bytes())?)
    }

    fn put_strings(&mut self, strings: &[String], pointers: u32, buffer: u32) -> Outcome {
        self.memory.put(buffer, strings.concat().as_bytes())?;
        let starts = strings
            .iter()
            .scan(buffer, |next, string| Some(std::mem::replace(next, next.wrapping_add(string.len() as u32))));
        Ok(self.memory.put(pointers, &starts.flat_map(u32::to_le_bytes).collect::<Vec<_>>())?)
    }

    pub fn args_sizes_get(mut self, count: u32, size: u32) -> Outcome {
        self.put_sizes(&self.arguments(), count, size)
    }

    pub fn args_get(mut self, pointers: u32, buffer: u32) -> Outcome {
        self.put_strings(&self.arguments(), pointers, buffer)
    }

    pub fn environ_sizes_get(mut self, count: u32, size: u32) -> Outcome {
        self.put_sizes(&self.variables(), count, size)
    }

    pub fn environ_get(mut self, pointers: u32, buffer: u32) -> Outcome {
        self.put_strings(&self.variables(), pointers, buffer)
    }

    pub fn clock_res_get(mut self, clock: u32, out: u32) -> Outcome {
        self.answer(out, |_| read_clock(clock).map(|_| 1_u64.to_le_bytes()))
    }

    pub fn clock_time_get(mut self, clock: u32, _precision: u64, out: u32) -> Outcome {
        self.answer(out, |_| Ok((read_clock(clock)?.as_nanos() as u64).to_le_bytes()))
    }

    pub fn proc_raise(self, _signal: u32) -> Outcome {
        Err(Errno::Enotsup.into())
    }

    pub fn random_get(mut self, buffer: u32, size: u32) -> Outcome {
        // Gigabytes take seconds, which must not outlast a timeout.
        for piece in self.memory.bytes_mut(buffer, size)?.chunks_mut(1 << 20) {
            self.context.require_time().map_err(Failure::Interrupted)?;
            getrandom::fill(piece).map_err(|_| Errno::Eio)?;
        }
        Ok(())
    }

    pub fn sched_yield(self) -> Outcome {
        std::thread::yield_now();
        Ok(())
    }
}
