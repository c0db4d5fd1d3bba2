//! `--max-resident`: file data beyond memory.

use std::io::{Read, Seek, SeekFrom, Write};

use sandtree::Job;

use crate::support::{Scratch, program};

#[test]
fn files_hold_what_was_written_wherever_it_lies() {
    for resident in [0, 100_000, 1 << 20] {
        let (job, mut random) =
            (Job::builder().max_resident(resident).build().unwrap(), fastrand::Rng::with_seed(resident));
        let mut files: Vec<_> =
            (0..5).map(|number| (job.fs().create(format!("/{number}")).unwrap(), Vec::new())).collect();
        for _ in 0..1_500 {
            let (file, model) = &mut files[random.usize(..5)];
            let (offset, longest) =
                (if random.bool() { model.len() } else { random.usize(..600_000) }, 1 << random.u32(..18));
            let length = random.usize(1..=longest);
            file.seek(SeekFrom::Start(offset as u64)).unwrap();
            match random.u8(..8) {
                0 => (file.set_len(offset as u64 / 2).unwrap(), model.resize(offset / 2, 0)).0,
                1 | 2 => {
                    let mut read = Vec::new();
                    Read::take(file, length as u64).read_to_end(&mut read).unwrap();
                    assert!(read == model[offset.min(model.len())..(offset + length).min(model.len())]);
                }
                _ => {
                    model.resize(model.len().max(offset + length), 0);
                    random.fill(&mut model[offset..][..length]);
                    file.write_all(&model[offset..][..length]).unwrap();
                }
            }
        }
        job.verify().unwrap();
        let copy = Job::builder().image(&job.snapshot().unwrap(), "/").build().unwrap();
        (0..)
            .zip(&files)
            .for_each(|(number, (_, model))| assert!(copy.fs().read(format!("/{number}")).unwrap() == *model));
    }
}

fn large(options: &str, args: &str) -> String {
    format!("run --max-bytes 8GiB {options} {} {args}", program("fixtures/large_file"))
}

#[test]
fn what_is_beyond_the_limit_is_not_in_memory() {
    let (scratch, job) = (Scratch::with(&[]), large("--max-resident 8MiB", "/tmp/f 256 1"));
    let peak = |job: &str| {
        scratch
            .sh(&format!("/usr/bin/time -f %M -o peak $SANDTREE {job} > /dev/null; cat peak"))
            .trim()
            .parse::<u64>()
            .unwrap()
    };
    // The first run may have to compile the program.
    let idle = peak(&large("", "/tmp/f 1 1")).min(peak(&large("", "/tmp/f 1 1")));
    assert!(peak(&job) < idle + (32 << 10));
}

#[test]
fn room_on_the_disk_is_used_again_and_a_full_one_is_enospc() {
    // With SIGXFSZ ignored, a limit on the size of files is as good as a small disk.
    let on_small_disk = |args| {
        Scratch::with(&[]).try_sh(&format!(
            "{}; trap '' XFSZ; ulimit -f 40000; {}",
            large("", "/tmp/f 1 1"),
            large("--max-resident 1MiB", args)
        ))
    };
    on_small_disk("/tmp/f 24 10").success();
    on_small_disk("/tmp/f 64 1").fails(1, &["No space left"]);
}

#[test]
fn a_missing_place_for_the_rest_is_named() {
    let ran = Scratch::with(&[]).try_sh(&format!("TMPDIR=/none {}", large("--max-resident 1MiB", "/tmp/f 4 1")));
    ran.fails(1, &["/none", "No space left"]);
}
