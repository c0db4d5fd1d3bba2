//! Every call of the command that is particular to the host's operating system.

use std::io;
use std::os::fd::AsFd;

use rustix::fs::{FileType, fstat};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};

/// Before `main`, Rust opens `/dev/null` in the place of a closed standard stream, and then a program could not tell.
/// This comes earlier, and fills the place with a descriptor that can be neither read nor written.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "nothing else runs before Rust's own start")]
#[used]
// SAFETY: the function takes no arguments that it could misread, and makes only system calls.
#[unsafe(link_section = ".init_array")]
static MARK_CLOSED_STREAMS: extern "C" fn() = {
    extern "C" fn mark() {
        use std::os::fd::AsRawFd;

        use rustix::fs::{Mode, OFlags, open};
        while let Some(fd) = open(c"/", OFlags::PATH, Mode::empty()).ok().filter(|fd| fd.as_raw_fd() < 3) {
            std::mem::forget(fd);
        }
    }
    mark
};

/// Standard output or error.
pub struct Output {
    fd: Box<dyn AsFd + Send + Sync>,
    file_type: FileType,
}

impl Output {
    pub fn stdout() -> Self {
        Self::new(io::stdout())
    }

    pub fn stderr() -> Self {
        Self::new(io::stderr())
    }

    fn new(fd: impl AsFd + Send + Sync + 'static) -> Self {
        let file_type = fstat(&fd).map_or(FileType::Unknown, |stat| FileType::from_raw_mode(stat.st_mode));
        Self { fd: Box::new(fd), file_type }
    }

    pub fn is_file(&self) -> bool {
        self.file_type == FileType::RegularFile
    }

    /// Writes all of `bytes` or none, and tells which. Only Linux's pipes ever take them.
    pub fn write_without_waiting(&self, bytes: &[u8]) -> bool {
        #[cfg(target_os = "linux")]
        {
            use rustix::io::{ReadWriteFlags, pwritev2};

            const PIPE_BUF: usize = 4096;
            const NO_OFFSET: u64 = u64::MAX;
            if self.file_type == FileType::Fifo && bytes.len() <= PIPE_BUF {
                return pwritev2(&self.fd, &[io::IoSlice::new(bytes)], NO_OFFSET, ReadWriteFlags::NOWAIT).is_ok();
            }
        }
        false
    }
}

/// The settings of the terminal that is standard input.
pub struct TerminalMode(Termios);

impl TerminalMode {
    pub fn current() -> Option<Self> {
        tcgetattr(io::stdin()).ok().map(Self)
    }

    pub fn restore(&self) {
        _ = tcsetattr(io::stdin(), OptionalActions::Now, &self.0);
    }
}

/// The usual soft limit of 1,024 is too few for a server's connections.
pub fn raise_descriptor_limit() {
    let Rlimit { maximum, .. } = getrlimit(Resource::Nofile);
    _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
}
