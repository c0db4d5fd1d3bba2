//! The calls, by the names that faults and the trace use.

macro_rules! calls {
    ($($call:ident: $name:literal $(| $alias:literal)*,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Call { $($call),* }

        /// Each call's name, then the other names that select it in a fault.
        static NAMES: &[&[&str]] = &[$(&[$name $(, $alias)*]),*];
    };
}

calls! {
    Readlink: "readlink" | "path_readlink",
    Opendir: "opendir" | "open" | "path_open",
    Readdir: "readdir" | "readdir_r" | "fd_readdir",
    Rewinddir: "rewinddir",
    Readv: "readv" | "read" | "pread" | "fd_read" | "fd_pread",
    Lstat: "lstat" | "path_filestat_get",
    Stat: "stat" | "path_filestat_get",
    Fstat: "fstat" | "fd_filestat_get",
    Bpx1lst: "bpx1lst" | "lstat",
    Pathconf: "pathconf",
    Fpathconf: "fpathconf",
    Open: "open" | "path_open",
    Close: "close" | "closedir" | "fd_close",
    Dup: "dup",
    Renumber: "renumber" | "fd_renumber",
    Fcntl: "fcntl" | "fd_fdstat_set_flags",
    Write: "write" | "writev" | "pwrite" | "fd_write" | "fd_pwrite",
    Lseek: "lseek" | "fd_seek",
    Truncate: "truncate",
    Ftruncate: "ftruncate" | "truncate" | "fd_filestat_set_size",
    Fallocate: "fallocate" | "fd_allocate",
    Fsync: "fsync" | "fdatasync" | "fd_sync" | "fd_datasync",
    Mkdir: "mkdir" | "path_create_directory",
    Mkfifo: "mkfifo",
    Symlink: "symlink" | "path_symlink",
    Link: "link" | "path_link",
    Rename: "rename" | "path_rename",
    Unlink: "unlink" | "path_unlink_file",
    Rmdir: "rmdir" | "path_remove_directory",
    Chdir: "chdir",
    Getcwd: "getcwd",
    Chmod: "chmod",
    Chown: "chown",
    Utime: "utime" | "path_filestat_set_times" | "fd_filestat_set_times",
    Setfacl: "setfacl",
    Chlabel: "chlabel",
    Pipe: "pipe",
    Socket: "socket",
    Socketpair: "socketpair",
    Bind: "bind",
    Connect: "connect",
    Sendto: "sendto" | "write",
    Setsockopt: "setsockopt",
    Shutdown: "shutdown" | "sock_shutdown",
}

impl Call {
    pub fn name(self) -> &'static str {
        NAMES[self as usize][0]
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|names| names[0])
    }
}

/// Some of the calls.
#[derive(Clone, Copy)]
pub struct CallSet(u64);

const _: () = assert!(NAMES.len() <= u64::BITS as usize, "a `CallSet` has a bit for each call");

impl CallSet {
    /// The calls that a fault with this name selects, if any.
    pub fn named(name: &str) -> Option<Self> {
        let selects = |names: &[&str]| name == "*" || names.iter().any(|known| known.eq_ignore_ascii_case(name));
        let bits = NAMES.iter().enumerate().fold(0, |bits, (index, names)| bits | u64::from(selects(names)) << index);
        (bits != 0).then_some(Self(bits))
    }

    pub fn contains(self, call: Call) -> bool {
        self.0 >> call as u32 & 1 == 1
    }
}
