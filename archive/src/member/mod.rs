//! The data of a zip entry, read on demand.
//!
//! The first read goes through all of it, so that no byte is handed out before the checksum has
//! held. On the way it keeps the decompressor's state at the start of each block, from which a
//! later read at any offset inflates that block alone.

mod cache;

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush};

use crate::fields::Fields;
use crate::flaw::{ArchiveErrorKind, Flaw};
use crate::storage::{Section, Storage};
pub use cache::Cache;

pub struct Member {
    /// The offset of its local header.
    pub header: u64,
    pub packed_size: u64,
    pub size: u64,
    pub crc: u32,
    pub deflated: bool,
    /// Its place in the archive's directory.
    pub number: u32,
    /// Or what is corrupt, so that this is not found out anew at each read.
    pub checked: OnceLock<Result<Checked, String>>,
}

pub struct Checked {
    data: Range<u64>,
    /// At the start of each block but the first.
    inflaters: Vec<Inflater>,
}

#[derive(Clone)]
struct Inflater {
    state: Box<InflateState>,
    /// What it has yet to read of the archive.
    input: Range<u64>,
}

impl Member {
    pub fn read(&self, storage: &dyn Storage, cache: &Cache, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        let checked = self.check(storage, cache)?;
        if !self.deflated {
            return storage.read_exact_at(checked.data.start + offset, buffer);
        }
        while !buffer.is_empty() {
            let number = offset / cache.block_size;
            let block = match cache.get(self.number, number) {
                Some(block) => block,
                None => {
                    let kept = number.checked_sub(1).and_then(|before| checked.inflaters.get(before as usize));
                    let mut inflater = kept.cloned().unwrap_or_else(|| Inflater::new(checked.data.clone()));
                    self.inflate_block(storage, cache, &mut inflater, number)
                        .map(|block| cache.put(self.number, number, block))?
                }
            };
            let count = (&block[(offset % cache.block_size) as usize..]).read(buffer)?;
            (offset, buffer) = (offset + count as u64, &mut buffer[count..]);
        }
        Ok(())
    }

    pub fn check(&self, storage: &dyn Storage, cache: &Cache) -> Result<&Checked, Flaw> {
        let checked = match self.checked.get() {
            Some(checked) => checked,
            None => match self.read_through(storage, cache) {
                // The host may do better next time.
                Err(flaw) if flaw.kind != ArchiveErrorKind::Corrupt => return Err(flaw),
                result => self.checked.get_or_init(|| result.map_err(|flaw| flaw.reason)),
            },
        };
        checked.as_ref().map_err(|reason| Flaw::new(ArchiveErrorKind::Corrupt, reason))
    }

    fn read_through(&self, storage: &dyn Storage, cache: &Cache) -> Result<Checked, Flaw> {
        let data = self.data(storage)?;
        let (mut sum, mut inflaters) = (crc32fast::Hasher::new(), Vec::new());
        let mut inflater = self.deflated.then(|| Inflater::new(data.clone()));
        for number in 0..self.size.div_ceil(cache.block_size) {
            let Some(inflater) = &mut inflater else {
                let mut block = self.empty_block(cache, number);
                storage.read_exact_at(data.start + number * cache.block_size, &mut block)?;
                sum.update(&block);
                continue;
            };
            inflaters.extend((number > 0).then(|| inflater.clone()));
            let block = self.inflate_block(storage, cache, inflater, number)?;
            sum.update(&block);
            if number == 0 {
                cache.put(self.number, number, block);
            }
        }
        if sum.finalize() != self.crc {
            return Err(Flaw::corrupt("the entry's checksum is wrong"));
        }
        Ok(Checked { data, inflaters })
    }

    /// Where in the archive its data lies.
    fn data(&self, storage: &dyn Storage) -> Result<Range<u64>, Flaw> {
        let mut header = [0; 30];
        storage.read_exact_at(self.header, &mut header)?;
        let find = || {
            let mut fields = Fields(header.strip_prefix(b"PK\x03\x04")?);
            let start =
                self.header + header.len() as u64 + u64::from(fields.skip(22)?.u16()?) + u64::from(fields.u16()?);
            Some(start..start + self.packed_size).filter(|data| data.end <= storage.size())
        };
        find().ok_or_else(|| Flaw::corrupt("the entry's header is not valid"))
    }

    fn empty_block(&self, cache: &Cache, number: u64) -> Vec<u8> {
        vec![0; cache.block_size.min(self.size - number * cache.block_size) as usize]
    }

    fn inflate_block(
        &self,
        storage: &dyn Storage,
        cache: &Cache,
        inflater: &mut Inflater,
        number: u64,
    ) -> Result<Arc<Vec<u8>>, Flaw> {
        let mut block = self.empty_block(cache, number);
        inflater.fill(storage, &mut block)?;
        Ok(block.into())
    }
}

impl Inflater {
    fn new(input: Range<u64>) -> Self {
        Self { state: InflateState::new_boxed(DataFormat::Raw), input }
    }

    fn fill(&mut self, storage: &dyn Storage, mut output: &mut [u8]) -> Result<(), Flaw> {
        let capacity = (self.input.end - self.input.start).min(64 << 10) as usize;
        let mut input = BufReader::with_capacity(capacity, Section { storage, range: self.input.clone() });
        while !output.is_empty() {
            let step = inflate(&mut self.state, input.fill_buf()?, output, MZFlush::None);
            if step.bytes_consumed + step.bytes_written == 0 || step.status == Err(MZError::Data) {
                return Err(Flaw::corrupt("the entry's data cannot be decompressed"));
            }
            input.consume(step.bytes_consumed);
            self.input.start += step.bytes_consumed as u64;
            output = &mut output[step.bytes_written..];
        }
        Ok(())
    }
}
