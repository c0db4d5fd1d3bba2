//! Bringing a job's files to the host. A commit and an export each make a plan, and a `transaction` carries it out.

mod commit;
mod differences;
mod export;
mod judge;
mod source;
mod stage;

pub use commit::CommitOptions;
