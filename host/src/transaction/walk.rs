//! Moving about a host's tree of any depth, with few descriptors, and through no link.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;

use super::Mark;
use crate::os::{Directory, Identity, Kind, Open, Status};

/// Names below one directory, each known by its index. A directory comes before what it holds.
#[derive(Default)]
pub struct Names(Vec<Name>);

struct Name {
    parent: Option<usize>,
    depth: usize,
    name: Vec<u8>,
}

impl Names {
    pub fn push(&mut self, parent: Option<usize>, name: Vec<u8>) -> usize {
        self.0.push(Name { parent, depth: parent.map_or(0, |parent| self.0[parent].depth + 1), name });
        self.0.len() - 1
    }

    pub fn parent(&self, index: usize) -> Option<usize> {
        self.0[index].parent
    }

    pub fn name(&self, index: usize) -> &[u8] {
        &self.0[index].name
    }

    /// From an entry up to the top.
    fn lineage(&self, start: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(start, |&index| self.parent(index))
    }

    pub fn path(&self, index: usize) -> Vec<u8> {
        let mut names: Vec<_> = self.lineage(Some(index)).map(|index| self.name(index)).collect();
        names.reverse();
        names.join(&b'/')
    }
}

/// A place among some `Names`.
pub struct Cursor<'t> {
    top: &'t Directory,
    /// None at the top.
    here: Option<Directory>,
    /// The way down: each directory's index, and what it was.
    way: Vec<(usize, Identity)>,
}

impl<'t> Cursor<'t> {
    pub fn new(top: &'t Directory) -> Self {
        Self { top, here: None, way: Vec::new() }
    }

    fn here(&self) -> &Directory {
        self.here.as_ref().unwrap_or(self.top)
    }

    /// Goes to the directory that holds an entry.
    pub fn go_above(&mut self, names: &Names, index: usize) -> io::Result<&Directory> {
        self.go_into(names, names.parent(index))
    }

    pub fn go_into(&mut self, names: &Names, directory: Option<usize>) -> io::Result<&Directory> {
        let is_on_way = |index: &usize| self.way.get(names.0[*index].depth).is_some_and(|(own, _)| own == index);
        let shared = names.lineage(directory).find(is_on_way).map_or(0, |index| names.0[index].depth + 1);
        while self.way.len() > shared {
            self.way.pop();
            let is_expected = |above: &Directory| {
                above.status().is_ok_and(|it| Some(it.identity) == self.way.last().map(|step| step.1))
            };
            // A directory may have been moved meanwhile, and then the way starts again at the top.
            self.here = (shared > 0).then(|| self.here().pass_into(b"..").ok().filter(is_expected)).flatten();
            if self.here.is_none() {
                self.way.clear();
            }
        }
        let rest: Vec<_> =
            names.lineage(directory).take_while(|&index| names.0[index].depth >= self.way.len()).collect();
        for index in rest.into_iter().rev() {
            let below = self.here().pass_into(names.name(index))?;
            self.way.push((index, below.status()?.identity));
            self.here = Some(below);
        }
        Ok(self.here())
    }
}

/// All that is below a directory.
#[derive(Default)]
pub struct Survey {
    pub names: Names,
    pub found: Vec<Status>,
}

impl Survey {
    pub fn of(top: &Directory) -> io::Result<Self> {
        Self::with(top, |_, _, _| Ok(()))
    }

    /// Calls `prepare` for each directory before it is listed.
    pub fn with(top: &Directory, prepare: impl Fn(&Directory, &[u8], &Status) -> io::Result<()>) -> io::Result<Self> {
        let (mut survey, mut cursor, mut pending) = (Self::default(), Cursor::new(top), vec![None]);
        while let Some(parent) = pending.pop() {
            let here = cursor.go_into(&survey.names, parent)?;
            for (name, _) in here.listing(b".")? {
                let Some(status) = here.find(&name)? else { continue };
                if status.kind == Kind::Directory {
                    prepare(here, &name, &status)?;
                    pending.push(Some(survey.found.len()));
                }
                survey.names.push(parent, name);
                survey.found.push(status);
            }
        }
        Ok(survey)
    }

    /// Differs if anything has been added, removed or changed.
    pub fn fingerprint(&self) -> u64 {
        let hash = |(index, status)| {
            let mut hasher = DefaultHasher::new();
            (self.names.name(index), Mark::of(status)).hash(&mut hasher);
            hasher.finish()
        };
        self.found.iter().enumerate().map(hash).fold(0, u64::wrapping_add)
    }
}

/// Removes all that a directory holds, and `last` after the rest.
pub fn empty(top: &Directory, last: &[u8]) -> io::Result<()> {
    let open_up = |here: &Directory, name: &[u8], status: &Status| {
        if here.may_write(name) { Ok(()) } else { here.enter(name)?.set_mode(status.mode | 0o700) }
    };
    let (Survey { names, found }, mut cursor) = (Survey::with(top, open_up)?, Cursor::new(top));
    let mut order: Vec<_> = (0..found.len()).rev().collect();
    order.sort_by_key(|&index| names.parent(index).is_none() && names.name(index) == last);
    order.into_iter().try_for_each(|index| {
        let (here, name) = (cursor.go_above(&names, index)?, names.name(index));
        if found[index].kind == Kind::Directory { here.remove_directory(name) } else { here.remove_file(name) }
    })
}
