//! Pointing out, before a commit, the changes that can act later by themselves.

use anyhow::Result;
use sandtree::calls::FileType;
use sandtree::fs::Fs;
use sandtree::{Change, ChangeKind, Escaped, Job};

use crate::layers::Layer;

/// As many links as Linux follows in one path.
const LINKS_MAX: usize = 40;

pub struct Review<'d> {
    before: Fs,
    after: Fs,
    directories: &'d [Layer],
}

pub fn count(changes: usize) -> String {
    if changes == 1 { "1 change".into() } else { format!("{changes} changes") }
}

/// The tree that a job's changes are measured against.
pub fn original(job: &Job) -> Result<Fs> {
    Ok(Job::builder().bare(true).image(&job.images(), "/").build()?.fs())
}

/// Whether git would take a name for its own directory, on any filesystem.
pub fn is_in_git(path: &[u8]) -> bool {
    path.split(|byte| b"/\\".contains(byte)).any(|name| {
        let name = String::from_utf8_lossy(name).to_lowercase();
        matches!(name.split(':').next().unwrap_or_default().trim_end_matches([' ', '.']), ".git" | "git~1")
    })
}

impl<'d> Review<'d> {
    pub fn new(job: &Job, directories: &'d [Layer]) -> Result<Self> {
        Ok(Self { before: original(job)?, after: job.fs(), directories })
    }

    /// A change as `--diff` lists it, with any warning.
    pub fn line(&self, change: &Change) -> String {
        let warnings = is_in_git(&change.path).then(|| "under .git".into()).into_iter().chain(self.hazard(change));
        match &warnings.collect::<Vec<_>>()[..] {
            [] => format!("{change}\n"),
            warnings => format!("{change}  <- warning: {}\n", warnings.join(", ")),
        }
    }

    fn hazard(&self, Change { kind, path, .. }: &Change) -> Option<String> {
        let can_run =
            |fs: &Fs| fs.symlink_metadata(path).is_ok_and(|it| it.file_type == FileType::File && it.mode & 0o111 != 0);
        match self.after.read_link(path) {
            _ if *kind == ChangeKind::Deleted => None,
            Ok(target) => {
                self.leads_outside(path).then(|| format!("a link that leads outside, to {}", Escaped(&target)))
            }
            Err(_) if !can_run(&self.after) => None,
            Err(_) => Some(if can_run(&self.before) { "a changed executable" } else { "a new executable" }.into()),
        }
    }

    /// Follows a link as the host will: there `/` is not the job's, and `..` leads out of a `--dir`.
    fn leads_outside(&self, link: &[u8]) -> bool {
        let top = self.directories.iter().filter(|it| it.holds(link)).map(Layer::guest).max_by_key(String::len);
        let top = top.as_deref().unwrap_or_default().trim_end_matches('/').len();
        let names = |path: &[u8]| path.rsplit(|&byte| byte == b'/').map(Vec::from).collect::<Vec<_>>();
        let (mut reached, mut pending, mut links) = (link[..top].to_vec(), names(&link[top..]), 0);
        while let Some(name) = pending.pop() {
            match &name[..] {
                b"" | b"." => {}
                b".." if reached.len() == top => return true,
                b".." => reached.truncate(reached.iter().rposition(|&byte| byte == b'/').unwrap_or(0)),
                name => {
                    let next = [&reached, name].join(&b'/');
                    match self.after.read_link(&next) {
                        Ok(target) if target.starts_with(b"/") || links == LINKS_MAX => return true,
                        Ok(target) => (links, _) = (links + 1, pending.extend(names(&target))),
                        Err(_) => reached = next,
                    }
                }
            }
        }
        // A single file has no directory of its own to stay in.
        top == link.len()
    }
}
