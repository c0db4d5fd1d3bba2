use crate::Result;
use crate::job::{Arg, At, Job, Target};
use crate::rules::calls::Call;
use crate::rules::charsets::Charset;
use crate::tree::{Body, Device, Inode};
use crate::types::{Errno, FileType, Stat};

/// The size of version 2 of BPXYSTAT. Anything shorter is version 1.
const AREA_SIZE: usize = 216;

const BLOCK_SIZE: u32 = 4096;

impl Job {
    /// As `lstat`, but returns the first `length` bytes of z/OS's BPXYSTAT area.
    pub fn bpx1lst(&mut self, at: At, length: u32) -> Result<Vec<u8>> {
        self.call(at.caller, Call::Bpx1lst, &[Arg::Path(at), Arg::Number(length.into())], |job| {
            if length == 0 {
                return Err(Errno::Einval);
            }
            let id = job.object(Target::Link(at))?;
            let stat = job.status(at.caller, id);
            Ok(status_area(&stat, &job.tree[id], AREA_SIZE.min(length as usize)))
        })
    }
}

fn status_area(stat: &Stat, inode: &Inode, length: usize) -> Vec<u8> {
    let mut area = vec![0; AREA_SIZE];
    let mut put = |offset: usize, bytes: &[u8]| area[offset..offset + bytes.len()].copy_from_slice(bytes);
    let ebcdic = |text: &str| Charset::ebcdic().encode_lossy(text.as_bytes()).into_owned();
    let device = match inode.body {
        Body::Device(Device(numbers)) => numbers.major << 16 | numbers.minor & 0xFFFF,
        _ => 0,
    };

    put(0x00, &ebcdic("STAT"));
    put(0x04, &(length as u16).to_be_bytes());
    put(0x06, &(1 + u16::from(length == AREA_SIZE)).to_be_bytes());
    put(0x08, &(type_number(stat.file_type) << 24 | u32::from(stat.mode)).to_be_bytes());
    for (offset, word) in [(0x0C, stat.ino), (0x10, stat.dev), (0x14, stat.nlink), (0x18, stat.uid), (0x1C, stat.gid)] {
        put(offset, &word.to_be_bytes());
    }
    put(0x20, &stat.size.to_be_bytes());
    put(0x34, &device.to_be_bytes());
    put(0x40, &BLOCK_SIZE.to_be_bytes());
    let blocks = stat.blocks.div_ceil(u64::from(BLOCK_SIZE) / 512);
    put(0x6C, &u32::try_from(blocks).unwrap_or(u32::MAX).to_be_bytes());
    if !inode.label().is_empty() {
        put(0x88, &ebcdic(&format!("{:8.8}", inode.label())));
    }
    let reference = stat.atime.max(stat.mtime);
    let times = [
        (0x28, 0x98, stat.atime),
        (0x2C, 0xA0, stat.mtime),
        (0x30, 0xA8, stat.ctime),
        (0x44, 0xB0, stat.birthtime),
        (0x74, 0xB8, reference),
    ];
    for (short, long, time) in times {
        let seconds = time.div_euclid(1_000_000_000);
        put(short, &(seconds as u32).to_be_bytes());
        put(long, &seconds.to_be_bytes());
    }
    area.truncate(length);
    area
}

fn type_number(file_type: FileType) -> u32 {
    match file_type {
        FileType::Directory => 1,
        FileType::CharacterDevice => 2,
        FileType::File => 3,
        FileType::Fifo => 4,
        FileType::Symlink => 5,
        FileType::StreamSocket | FileType::DatagramSocket => 7,
    }
}
