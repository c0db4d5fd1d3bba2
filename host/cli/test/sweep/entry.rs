//! What a run left at a path, summed up for comparing.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};

use sandtree::Job;
use sandtree::calls::FileType;

/// A sparse file is read no further than its data and this much more.
const HOLES_READ: u64 = 64 << 20;

/// Times are left out: they differ with no fault at all.
#[derive(Clone)]
pub struct Entry {
    pub file_type: FileType,
    mode: u16,
    owner: (u32, u32),
    pub size: u64,
    pub digest: u64,
}

/// A file with a date in it can still be seen to be missing, or short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// Whether it is there, and its type, mode and owner.
    Name,
    Size,
    Contents,
}

impl Entry {
    /// How two groups differ, if it does not matter which entry has which name.
    pub fn differences(one: &[Self], other: &[Self]) -> Vec<Aspect> {
        let differ = |key: fn(&Self) -> u64| {
            let [one, other] = [one, other].map(|entries| {
                let mut keys: Vec<_> = entries.iter().map(key).collect();
                keys.sort_unstable();
                keys
            });
            one != other
        };
        if one.len() != other.len() {
            return vec![Aspect::Name];
        }
        let aspects = [
            differ(Self::identity).then_some(Aspect::Name),
            differ(|entry| entry.size).then_some(Aspect::Size),
            differ(|entry| entry.digest).then_some(Aspect::Contents),
        ];
        aspects.into_iter().flatten().collect()
    }

    /// Sums up its type, mode and owner.
    fn identity(&self) -> u64 {
        let mut digest = DefaultHasher::new();
        (self.file_type as u8, self.mode, self.owner).hash(&mut digest);
        digest.finish()
    }

    pub fn at(job: &Job, path: &[u8]) -> Option<Self> {
        let (fs, mut digest) = (job.fs(), Digest::default());
        let stat = fs.symlink_metadata(path).ok()?;
        let size = match stat.file_type {
            FileType::File => {
                let limit = stat.blocks.saturating_mul(512).saturating_add(HOLES_READ);
                let read = fs.open(path).map_err(io::Error::from).and_then(|file| {
                    io::copy(&mut io::BufReader::with_capacity(1 << 16, file.take(limit)), &mut digest)
                });
                read.map_err(|error| error.kind()).hash(&mut digest.0);
                stat.size
            }
            FileType::Symlink => {
                fs.read_link(path).ok().hash(&mut digest.0);
                0
            }
            _ => 0,
        };
        Some(Self {
            file_type: stat.file_type,
            mode: stat.mode,
            owner: (stat.uid, stat.gid),
            size,
            digest: digest.0.finish(),
        })
    }
}

#[derive(Default)]
struct Digest(DefaultHasher);

impl io::Write for Digest {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.write(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
