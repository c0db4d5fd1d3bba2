//! `wasi:cli`: the runtime's standard streams, wrapped, and its environment under the bundle's.

use crate::bindings::exports::wasi::cli as exported;
use crate::bindings::exports::wasi::io::streams::{InputStream, OutputStream};
use crate::bindings::wasi::cli::{environment, stderr, stdin, stdout};
use crate::format::Header;
use crate::streams::{Input, Output};
use crate::{Filesystem, bundle};

impl exported::environment::Guest for Filesystem {
    fn get_environment() -> Vec<(String, String)> {
        let Header { env: built_in, is_handler, .. } = bundle::header();
        let mut variables = if is_handler { Vec::new() } else { environment::get_environment() };
        variables.retain(|(name, _)| built_in.iter().all(|(own, _)| own != name));
        variables.extend(built_in);
        variables
    }

    fn get_arguments() -> Vec<String> {
        if bundle::header().is_handler { Vec::new() } else { environment::get_arguments() }
    }

    /// The runtime's is no directory of the job.
    fn initial_cwd() -> Option<String> {
        bundle::header().cwd.and_then(|path| String::from_utf8(path).ok())
    }
}

impl exported::stdin::Guest for Filesystem {
    fn get_stdin() -> InputStream {
        InputStream::new(Input::Runtime(stdin::get_stdin()))
    }
}

impl exported::stdout::Guest for Filesystem {
    fn get_stdout() -> OutputStream {
        OutputStream::new(Output::Runtime(stdout::get_stdout()))
    }
}

impl exported::stderr::Guest for Filesystem {
    fn get_stderr() -> OutputStream {
        OutputStream::new(Output::Runtime(stderr::get_stderr()))
    }
}
