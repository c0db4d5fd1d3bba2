//! What a disk would keep through a power cut. While a job is recorded, each change is split into the *effects* that a
//! disk makes whole or not at all. Another job can then replay any that a cut might have left.
//!
//! The two models follow those of ALICE (Pillai and others, OSDI 2014). `docs/power-cuts.md` states them.

mod encoding;
mod recorder;
mod replay;

pub use recorder::{Event, Recorder};
pub use replay::replay;
