//! The filesystem, tested natively through its public interface.

mod charsets;
mod confinement;
mod errnos;
mod faults;
mod harness;
mod limits;
mod pitfalls;
mod trace;
