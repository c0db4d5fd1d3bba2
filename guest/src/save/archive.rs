//! The tree, or its changes, as the members of a tar archive.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use crate::Result;
use crate::embedder_types::{Refusal, Scope};
use crate::job::{Job, path_refusal};
use crate::save::carried::touch_carried_links;
use crate::save::names::{OPAQUE_MARKER, StandIns, WHITEOUT_PREFIX, escape};
use crate::save::survey::{Sighting, Standing, Surveyor, survey};
use crate::save::tar::{BLOCK, Member, MemberType, TarWriter};
use crate::save::{PathBudget, split_name};
use crate::tree::{Body, Change, Contents, Inode, InodeId, Locale, Provenance, Tree};
use crate::types::{Errno, Principal};

struct Archive<'e> {
    tar: TarWriter<'e>,
    scope: Scope,
    /// The member that holds each file with several names.
    first_names: BTreeMap<InodeId, Vec<u8>>,
    stand_ins: StandIns,
    budget: PathBudget,
    /// The first entry that was left out, and how many there were.
    omissions: Option<(Refusal, u64)>,
}

impl Job {
    /// Writes a tar archive to `emit`, piece by piece. A path that is too long, or what an image cannot give,
    /// does not cost the rest: the archive is finished without it, and the error is then ENAMETOOLONG or ESTALE.
    pub fn save(&mut self, scope: Scope, emit: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<(), Refusal> {
        if scope == Scope::Changes {
            touch_carried_links(&mut self.tree)?;
        }
        let mut archive = Archive {
            tar: TarWriter::new(emit),
            scope,
            first_names: BTreeMap::new(),
            stand_ins: StandIns::default(),
            budget: PathBudget::new(),
            omissions: None,
        };
        survey(&mut self.tree, scope, "save", &mut archive)?;
        archive.tar.finish().map_err(path_refusal("save", b"/"))?;
        archive.omissions.map_or(Ok(()), |(first, count)| {
            let others = if count > 1 { format!(", nor {} more", count - 1) } else { String::new() };
            let errno = if first.errno == Errno::Enametoolong { first.errno } else { Errno::Estale };
            Err(Refusal { errno, message: first.message + &others })
        })
    }
}

impl Surveyor for Archive<'_> {
    fn present(&mut self, tree: &Tree, path: &[u8], sighting: Sighting) -> Result<()> {
        let inode = &tree[sighting.inode];
        // Every job has the starting devices, and only root could extract them.
        let is_starting = sighting.provenance == Provenance::Setup && sighting.standing == Standing::Kept;
        if is_starting && matches!(inode.body, Body::Device(_)) && inode.change == Change::Untouched {
            return Ok(());
        }
        let name = path.strip_prefix(b"/").unwrap_or(b".");
        let mut member = describe(inode, name, sighting.locale);
        if let Some(first) = self.first_names.get(&sighting.inode) {
            let link = &escape(first);
            member.escaped |= link != first;
            return self.tar.begin(Member { member_type: MemberType::HardLink, link, ..member });
        }
        let runs = match &inode.body {
            Body::File(contents) => data_runs(tree, contents),
            _ => Ok(Vec::new()),
        };
        let runs = match runs {
            Ok(runs) => runs,
            Err(errno) => return self.omitted(path, errno),
        };
        if inode.links > 1 && !inode.is_directory() {
            self.first_names.insert(sighting.inode, self.budget.keep(name)?);
        }

        match &inode.body {
            Body::File(contents) => return self.write_file(tree, path, sighting.parent, member, contents, runs),
            Body::Directory(_) => {
                member.name.push(b'/');
                let marker =
                    Member { escaped: member.escaped, ..Member::empty([&member.name, OPAQUE_MARKER].concat()) };
                self.tar.begin(Member { member_type: MemberType::Directory, ..member })?;
                let hides_lower = match self.scope {
                    Scope::Whole => sighting.displaces_setup,
                    Scope::Changes => sighting.standing == Standing::Replacing { directory: true },
                };
                return if hides_lower { self.tar.begin(marker) } else { Ok(()) };
            }
            Body::Symlink(target) => (member.member_type, member.link) = (MemberType::Symlink, target),
            Body::Device(device) => member.member_type = MemberType::Device(device.0),
            Body::Fifo(_) | Body::Socket(_) | Body::Stream(_) => member.member_type = MemberType::Fifo,
        }
        self.tar.begin(member)
    }

    fn omitted(&mut self, path: &[u8], errno: Errno) -> Result<()> {
        self.omissions.get_or_insert_with(|| (path_refusal("save", path)(errno), 0)).1 += 1;
        Ok(())
    }

    fn absent(&mut self, path: &[u8], _unlisted: bool) -> Result<()> {
        let escaped = escape(&path[1..]);
        let (directory, name) = split_name(&escaped);
        let whiteout = Member::empty([directory, WHITEOUT_PREFIX, name].concat());
        self.tar.begin(Member { escaped: escaped != path[1..], ..whiteout })
    }
}

impl Archive<'_> {
    /// If the image fails after the header has been written, zeros stand for the rest.
    fn write_file(
        &mut self,
        tree: &Tree,
        path: &[u8],
        parent: InodeId,
        mut member: Member,
        contents: &Contents,
        runs: Vec<Range<u64>>,
    ) -> Result<()> {
        let size = contents.size();
        member.size = runs.iter().map(|run| run.end - run.start).sum();
        if member.size == size {
            self.tar.begin(member)?;
        } else {
            let stand_in = self.stand_ins.path(tree, parent, &member.name);
            self.tar.begin_sparse(member, stand_in, size, &runs)?;
        }
        let mut failure = None;
        for run in runs {
            let mut offset = run.start;
            while offset < run.end {
                let mut written = Ok(());
                let mut sink = |bytes: &[u8]| written = written.and_then(|()| self.tar.write(bytes));
                let length = (run.end - offset).min(1 << 20);
                let read = failure.map_or_else(|| contents.read(&*tree.images, offset, length, &mut sink), Err);
                failure = read.err();
                offset += read.unwrap_or_else(|_| Contents::zeros(length, &mut sink));
                written?;
            }
        }
        failure.map_or(Ok(()), |errno| self.omitted(path, errno))?;
        self.tar.pad()
    }
}

/// Where a file has data, widened to whole blocks, as GNU tar needs.
fn data_runs(tree: &Tree, contents: &Contents) -> Result<Vec<Range<u64>>> {
    let block = BLOCK as u64;
    let mut runs: Vec<Range<u64>> = Vec::new();
    let mut offset = 0;
    while let Some(run) = contents.next_data(&*tree.images, offset)? {
        let start = run.start / block * block;
        offset = run.end.next_multiple_of(block).min(contents.size());
        match runs.last_mut() {
            Some(last) if last.end >= start => last.end = offset,
            _ => {
                runs.try_reserve(1).map_err(|_| Errno::Enomem)?;
                runs.push(start..offset);
            }
        }
    }
    Ok(runs)
}

/// A member with an inode's attributes, as for an empty regular file.
fn describe<'m>(inode: &Inode, name: &[u8], locale: Locale) -> Member<'m> {
    let mut member =
        Member { mode: inode.mode, uid: inode.uid, gid: inode.gid, times: inode.times, ..Member::empty(escape(name)) };
    member.escaped = member.name != name;
    if !inode.acl().is_empty() {
        member.records.push(("SCHILY.acl.access", acl_text(inode).into_bytes()));
    }
    if !inode.label().is_empty() {
        member.records.push(("SCHILY.xattr.user.sandtree.label", inode.label().into()));
    }
    if locale != Locale::SYSTEM {
        member.records.push(("SCHILY.xattr.user.sandtree.locale", locale.letters().into()));
    }
    member
}

/// An access list in POSIX's text form, with a mask that takes nothing away.
fn acl_text(inode: &Inode) -> String {
    let mut text = String::new();
    let mut line = |class: &str, id: Option<u32>, bits: u16| {
        let letter = |bit: u16, letter: char| if bits & bit == 0 { '-' } else { letter };
        let id = id.map_or(String::new(), |id| id.to_string());
        _ = writeln!(text, "{class}:{id}:{}{}{}", letter(4, 'r'), letter(2, 'w'), letter(1, 'x'));
    };
    line("user", None, inode.mode >> 6);
    line("group", None, inode.mode >> 3);
    for entry in inode.acl() {
        match entry.who {
            Principal::User(uid) => line("user", Some(uid), entry.permissions.into()),
            Principal::Group(gid) => line("group", Some(gid), entry.permissions.into()),
        }
    }
    line("mask", None, inode.acl().iter().fold(inode.mode >> 3, |mask, entry| mask | u16::from(entry.permissions)));
    line("other", None, inode.mode);
    text
}
