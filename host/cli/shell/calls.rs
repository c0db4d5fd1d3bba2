//! The commands that are one call each.

use sandtree::calls::{AclEntry, Directions, Fd, FileType, OpenFlags, PathconfName, SocketType, Stat, Whence};
use serde_json::{Value, json};

use super::answer::{Outcome, done};
use super::layout::hex;
use super::session::{DEFAULT_FILE_MODE, Session};

const DEFAULT_DIRECTORY_MODE: u16 = 0o755;

impl Session {
    pub fn readlink(&self, path: String, size: u32) -> Outcome {
        let target = self.calls().readlink(&self.encode(&path)?, size)?;
        let data = self.calls().decode(&target.bytes, None)?;
        Ok(json!({ "length": target.length, "data": data, "hex": hex(&target.bytes) }))
    }

    pub fn readdir(&self, fd: Fd) -> Outcome {
        let Some(entry) = self.calls().readdir(fd)? else {
            return Ok(json!({ "end": true }));
        };
        Ok(json!({
            "name": self.calls().decode(&entry.name, Some(entry.ccsid))?,
            "hex": hex(&entry.name),
            "namelen": entry.name.len(),
            "reclen": entry.reclen,
            "fileno": entry.fileno,
            "gen_id": entry.gen_id,
            "ccsid": entry.ccsid,
            "country": entry.country,
            "language": entry.language,
        }))
    }

    pub fn rewinddir(&self, fd: Fd) -> Outcome {
        done(self.calls().rewinddir(fd))
    }

    pub fn lstat(&self, path: String) -> Outcome {
        Ok(status(self.calls().lstat(&self.encode(&path)?)?))
    }

    pub fn stat(&self, path: String) -> Outcome {
        Ok(status(self.calls().stat(&self.encode(&path)?)?))
    }

    pub fn fstat(&self, fd: Fd) -> Outcome {
        Ok(status(self.calls().fstat(fd)?))
    }

    pub fn bpx1lst(&self, path: String, length: u32) -> Outcome {
        Ok(json!({ "hex": hex(&self.calls().bpx1lst(&self.encode(&path)?, length)?) }))
    }

    pub fn pathconf(&self, path: String, name: PathconfName) -> Outcome {
        Ok(json!({ "value": self.calls().pathconf(&self.encode(&path)?, name)? }))
    }

    pub fn fpathconf(&self, fd: Fd, name: PathconfName) -> Outcome {
        Ok(json!({ "value": self.calls().fpathconf(fd, name)? }))
    }

    pub fn open(&self, path: String, how: OpenFlags, mode: Option<u16>) -> Outcome {
        Ok(json!({ "fd": self.calls().open(&self.encode(&path)?, how, mode.unwrap_or(DEFAULT_FILE_MODE))? }))
    }

    pub fn readv(&self, fd: Fd, lengths: Vec<u32>) -> Outcome {
        let buffers = self.calls().readv(fd, &lengths)?;
        let texts: Vec<_> = buffers.iter().map(|buffer| String::from_utf8_lossy(buffer)).collect();
        let bytes = buffers.concat();
        Ok(json!({ "length": bytes.len(), "buffers": texts, "hex": hex(&bytes) }))
    }

    pub fn lseek(&self, fd: Fd, offset: i64, whence: Option<Whence>) -> Outcome {
        Ok(json!({ "offset": self.calls().lseek(fd, offset, whence.unwrap_or(Whence::Start))? }))
    }

    pub fn dup(&self, fd: Fd) -> Outcome {
        Ok(json!({ "fd": self.calls().dup(fd)? }))
    }

    pub fn pipe(&self) -> Outcome {
        Ok(json!({ "fds": self.calls().pipe()? }))
    }

    pub fn socket(&self, socket_type: SocketType) -> Outcome {
        Ok(json!({ "fd": self.calls().socket(socket_type)? }))
    }

    pub fn socketpair(&self, socket_type: SocketType) -> Outcome {
        Ok(json!({ "fds": self.calls().socketpair(socket_type)? }))
    }

    pub fn shutdown(&self, fd: Fd, how: Directions) -> Outcome {
        done(self.calls().shutdown(fd, how))
    }

    pub fn mkdir(&self, path: String, mode: Option<u16>) -> Outcome {
        done(self.calls().mkdir(&self.encode(&path)?, mode.unwrap_or(DEFAULT_DIRECTORY_MODE)))
    }

    pub fn mkfifo(&self, path: String, mode: Option<u16>) -> Outcome {
        done(self.calls().mkfifo(&self.encode(&path)?, mode.unwrap_or(DEFAULT_FILE_MODE)))
    }

    pub fn symlink(&self, target: String, path: String) -> Outcome {
        done(self.calls().symlink(&self.encode(&target)?, &self.encode(&path)?))
    }

    pub fn link(&self, old: String, new: String) -> Outcome {
        done(self.calls().link(&self.encode(&old)?, &self.encode(&new)?))
    }

    pub fn rename(&self, old: String, new: String) -> Outcome {
        done(self.calls().rename(&self.encode(&old)?, &self.encode(&new)?))
    }

    pub fn unlink(&self, path: String) -> Outcome {
        done(self.calls().unlink(&self.encode(&path)?))
    }

    pub fn rmdir(&self, path: String) -> Outcome {
        done(self.calls().rmdir(&self.encode(&path)?))
    }

    pub fn chmod(&self, path: String, mode: u16) -> Outcome {
        done(self.calls().chmod(&self.encode(&path)?, mode))
    }

    pub fn chown(&self, path: String, uid: Option<u32>, gid: Option<u32>) -> Outcome {
        done(self.calls().chown(&self.encode(&path)?, uid, gid))
    }

    /// A negative size arrives as one above the largest, which is EINVAL.
    pub fn truncate(&self, path: String, size: i64) -> Outcome {
        done(self.calls().truncate(&self.encode(&path)?, size.cast_unsigned()))
    }

    pub fn setfacl(&self, path: String, entry: AclEntry) -> Outcome {
        done(self.calls().setfacl(&self.encode(&path)?, entry))
    }

    pub fn chlabel(&self, path: String, label: String) -> Outcome {
        done(self.calls().chlabel(&self.encode(&path)?, &label))
    }
}

fn status(stat: Stat) -> Value {
    let seconds = |time: i64| time.div_euclid(1_000_000_000);
    let file_type = match stat.file_type {
        FileType::File => "file",
        FileType::Directory => "dir",
        FileType::Symlink => "symlink",
        FileType::Fifo => "fifo",
        FileType::CharacterDevice => "char",
        FileType::StreamSocket | FileType::DatagramSocket => "socket",
    };
    json!({
        "type": file_type,
        "mode": format!("{:04o}", stat.mode),
        "nlink": stat.nlink,
        "uid": stat.uid,
        "gid": stat.gid,
        "size": stat.size,
        "ino": stat.ino,
        "dev": stat.dev,
        "atime": seconds(stat.atime),
        "mtime": seconds(stat.mtime),
        "ctime": seconds(stat.ctime),
    })
}
