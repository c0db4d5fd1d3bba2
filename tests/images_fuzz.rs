//! Mutated archives are refused or read, and never cause a panic or a broken job.
//!
//! The run is short and seeded. `SANDTREE_FUZZ_SECONDS` makes it last that long instead.

use std::io::{self, Read, Write};
use std::time::Instant;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use sandtree::calls::FileType;
use sandtree::image::ArchiveOptions;
use sandtree::{Error, Image};

use crate::support::{Scratch, end_of_fuzzing, source};
use crate::trees::job_over;

const QUICK_INPUTS: u64 = 3000;

const SAMPLES: &str = r"
    mkdir -p t/d/e s; cd t; seq 300 > d/text; ln d/text twin; ln -s d/text link; touch .wh.x d/.wh..wh..opq
    echo > $(printf 'é%.0s' {1..60}); for i in {1..6}; do printf x | dd of=holes bs=16K seek=$i status=none; done
    names=$(find . | LC_ALL=C sort); touch -hd @1700000000 $names
    touch -had @2100000000 $names # Reading leaves an access time that is in the future, and zip stores it.
    tar='tar -b1 --sort=name --owner=:1 --group=:1 -S --hole-detection=raw'; pax='-Hpax --pax-option=delete=?time'
    $tar -cf ../s/gnu .; for version in 0.0 0.1 1.0; do $tar $pax --sparse-version=$version -cf ../s/pax$version .; done
    $tar -czf ../s/gzip .; $tar --zstd -cf ../s/zstd .; $tar -cJf ../s/xz .; $tar -cjf ../s/bzip2 .
    zip -qy ../s/deflated.zip $names; zip -qy -fz ../s/64.zip $names
    zip -qy0 ../s/stored.zip d d/text link; zip -q - d d/text | cat > ../s/streamed.zip";

const NUMBERS: [&[u8]; 9] = [
    b"\0\0\0\0",
    b"\xFF\xFF\xFF\xFF",
    b"\xFF\xFF\xFF\x7F",
    b"\x80\0\0\0\x7F",
    b"77777777777",
    b"18446744073709551615",
    b"-1",
    b"/../",
    b"\n0\n",
];

struct Mutator(TestRng);

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound.max(1) as u64) as usize
    }

    fn mutate(&mut self, bytes: &mut Vec<u8>) {
        // Most of a tar archive is padding.
        let places = [(); 8].map(|()| self.below(bytes.len()));
        let at = places.into_iter().find(|&at| bytes.get(at) != Some(&0)).unwrap_or(places[0]);
        let mut rest = &mut bytes[at..];
        match self.below(16) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..(at + 1 + self.below(600)).min(bytes.len()))),
            2 | 3 => {
                let from = self.below(bytes.len()) / 512 * 512;
                let block: Vec<_> = bytes[from..].iter().copied().take(512 << self.below(2)).collect();
                bytes.splice(at / 512 * 512..at / 512 * 512, block);
            }
            4..8 => _ = rest.write(NUMBERS[self.below(NUMBERS.len())]),
            8..11 => _ = rest.write(&[b"0123456789gxLKSD./"[self.below(18)]]),
            _ => _ = rest.write(&[self.0.next_u32() as u8]),
        }
    }

    fn input(&mut self, samples: &[Vec<u8>]) -> Vec<u8> {
        let mut bytes = samples[self.below(samples.len())].clone();
        (0..=self.below(4)).for_each(|_| self.mutate(&mut bytes));
        // Without right checksums, few mutations would get past a tar header.
        tar_headers(&mut bytes).for_each(set_checksum);
        if self.below(8) == 0 { zstd::encode_all(&*bytes, 1).unwrap() } else { bytes }
    }
}

fn tar_headers(bytes: &mut [u8]) -> impl Iterator<Item = &mut [u8]> {
    bytes.chunks_exact_mut(512).filter(|block| &block[257..262] == b"ustar")
}

fn set_checksum(header: &mut [u8]) {
    header[148..156].fill(b' ');
    let sum: u32 = header.iter().copied().map(u32::from).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
}

/// Sound archives, the same in every run.
fn samples() -> Vec<Vec<u8>> {
    let scratch = Scratch::made_by(SAMPLES);
    let mut samples: Vec<_> = scratch.sh("ls s/*").lines().map(|name| scratch.read(name)).collect();
    samples
        .extend(["whole", "changes"].map(|name| std::fs::read(source(&format!("tests/saved/v1-{name}.tar"))).unwrap()));
    for sample in &mut samples {
        // tar ends this name with its process id.
        const SPARSE: &[u8] = b"./GNUSparseFile.";
        for header in tar_headers(sample).filter(|header| header.starts_with(SPARSE)) {
            header[SPARSE.len()..100].fill(0);
            set_checksum(header);
        }
        exercise(Image::from_bytes("sample", &**sample).unwrap());
    }
    samples
}

/// What was accepted must be readable. The limit on bytes keeps zip archives so small that they are
/// checked when they are opened.
fn exercise(image: Image) {
    let job = job_over(&[image]);
    let (fs, mut pending) = (job.fs(), vec![Vec::new()]);
    while let Some(directory) = pending.pop() {
        for entry in fs.read_dir([&directory, &b"/"[..]].concat()).unwrap() {
            let path = [&directory, &b"/"[..], &entry.name].concat();
            match entry.file_type {
                _ if entry.name.len() > 255 => {}
                FileType::Directory => pending.push(path),
                FileType::File => _ = io::copy(&mut fs.open(path).unwrap().take(1 << 20), &mut io::sink()).unwrap(),
                _ => _ = fs.symlink_metadata(path).unwrap(),
            }
        }
    }
    job.verify().unwrap();
}

#[test]
fn a_mutated_archive_is_refused_or_read() {
    let (samples, end) = (samples(), end_of_fuzzing());

    let mut mutator = Mutator(TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let (mut tried, mut accepted) = (0, 0);
    while end.map_or(tried < QUICK_INPUTS, |end| Instant::now() < end) {
        let input = mutator.input(&samples);
        let attempt = || match ArchiveOptions::new().max_bytes(8 << 20).from_bytes("input", &*input) {
            Ok(image) => {
                exercise(image);
                1
            }
            Err(Error::Archive { .. }) => 0,
            Err(error) => panic!("{error}"),
        };
        accepted += std::panic::catch_unwind(attempt).unwrap_or_else(|_| {
            let kept = format!("{}/failed-archive", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&kept, &input).unwrap();
            panic!("input {tried} failed, and is kept as {kept}")
        });
        tried += 1;
    }
    println!("{tried} archives tried, {accepted} accepted");
    assert!(accepted > tried / 20 && accepted < tried, "the mutations test too little");
}
