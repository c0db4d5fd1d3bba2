//! The kinds of filesystem. Adding a kind is adding a row.

use crate::rules::{LARGE_FILE_MAX, SMALL_FILE_MAX};

/// The rules of one mounted filesystem.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// Whether a job with several threads may call `readlink` here.
    pub readlink_thread_safe: bool,
    /// Whether it may make any other call here.
    pub thread_safe: bool,
    pub symlinks: bool,
    pub ignores_case: bool,
    pub large_files: bool,
    pub link_max: u32,
    pub names: NameForm,
    pub directory_atime: DirectoryAtime,
    /// The most bytes that one read may ask for.
    pub read_max: u64,
    pub honours_locks: bool,
    /// Entries report the system's country and language, not their maker's.
    pub system_locale: bool,
    /// The mount's root lists only what the user may read and execute.
    pub root_lists_only_usable: bool,
}

/// What names look like.
#[derive(Clone, Copy)]
pub enum NameForm {
    /// Any bytes but `/` and null.
    Any,
    /// `STEM.SUFFIX`, each at most this long.
    Dotted { stem: usize, suffix: usize, suffix_optional: bool },
}

/// When reading a directory sets its access time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DirectoryAtime {
    OnRead,
    /// On reading, unless it was already set in the same UTC day.
    Daily,
    OnOpen,
    Never,
}

pub const POSIX: Kind = Kind {
    name: "posix",
    readlink_thread_safe: true,
    thread_safe: true,
    symlinks: true,
    ignores_case: false,
    large_files: true,
    link_max: 1_000_000,
    names: NameForm::Any,
    directory_atime: DirectoryAtime::OnRead,
    read_max: u64::MAX,
    honours_locks: true,
    system_locale: false,
    root_lists_only_usable: false,
};

pub const ZFS: Kind = Kind { name: "zfs", link_max: 65_535, ..POSIX };

pub const ROOT: Kind = Kind { name: "root", ignores_case: true, ..POSIX };

pub const QOPENSYS: Kind = Kind { name: "qopensys", ..POSIX };

const NFS: Kind = Kind { name: "nfs", large_files: false, link_max: 32_767, ..POSIX };

/// What IBM i's filesystems without symbolic links have in common.
const QNTC: Kind = Kind { name: "qntc", readlink_thread_safe: false, symlinks: false, ignores_case: true, ..NFS };

pub const QSYS_LIB: Kind = Kind {
    name: "qsys-lib",
    names: NameForm::Dotted { stem: 10, suffix: 6, suffix_optional: false },
    directory_atime: DirectoryAtime::Daily,
    ..QNTC
};

pub const QOPT: Kind = Kind { name: "qopt", directory_atime: DirectoryAtime::Never, ..QNTC };

pub const QDLS: Kind = Kind {
    name: "qdls",
    thread_safe: false,
    names: NameForm::Dotted { stem: 8, suffix: 3, suffix_optional: true },
    directory_atime: DirectoryAtime::OnOpen,
    system_locale: true,
    root_lists_only_usable: true,
    ..QNTC
};

pub static KINDS: &[Kind] = &[
    POSIX,
    ZFS,
    ROOT,
    QOPENSYS,
    Kind { name: "udfs", ..POSIX },
    NFS,
    Kind { name: "qfilesvr400", ignores_case: true, read_max: 16 << 20, ..NFS },
    QSYS_LIB,
    Kind { name: "iasp-qsys-lib", ..QSYS_LIB },
    QOPT,
    Kind { name: "qopt-udf", honours_locks: false, ..QOPT },
    QNTC,
    QDLS,
    Kind { name: "qnetware", thread_safe: false, ..QNTC },
];

impl Kind {
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name.eq_ignore_ascii_case(name))
    }

    pub fn file_size_max(&self) -> u64 {
        if self.large_files { LARGE_FILE_MAX } else { SMALL_FILE_MAX }
    }
}

impl NameForm {
    /// The longest name, in bytes.
    pub fn name_max(self) -> usize {
        match self {
            Self::Any => 255,
            Self::Dotted { stem, suffix, .. } => stem + 1 + suffix,
        }
    }

    /// `length` counts a part's bytes as the caller sees them.
    pub fn allows(self, name: &[u8], length: impl Fn(&[u8]) -> usize) -> bool {
        let Self::Dotted { stem, suffix, suffix_optional } = self else {
            return true;
        };
        let mut parts = name.split(|&byte| byte == b'.').map(length);
        parts.next().is_some_and(|part| (1..=stem).contains(&part))
            && parts.next().map_or(suffix_optional, |part| (1..=suffix).contains(&part))
            && parts.next().is_none()
    }
}
