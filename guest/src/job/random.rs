//! Randomness, for `/dev/urandom` and for WASI.

use chacha20::ChaCha12Rng;
use chacha20::rand_core::{Rng, SeedableRng};

use crate::job::Job;
use crate::platform::Sink;

impl Job {
    /// Hands `sink` this many random bytes. A fixed clock is their seed, so that runs repeat.
    pub(crate) fn random_bytes(&mut self, count: u32, sink: &mut dyn Sink) {
        let seeded = || match self.clock {
            Some(time) => ChaCha12Rng::seed_from_u64(time.cast_unsigned()),
            None => ChaCha12Rng::from_seed(self.platform.entropy()),
        };
        let (random, mut piece) = (self.random.get_or_insert_with(|| Box::new(seeded())), [0; 1024]);
        for start in (0..count as usize).step_by(piece.len()) {
            let length = piece.len().min(count as usize - start);
            random.fill_bytes(&mut piece[..length]);
            sink.take(&piece[..length]);
        }
    }
}
