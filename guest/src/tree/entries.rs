//! A directory's names: found in constant time, and listed in order by cursors that survive removals.

use std::cell::Cell;

use hashbrown::HashTable;

use crate::sort::sort_by;
use crate::tree::name::{Comparison, Name, same, same_but_for_case};
use crate::tree::{InodeId, cost};

/// Cookies 0 and 1 are those of `.` and `..`.
pub const FIRST_COOKIE: u64 = 2;

/// A country's two letters, then a language's three.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Locale([u8; 5]);

impl Locale {
    pub const SYSTEM: Self = Self(*b"USENU");

    pub fn new(letters: &str) -> Option<Self> {
        let letters: [u8; 5] = letters.as_bytes().try_into().ok()?;
        letters.iter().all(u8::is_ascii_alphabetic).then(|| Self(letters.map(|letter| letter.to_ascii_uppercase())))
    }

    pub fn letters(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

/// Where a name came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// The profile's starting tree, or a directory made for a mount or an image.
    Setup,
    Image,
    /// The job made it, so it is charged.
    Added,
}

/// Counts the spans of time for which the answers of live images are trusted.
pub type Period = u32;

pub struct DirectoryEntry {
    pub name: Name,
    pub inode: InodeId,
    pub locale: Locale,
    pub provenance: Provenance,
    /// The names that it is listed among: the job's if it was moved away and back, or those of the one it replaced.
    pub listed_with: Provenance,
    /// When it was last known to agree with the images.
    pub checked: Cell<Period>,
}

/// An entry's place in a listing.
#[derive(Clone, Copy)]
pub struct Seat {
    cookie: u64,
    listed_with: Provenance,
}

impl DirectoryEntry {
    pub fn new(name: &[u8], inode: InodeId, locale: Locale, provenance: Provenance, now: Period) -> Self {
        Self { name: name.into(), inode, locale, provenance, listed_with: provenance, checked: now.into() }
    }

    pub fn cost(&self) -> u64 {
        if self.provenance == Provenance::Added { cost::NAME + self.name.len() as u64 } else { 0 }
    }
}

pub struct Entries {
    /// In order of cookie. A removal leaves a gap, until gaps are the greater part.
    ordered: Vec<(u64, Option<DirectoryEntry>)>,
    /// How many gaps `ordered` starts with, so that taking the oldest entry again and again stays cheap.
    leading_gaps: usize,
    /// Positions in `ordered`, by name.
    index: HashTable<u32>,
    /// Where the last search ended. The next path mostly leads the same way, and comparing one name takes
    /// a quarter of the instructions of a search. It is only a guess, so nothing need keep it right.
    recent: Cell<u32>,
    next_cookie: u64,
    names: Comparison,
}

impl Entries {
    pub fn new(ignores_case: bool, seed: u64) -> Self {
        let names = Comparison { ignores_case, seed };
        Self {
            ordered: Vec::new(),
            leading_gaps: 0,
            index: HashTable::new(),
            recent: Cell::new(0),
            next_cookie: FIRST_COOKIE,
            names,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    pub fn ignores_case(&self) -> bool {
        self.names.ignores_case
    }

    pub fn set_ignores_case(&mut self, ignores_case: bool) {
        self.compact();
        self.names.ignores_case = ignores_case;
        self.index.clear();
        (0..self.ordered.len() as u32).for_each(|position| self.add_to_index(position));
    }

    /// Finds a name as the filesystem's kind compares them. An image may hold several spellings
    /// of one name, so the exact one comes first, and then the oldest.
    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<&DirectoryEntry> {
        self.find_exact(name).or_else(|| self.names.ignores_case.then(|| self.find_other_spelling(name))?)
    }

    #[inline(never)]
    fn find_other_spelling(&self, name: &[u8]) -> Option<&DirectoryEntry> {
        let matches = |&position: &u32| self.at(position).is_some_and(|entry| same_but_for_case(&entry.name, name));
        self.at(self.index.iter_hash(self.names.hash(name)).copied().filter(matches).min()?)
    }

    #[inline(always)]
    pub fn find_exact(&self, name: &[u8]) -> Option<&DirectoryEntry> {
        self.at(self.recent.get()).filter(|entry| same(&entry.name, name)).or_else(|| self.find_in_index(name))
    }

    #[inline(never)]
    fn find_in_index(&self, name: &[u8]) -> Option<&DirectoryEntry> {
        self.recent.set(self.position_named(name)?);
        self.at(self.recent.get())
    }

    #[inline(always)]
    fn position_named(&self, name: &[u8]) -> Option<u32> {
        let matches = |&position: &u32| self.at(position).is_some_and(|entry| same(&entry.name, name));
        self.index.find(self.names.hash(name), matches).copied()
    }

    fn at(&self, position: u32) -> Option<&DirectoryEntry> {
        self.ordered.get(position as usize)?.1.as_ref()
    }

    /// Adds an entry at the end. No other has its exact name.
    pub fn push(&mut self, entry: DirectoryEntry) {
        self.ordered.push((self.next_cookie, Some(entry)));
        self.next_cookie += 1;
        self.add_to_index(self.ordered.len() as u32 - 1);
    }

    pub fn set_provenance(&mut self, name: &[u8], provenance: Provenance) {
        if let Some(entry) = self.position_named(name).and_then(|position| self.ordered[position as usize].1.as_mut()) {
            entry.provenance = provenance;
        }
    }

    /// Where the entry with this exact name is listed.
    pub fn seat_of(&self, name: &[u8]) -> Option<Seat> {
        let (cookie, entry) = &self.ordered[self.position_named(name)? as usize];
        Some(Seat { cookie: *cookie, listed_with: entry.as_ref()?.listed_with })
    }

    /// Moves the entry that was pushed last to a seat that has become free.
    pub fn seat_last(&mut self, Seat { cookie, listed_with }: Seat) {
        let last = self.ordered.len() as u32 - 1;
        let found = self.index.find_entry(hash_at(&self.ordered, &self.names, last), |&position| position == last);
        _ = found.map(|indexed| indexed.remove());
        let entry = self.ordered.pop().and_then(|(_, entry)| Some(DirectoryEntry { listed_with, ..entry? }));
        let position = self.ordered.binary_search_by_key(&cookie, |(own, _)| *own).unwrap_or_else(|position| {
            // Only a compaction closes the gap, and that has cost as much as opening it again.
            self.ordered.insert(position, (cookie, None));
            self.index.iter_mut().for_each(|later| *later += u32::from(*later as usize >= position));
            position
        });
        self.ordered[position].1 = entry;
        self.leading_gaps = self.leading_gaps.min(position);
        self.add_to_index(position as u32);
    }

    fn add_to_index(&mut self, position: u32) {
        let hash = |&position: &u32| hash_at(&self.ordered, &self.names, position);
        self.index.insert_unique(hash(&position), position, hash);
    }

    /// Removes the entry with this exact name.
    pub fn remove(&mut self, name: &[u8]) -> Option<DirectoryEntry> {
        let matches =
            |&position: &u32| self.ordered[position as usize].1.as_ref().is_some_and(|entry| same(&entry.name, name));
        let (position, _) = self.index.find_entry(self.names.hash(name), matches).ok()?.remove();
        let entry = self.ordered[position as usize].1.take();
        self.leading_gaps += self.ordered[self.leading_gaps..].iter().take_while(|(_, entry)| entry.is_none()).count();
        if self.ordered.len() > 2 * self.index.len() + 4 {
            self.compact();
        }
        entry
    }

    /// Closes the gaps. The index is renumbered, so that few names need be hashed again.
    fn compact(&mut self) {
        let mut kept = 0;
        let mut new_position = |(_, entry): &(u64, Option<DirectoryEntry>)| {
            kept += u32::from(entry.is_some());
            kept.wrapping_sub(1)
        };
        let positions: Vec<_> = self.ordered.iter().map(&mut new_position).collect();
        self.index.iter_mut().for_each(|position| *position = positions[*position as usize]);
        self.ordered.retain(|(_, entry)| entry.is_some());
        self.ordered.shrink_to(2 * self.ordered.len());
        self.leading_gaps = 0;
        if self.index.capacity() > 8 * self.index.len() {
            self.index.shrink_to_fit(|&position| hash_at(&self.ordered, &self.names, position));
        }
    }

    /// Puts the entries in a new order. No cursor may have passed any.
    pub fn reorder(&mut self, rank: impl Fn(&DirectoryEntry) -> usize) {
        let entries = self.ordered.drain(..).filter_map(|(_, entry)| entry);
        let mut ranked: Vec<_> = entries.map(|entry| (rank(&entry), entry)).collect();
        sort_by(&mut ranked, |one, other| one.0.cmp(&other.0));
        self.index.clear();
        (self.leading_gaps, self.next_cookie) = (0, FIRST_COOKIE);
        ranked.into_iter().for_each(|(_, entry)| self.push(entry));
    }

    /// A cookie that follows every entry.
    pub fn end(&self) -> u64 {
        self.next_cookie
    }

    /// The entries from this cookie on, each with the cookie of what follows it.
    pub fn from(&self, cookie: u64) -> impl Iterator<Item = (&DirectoryEntry, u64)> {
        self.ordered[self.position_of(cookie)..]
            .iter()
            .filter_map(|(cookie, entry)| Some((entry.as_ref()?, cookie + 1)))
    }

    /// Where in `ordered` a listing from this cookie starts.
    fn position_of(&self, cookie: u64) -> usize {
        self.ordered.partition_point(|(own, _)| *own < cookie).max(self.leading_gaps)
    }

    pub fn iter(&self) -> impl Iterator<Item = &DirectoryEntry> {
        self.from(0).map(|(entry, _)| entry)
    }
}

fn hash_at(ordered: &[(u64, Option<DirectoryEntry>)], names: &Comparison, position: u32) -> u64 {
    ordered[position as usize].1.as_ref().map_or(0, |entry| names.hash(&entry.name))
}

#[cfg(test)]
mod tests {
    use super::{DirectoryEntry, Entries, InodeId, Locale, Provenance};

    fn named(byte: u8) -> DirectoryEntry {
        DirectoryEntry::new(&[byte], InodeId::ROOT, Locale::SYSTEM, Provenance::Added, 0)
    }

    #[test]
    fn an_entry_gets_its_seat_back_however_many_gaps_were_closed() {
        for (seated, removed) in (0..30).flat_map(|seated| (0..30).map(move |removed| (seated, removed))) {
            let mut entries = Entries::new(false, 0);
            (0..30).for_each(|name| entries.push(named(name)));
            let seat = entries.seat_of(&[seated]).unwrap();
            (0..removed).chain([seated]).for_each(|name| _ = entries.remove(&[name]));
            entries.push(named(seated));
            entries.seat_last(seat);

            let left = (0..30).filter(|&name| name >= removed || name == seated);
            let listed = entries.from(0).map(|(entry, next_cookie)| (entry.name[0], next_cookie));
            assert!(listed.eq(left.clone().map(|name| (name, u64::from(name) + 3))));
            assert!(left.into_iter().all(|name| entries.find(&[name]).is_some()));
        }
    }

    #[test]
    fn a_listing_steps_over_no_gap_while_the_oldest_entries_are_removed() {
        let mut entries = Entries::new(false, 0);
        for name in 0..200 {
            entries.push(named(name));
        }
        for name in 0..200 {
            let first = entries.at(entries.position_of(0) as u32);
            assert_eq!(first.map(|entry| entry.name[0]), Some(name));
            entries.remove(&[name]);
        }
    }
}
