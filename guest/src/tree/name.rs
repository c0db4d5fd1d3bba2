//! A name in a directory, and how names are compared.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use smallvec::SmallVec;

/// Most names are short enough to lie in their entry, which saves an allocation and 16 bytes a file.
pub type Name = SmallVec<[u8; 16]>;

/// How a directory compares names.
pub struct Comparison {
    pub ignores_case: bool,
    pub seed: u64,
}

impl Comparison {
    #[inline]
    pub fn hash(&self, name: &[u8]) -> u64 {
        if self.ignores_case {
            return self.hash_folded(name);
        }
        let mut hasher = FixedState::with_seed(self.seed).build_hasher();
        hasher.write(name);
        hasher.finish()
    }

    #[inline(never)]
    fn hash_folded(&self, name: &[u8]) -> u64 {
        let mut hasher = FixedState::with_seed(self.seed).build_hasher();
        folded(name).for_each(|unit| hasher.write_u32(unit));
        hasher.finish()
    }
}

/// As `==`, which in WebAssembly is a call that goes byte by byte.
#[inline(always)]
pub fn same(one: &[u8], other: &[u8]) -> bool {
    let word = |bytes: &[u8; 8]| u64::from_ne_bytes(*bytes);
    one.len() == other.len()
        && match (one.last_chunk(), other.last_chunk()) {
            (Some(one_end), Some(other_end)) => {
                word(one_end) == word(other_end)
                    && one.as_chunks().0.iter().map(word).eq(other.as_chunks().0.iter().map(word))
            }
            _ => one.iter().zip(other).all(|(one, other)| one == other),
        }
}

pub fn same_but_for_case(one: &[u8], other: &[u8]) -> bool {
    folded(one).eq(folded(other))
}

/// A name under Unicode simple case folding. Bytes that are not UTF-8 equal only themselves.
fn folded(name: &[u8]) -> impl Iterator<Item = u32> {
    name.utf8_chunks().flat_map(|chunk| {
        let characters = chunk.valid().chars().map(|character| u32::from(casefold::simple_fold_char(character)));
        characters.chain(chunk.invalid().iter().map(|&byte| u32::from(char::MAX) + u32::from(byte)))
    })
}

#[cfg(test)]
mod tests {
    use super::same;

    #[test]
    fn names_of_any_length_differ_by_any_one_byte() {
        for length in 1..40 {
            let name = vec![b'a'; length];
            assert!(same(&name, &name) && !same(&name, &name[1..]));
            for index in 0..length {
                let mut other = name.clone();
                other[index] = b'b';
                assert!(!same(&name, &other), "byte {index} of {length}");
            }
        }
    }
}
