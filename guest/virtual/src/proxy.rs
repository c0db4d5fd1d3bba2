//! What language runtimes import, and a host of `wasi:http/proxy` need not have. Only a handler gets these.

use crate::bindings::exports::wasi::cli::{
    exit, terminal_input, terminal_output, terminal_stderr, terminal_stdin, terminal_stdout,
};
use crate::bindings::exports::wasi::random::{insecure, insecure_seed};
use crate::bindings::wasi::random::random::{get_random_bytes, get_random_u64};
use crate::sockets::Never;
use crate::{Filesystem, abort};

impl exit::Guest for Filesystem {
    fn exit(status: Result<(), ()>) {
        Self::exit_with_code(status.is_err().into());
    }

    fn exit_with_code(status: u8) {
        abort(&format!("the handler exited with status {status}"));
    }
}

impl insecure::Guest for Filesystem {
    fn get_insecure_random_bytes(length: u64) -> Vec<u8> {
        get_random_bytes(length)
    }

    fn get_insecure_random_u64() -> u64 {
        get_random_u64()
    }
}

impl insecure_seed::Guest for Filesystem {
    fn insecure_seed() -> (u64, u64) {
        (get_random_u64(), get_random_u64())
    }
}

impl terminal_input::GuestTerminalInput for Never {}

impl terminal_input::Guest for Filesystem {
    type TerminalInput = Never;
}

impl terminal_output::GuestTerminalOutput for Never {}

impl terminal_output::Guest for Filesystem {
    type TerminalOutput = Never;
}

impl terminal_stdin::Guest for Filesystem {
    fn get_terminal_stdin() -> Option<terminal_input::TerminalInput> {
        None
    }
}

impl terminal_stdout::Guest for Filesystem {
    fn get_terminal_stdout() -> Option<terminal_output::TerminalOutput> {
        None
    }
}

impl terminal_stderr::Guest for Filesystem {
    fn get_terminal_stderr() -> Option<terminal_output::TerminalOutput> {
        None
    }
}
