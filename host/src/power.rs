//! Power cuts: the trees that a disk could be left with, had it lost power while a job ran.
//!
//! Record a job, and then replay in a new one those of its [`Effect`]s that a cut might have spared.
//!
//! ```
//! use sandtree::Job;
//! use sandtree::power::Durability;
//!
//! let job = Job::builder().build()?;
//! job.start_recording(Durability::Posix)?;
//! job.fs().write("/tmp/note", "never synced")?;
//! let recording = job.end_recording()?;
//!
//! let after = Job::builder().build()?;
//! recording.replay(&after, |index| !recording.effects()[index].is_data)?;
//! assert_eq!(after.fs().read("/tmp/note")?, [0; 12]);
//! # Ok::<(), sandtree::Error>(())
//! ```

use crate::{Job, Result, wit};

/// What a disk keeps through a power cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Durability {
    /// Only what POSIX promises: a file's data lasts once it is synced, and a name once its directory is.
    #[default]
    Posix,
    /// What ext4 does in ordered mode, which also keeps changes of name in order.
    Ext4,
}

/// A change that a disk makes whole or not at all: to a name, a size, a mode or one sector.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effect {
    /// The call that made it, counted from 0 as the [trace](crate::JobBuilder::trace) reports them.
    pub call: usize,
    /// The call after which it lasts, if there is one.
    pub synced_by: Option<usize>,
    /// The earlier effects without which it cannot reach the disk, by their indexes.
    pub needs: Vec<usize>,
    /// Whether it is a file's data.
    pub is_data: bool,
    bytes: Vec<u8>,
}

/// All that a job changed, from [`Job::end_recording`].
#[derive(Clone, Debug)]
pub struct Recording {
    files: Vec<u8>,
    effects: Vec<Effect>,
}

impl Job {
    /// Starts to record what the job changes. Call it before any change.
    pub fn start_recording(&self, durability: Durability) -> Result<()> {
        let durability = match durability {
            Durability::Posix => wit::Durability::Posix,
            Durability::Ext4 => wit::Durability::Ext4,
        };
        Ok(self.instance().control().start_recording(durability)?)
    }

    /// Ends the recording. It fails with ENOMEM if that came to over 256 MiB.
    pub fn end_recording(&self) -> Result<Recording> {
        let (files, effects) = self.instance().control().end_recording()?;
        let effect = |wit::Effect { call, synced_by, needs, is_data, bytes }| Effect {
            call: call as usize,
            synced_by: synced_by.map(|call| call as usize),
            needs: needs.into_iter().map(|index| index as usize).collect(),
            is_data,
            bytes,
        };
        Ok(Recording { files, effects: effects.into_iter().map(effect).collect() })
    }
}

impl Recording {
    /// In the order in which they were made.
    pub fn effects(&self) -> &[Effect] {
        &self.effects
    }

    /// For each effect, whether it reaches the disk: `keeps` says so of its index, and all that it needs does too.
    pub fn kept(&self, mut keeps: impl FnMut(usize) -> bool) -> Vec<bool> {
        let mut kept = Vec::with_capacity(self.effects.len());
        for (index, effect) in self.effects.iter().enumerate() {
            kept.push(keeps(index) && effect.needs.iter().all(|&earlier| kept[earlier]));
        }
        kept
    }

    /// Makes the effects that are [`kept`](Self::kept), in a job that is as the recorded one began.
    pub fn replay(&self, job: &Job, keeps: impl FnMut(usize) -> bool) -> Result<()> {
        let kept = self.effects.iter().zip(self.kept(keeps)).filter(|(_, is_kept)| *is_kept);
        let parts: Vec<_> = [&self.files[..]].into_iter().chain(kept.map(|(effect, _)| &effect.bytes[..])).collect();
        job.instance().control().replay(&parts.concat())
    }
}
