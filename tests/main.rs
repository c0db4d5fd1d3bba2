//! End-to-end tests: the `sandtree` command and the library, on real programs.
//!
//! `cargo xtask test` builds what they need. After `cargo xtask programs`, `cargo test --release` runs them too.

mod peak_memory;
mod support;
mod trees;

mod cargo_runner;
mod cases;
mod component_api;
mod components;
mod compose;
mod container_images;
mod docs_examples;
mod escapes;
mod export;
mod greedy;
mod host_directory;
mod images;
mod images_fuzz;
mod images_pax;
mod images_refused;
mod images_through_links;
mod kinds;
mod library;
mod load;
mod plugin_host;
mod programs;
mod proposals;
mod quoting;
mod readme;
mod real_programs;
mod released;
mod rexx;
mod run;
mod run_cache;
mod run_stopping;
mod saving;
mod saving_elsewhere;
mod saving_round_trip;
mod sdk;
mod shell;
mod shell_docs;
mod shell_fuzz;
mod shell_terminal;
mod sweep;
mod test_command;
mod test_command_files;
mod test_command_reports;
mod threads;
mod wasi_fuzz;
mod wasmtime_habits;
