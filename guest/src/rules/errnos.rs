//! Every errno's name and numbers.

use crate::types::Errno;

/// An errno under every numbering.
pub struct ErrnoRow {
    pub errno: Errno,
    pub name: &'static str,
    pub message: &'static str,
    pub wasi: u16,
    pub ibm_i: u16,
    pub zos: u16,
}

/// The system has no number for this error, or none is known.
const NONE: u16 = 0;

/// Fills the gaps: with IBM i's number, or failing that with WASI's.
const fn row(errno: Errno, name: &'static str, wasi: u16, ibm_i: u16, zos: u16, message: &'static str) -> ErrnoRow {
    const fn or(number: u16, fallback: u16) -> u16 {
        if number == NONE { fallback } else { number }
    }
    let ibm_i = or(ibm_i, wasi);
    ErrnoRow { errno, name, message, wasi: or(wasi, ibm_i), ibm_i, zos: or(zos, ibm_i) }
}

/// In the order of the enum. Columns: WASI, IBM i, z/OS.
#[rustfmt::skip]
pub static ERRNOS: &[ErrnoRow] = &[
    row(Errno::E2big, "E2BIG", 1, NONE, 145, "Argument list too long"),
    row(Errno::Eacces, "EACCES", 2, 3401, 111, "Permission denied"),
    row(Errno::Eaddrnotavail, "EADDRNOTAVAIL", 4, 3421, 1116, "Address not available"),
    row(Errno::Eagain, "EAGAIN", 6, 3406, 112, "Resource temporarily unavailable"),
    row(Errno::Ebadf, "EBADF", 8, 3450, 113, "Bad file descriptor"),
    row(Errno::Ebadfid, "EBADFID", NONE, 3512, NONE, "File ID could not be assigned"),
    row(Errno::Ebadname, "EBADNAME", NONE, 3014, 248, "Name does not have its filesystem's form"),
    row(Errno::Ebusy, "EBUSY", 10, 3029, 114, "Resource busy"),
    row(Errno::Ecanceled, "ECANCELED", 11, NONE, 1152, "Operation canceled"),
    row(Errno::Econnaborted, "ECONNABORTED", 13, 3424, 1120, "Connection aborted"),
    row(Errno::Econnrefused, "ECONNREFUSED", 14, 3425, 1128, "Connection refused"),
    row(Errno::Econnreset, "ECONNRESET", 15, 3426, 1121, "Connection reset by peer"),
    row(Errno::Econvert, "ECONVERT", NONE, 3490, NONE, "Character cannot be converted"),
    row(Errno::Edamage, "EDAMAGE", NONE, 3484, NONE, "Object is damaged"),
    row(Errno::Edeadlk, "EDEADLK", 16, NONE, 116, "Wait would never end"),
    row(Errno::Edquot, "EDQUOT", 19, NONE, 1133, "Quota exceeded"),
    row(Errno::Eexist, "EEXIST", 20, 3457, 117, "File exists"),
    row(Errno::Efault, "EFAULT", 21, 3408, 118, "Bad address"),
    row(Errno::Efbig, "EFBIG", 22, 3507, 119, "File too large"),
    row(Errno::Efilecvt, "EFILECVT", NONE, 3511, NONE, "File ID conversion failed"),
    row(Errno::Ehostdown, "EHOSTDOWN", NONE, 3428, 1129, "Host is down"),
    row(Errno::Ehostunreach, "EHOSTUNREACH", 23, 3429, 1130, "Host is unreachable"),
    row(Errno::Eilseq, "EILSEQ", 25, NONE, 147, "Illegal byte sequence"),
    row(Errno::Eintr, "EINTR", 27, 3407, 120, "Interrupted call"),
    row(Errno::Einval, "EINVAL", 28, 3021, 121, "Invalid argument"),
    row(Errno::Eio, "EIO", 29, 3006, 122, "Input/output error"),
    row(Errno::Eisdir, "EISDIR", 31, 3471, 123, "Is a directory"),
    row(Errno::Eloop, "ELOOP", 32, 3485, 146, "Too many levels of symbolic links"),
    row(Errno::Emfile, "EMFILE", 33, 3452, 124, "Too many open files"),
    row(Errno::Emlink, "EMLINK", 34, 3468, 125, "Too many links"),
    row(Errno::Emsgsize, "EMSGSIZE", 35, 3432, 1107, "Message too long"),
    row(Errno::Enametoolong, "ENAMETOOLONG", 37, 3486, 126, "File name too long"),
    row(Errno::Enetdown, "ENETDOWN", 38, 3433, 1117, "Network is down"),
    row(Errno::Enetreset, "ENETRESET", 39, 3434, 1119, "Connection reset by network"),
    row(Errno::Enetunreach, "ENETUNREACH", 40, 3435, 1118, "Network is unreachable"),
    row(Errno::Enfile, "ENFILE", 41, NONE, 127, "Too many open files in system"),
    row(Errno::Enobufs, "ENOBUFS", 42, NONE, 1122, "No buffer space available"),
    row(Errno::Enodev, "ENODEV", 43, 3007, 128, "No such device"),
    row(Errno::Enoent, "ENOENT", 44, 3025, 129, "No such file or directory"),
    row(Errno::Enolck, "ENOLCK", 46, NONE, 131, "No locks available"),
    row(Errno::Enomem, "ENOMEM", 48, 3460, 132, "Out of memory"),
    row(Errno::Enospc, "ENOSPC", 51, 3404, 133, "No space left on device"),
    row(Errno::Enosys, "ENOSYS", 52, NONE, 134, "Function not implemented"),
    row(Errno::Enotavail, "ENOTAVAIL", NONE, 3535, NONE, "Storage pool is not available"),
    row(Errno::Enotconn, "ENOTCONN", 53, 3438, 1124, "Socket is not connected"),
    row(Errno::Enotdir, "ENOTDIR", 54, 3403, 135, "Not a directory"),
    row(Errno::Enotempty, "ENOTEMPTY", 55, 3488, 136, "Directory not empty"),
    row(Errno::Enotsafe, "ENOTSAFE", NONE, 3524, 249, "Not allowed in a job with several threads"),
    row(Errno::Enotsock, "ENOTSOCK", 57, 3439, 1105, "Not a socket"),
    row(Errno::Enotsup, "ENOTSUP", 58, 3440, 247, "Operation not supported"),
    row(Errno::Enotty, "ENOTTY", 59, 3536, 137, "Not a terminal"),
    row(Errno::Enxio, "ENXIO", 60, 3415, 138, "No such device or address"),
    row(Errno::Eoverflow, "EOVERFLOW", 61, 3525, 149, "Value too large"),
    row(Errno::Eperm, "EPERM", 63, 3027, 139, "Operation not permitted"),
    row(Errno::Epipe, "EPIPE", 64, 3455, 140, "Broken pipe"),
    row(Errno::Erange, "ERANGE", 68, 3002, 2, "Result out of range"),
    row(Errno::Erestart, "ERESTART", NONE, 3545, NONE, "Call was interrupted and may be restarted"),
    row(Errno::Erofs, "EROFS", 69, 3472, 141, "Read-only file system"),
    row(Errno::Eroobj, "EROOBJ", NONE, 3500, NONE, "Object is read-only"),
    row(Errno::Espipe, "ESPIPE", 70, 3469, 142, "Illegal seek"),
    row(Errno::Esrch, "ESRCH", 71, NONE, 143, "No such thread"),
    row(Errno::Estale, "ESTALE", 72, 3513, 1134, "Stale file handle"),
    row(Errno::Etimedout, "ETIMEDOUT", 73, 3447, 1127, "Timed out"),
    row(Errno::Etxtbsy, "ETXTBSY", 74, NONE, 1101, "Text file busy"),
    row(Errno::Eunatch, "EUNATCH", NONE, 3448, NONE, "Protocol is not available"),
    row(Errno::Eunknown, "EUNKNOWN", NONE, 3474, 246, "Unknown system state"),
    row(Errno::Ewouldblock, "EWOULDBLOCK", 6, 3406, 1102, "Operation would block"),
    row(Errno::Exdev, "EXDEV", 75, 3405, 144, "Cross-device link"),
];

/// A z/OS reason code that comes with an errno from BPX1LST.
pub struct ReasonRow {
    pub errno: Errno,
    pub name: &'static str,
    pub code: u32,
}

pub static LSTAT_REASONS: &[ReasonRow] = &[
    ReasonRow { errno: Errno::Einval, name: "JRBuffTooSmall", code: 0x6B },
    ReasonRow { errno: Errno::Enoent, name: "JRFileNotThere", code: 0x6C },
];

impl ErrnoRow {
    pub fn of(errno: Errno) -> &'static Self {
        &ERRNOS[errno as usize]
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        ERRNOS.iter().find(|row| row.name.eq_ignore_ascii_case(name))
    }
}
