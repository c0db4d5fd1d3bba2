//! Making and comparing trees, for the tests of images, saves and exports.

use std::collections::{BTreeMap, HashMap};

use sandtree::calls::FileType;
use sandtree::{Escaped, Image, Job};

use crate::support::Scratch;

impl Scratch {
    /// A job with nothing but these of its archives, lowest first.
    #[track_caller]
    pub fn job(&self, archives: &[&str]) -> Job {
        job_over(&archives.iter().map(|name| Image::open(self.path(name)).unwrap()).collect::<Vec<_>>())
    }
}

pub fn job_over(images: &[Image]) -> Job {
    images.iter().fold(Job::builder().bare(true), |builder, image| builder.image(image, "/")).build().unwrap()
}

pub fn saved(job: &Job) -> Vec<u8> {
    let mut archive = Vec::new();
    job.save(&mut archive).unwrap();
    archive
}

/// Every path below the root, sorted.
pub fn paths(job: &Job) -> Vec<Vec<u8>> {
    let (mut found, mut pending) = (Vec::new(), vec![Vec::new()]);
    while let Some(directory) = pending.pop() {
        for entry in job.fs().read_dir([&directory, &b"/"[..]].concat()).unwrap() {
            let path = [&directory, &b"/"[..], &entry.name].concat();
            pending.extend((entry.file_type == FileType::Directory).then(|| path.clone()));
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn names(job: &Job) -> String {
    paths(job).iter().map(|path| Escaped(path).to_string()).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Debug, PartialEq)]
pub struct Described {
    pub file_type: FileType,
    pub mode: u16,
    pub owner: (u32, u32),
    pub links: u32,
    /// The first path to the same file.
    pub same_as: String,
    pub mtime: i64,
    /// A file's bytes, or a link's target.
    pub contents: String,
}

pub fn describe(job: &Job) -> BTreeMap<String, Described> {
    let (fs, mut first_paths) = (job.fs(), HashMap::new());
    let describe = |path: Vec<u8>| {
        let (stat, shown) = (fs.symlink_metadata(&path).unwrap(), Escaped(&path).to_string());
        let contents = match stat.file_type {
            FileType::File => fs.read(&path).unwrap(),
            FileType::Symlink => fs.read_link(&path).unwrap(),
            _ => Vec::new(),
        };
        let described = Described {
            file_type: stat.file_type,
            mode: stat.mode,
            owner: (stat.uid, stat.gid),
            links: stat.nlink,
            same_as: first_paths.entry(stat.ino).or_insert(shown.clone()).clone(),
            mtime: stat.mtime,
            contents: match contents.len() {
                ..200 => Escaped(&contents).to_string(),
                length => format!("{length} bytes, CRC {:08x}", crc32fast::hash(&contents)),
            },
        };
        (shown, described)
    };
    paths(job).into_iter().map(describe).collect()
}

/// Where an open file has data: the start and end of each run.
pub fn data_runs(job: &Job, path: &str) -> Vec<(u64, u64)> {
    use sandtree::calls::{OpenFlags, Whence};
    let calls = job.calls();
    let fd = calls.open(path.as_bytes(), OpenFlags::READ, 0).unwrap();
    let run_from = |offset: u64| {
        let start = calls.lseek(fd, offset as i64, Whence::Data).ok()?;
        Some((start, calls.lseek(fd, start as i64, Whence::Hole).unwrap()))
    };
    std::iter::successors(run_from(0), |&(_, end)| run_from(end)).collect()
}

/// Replaces every `from`, of which there must be one, by as many other bytes.
#[track_caller]
pub fn patch(bytes: &mut [u8], from: &[u8], to: &[u8]) {
    let places: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(from)).collect();
    assert!(!places.is_empty(), "there is no {}", from.escape_ascii());
    places.into_iter().for_each(|at| bytes[at..at + from.len()].copy_from_slice(to));
}
