//! The blocks of a zip archive that were inflated last.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const CAPACITY: usize = 32 << 20;

/// What keeping a block costs beyond its bytes.
const OVERHEAD: usize = 128;

type Block = Arc<Vec<u8>>;

pub struct Cache {
    pub block_size: u64,
    blocks: Mutex<Blocks>,
}

#[derive(Default)]
struct Blocks {
    by_place: HashMap<(u32, u64), Block>,
    oldest_first: VecDeque<(u32, u64)>,
    bytes: usize,
}

impl Cache {
    /// For an archive that unpacks to this size. Each block that has been read keeps 43 KiB of a
    /// decompressor's state, so a large archive gets larger blocks.
    pub fn new(unpacked: u64) -> Self {
        Self { block_size: (unpacked / 1024).clamp(512 << 10, 8 << 20), blocks: Mutex::default() }
    }

    fn blocks(&self) -> MutexGuard<'_, Blocks> {
        self.blocks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, member: u32, number: u64) -> Option<Block> {
        self.blocks().by_place.get(&(member, number)).cloned()
    }

    pub(super) fn put(&self, member: u32, number: u64, block: Block) -> Block {
        let Blocks { by_place, oldest_first, bytes } = &mut *self.blocks();
        if by_place.insert((member, number), block.clone()).is_none() {
            oldest_first.push_back((member, number));
            *bytes += block.len() + OVERHEAD;
        }
        while *bytes > CAPACITY
            && let Some(oldest) = oldest_first.pop_front().and_then(|place| by_place.remove(&place))
        {
            *bytes -= oldest.len() + OVERHEAD;
        }
        block
    }
}
