//! The filesystem, tested natively through its public interface.

mod attributes;
mod charsets;
mod confinement;
mod errnos;
mod faults;
mod harness;
mod images;
mod limits;
mod pitfalls;
mod trace;
