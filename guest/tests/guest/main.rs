//! The filesystem, tested natively through its public interface.

mod attributes;
mod charsets;
mod confinement;
mod errnos;
mod faults;
mod fuzz;
mod harness;
mod images;
mod invariants;
mod limits;
#[cfg(target_os = "linux")]
mod linux;
mod pitfalls;
mod trace;
