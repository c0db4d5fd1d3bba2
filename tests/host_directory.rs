//! A directory of the host as an image: what is kept open or read ahead never shows.

use std::fs;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::time::Duration;

use sandtree::calls::OpenFlags;
use sandtree::{Image, Job, Program};

use crate::support::{Scratch, program};

/// Longer than sandtree trusts what it has kept.
const A_WHILE: Duration = Duration::from_millis(20);

/// A directory whose file `big` has these bytes.
fn with_big_file() -> (Scratch, Image, Vec<u8>) {
    let (scratch, mut bytes) = (Scratch::with(&[("top/sub/file", "old")]), vec![0; 700_001]);
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    fs::write(scratch.path("top/big"), &bytes).unwrap();
    let image = Image::directory(scratch.path("top")).unwrap();
    (scratch, image, bytes)
}

fn job_over(image: &Image) -> Job {
    Job::builder().image(image, "/").build().unwrap()
}

#[test]
fn reads_of_any_size_and_order_give_the_files_bytes() {
    let ((_scratch, image, bytes), mut random) = (with_big_file(), fastrand::Rng::with_seed(2));
    let mut file = job_over(&image).fs().open("/big").unwrap();
    for _ in 0..200 {
        let mut offset = file.seek(SeekFrom::Start(random.u64(..bytes.len() as u64))).unwrap() as usize;
        let longest = 1 << random.u32(..20);
        for _ in 0..random.u32(..40) {
            let mut buffer = vec![0; random.usize(1..=longest)];
            let count = file.read(&mut buffer).unwrap();
            assert_eq!(count, buffer.len().min(bytes.len() - offset));
            assert!(buffer[..count] == bytes[offset..][..count], "{count} bytes at {offset}");
            offset += count;
        }
    }
}

#[test]
fn a_program_reads_the_hosts_bytes_around_those_that_were_written() {
    let (_scratch, image, mut bytes) = with_big_file();
    let job = job_over(&image);
    let mut file = job.fs().open_with("/big", OpenFlags::WRITE).unwrap();
    for offset in [10, 5_000, 300_000] {
        file.seek(SeekFrom::Start(offset as u64)).unwrap();
        std::io::Write::write_all(&mut file, b"new").unwrap();
        bytes[offset..][..3].copy_from_slice(b"new");
    }
    let tool = Program::from_file(program("fixtures/tool")).unwrap();
    assert!(job.thread().args(["tool", "cat", "/big"]).output(&tool).unwrap().stdout == bytes);
}

#[test]
fn a_file_that_changes_while_it_is_read_in_order_gives_estale() {
    let (scratch, image, _) = with_big_file();
    let mut file = job_over(&image).fs().open("/big").unwrap();
    (0..20).for_each(|_| file.read_exact(&mut [0; 100]).unwrap());
    fs::write(scratch.path("top/big"), [0; 500_000]).unwrap();
    std::thread::sleep(A_WHILE);
    assert_eq!(file.read(&mut [0; 100]).unwrap_err().kind(), ErrorKind::StaleNetworkFileHandle);
}

#[test]
fn a_directory_that_is_moved_out_is_let_go_and_its_successor_shows_at_once() {
    let (scratch, image, _) = with_big_file();
    let earlier = job_over(&image).fs();
    assert_eq!(earlier.read("/sub/file").unwrap(), b"old");
    fs::rename(scratch.path("top/sub"), scratch.path("outside")).unwrap();
    fs::write(scratch.path("outside/secret"), "").unwrap();
    std::thread::sleep(A_WHILE);
    assert!(!earlier.exists("/sub/secret").unwrap());

    for round in 0..100 {
        fs::create_dir(scratch.path("top/sub")).unwrap();
        fs::write(scratch.path("top/sub/file"), [round]).unwrap();
        assert_eq!(job_over(&image).fs().read("/sub/file").unwrap(), [round]);
        fs::remove_dir_all(scratch.path("top/sub")).unwrap();
    }
}

#[test]
fn a_file_is_found_below_a_longer_path_than_the_host_takes() {
    let name = "n".repeat(200);
    let scratch = Scratch::made_by(&format!("for _ in $(seq 50); do mkdir {name}; cd {name}; done; printf deep > f"));
    let job = job_over(&Image::directory(scratch.path("")).unwrap());
    assert_eq!(job.fs().read(format!("{}/f", format!("/{name}").repeat(50))).unwrap(), b"deep");
}

#[test]
fn what_a_tracer_reads_in_another_job_does_not_reach_the_traced_program() {
    let (_scratch, image, bytes) = with_big_file();
    let (other, (sender, seen)) = (job_over(&image), std::sync::mpsc::channel());
    let traced = Job::builder()
        .image(&image, "/")
        .trace(move |_| {
            let fd = other.calls().open(b"/big", OpenFlags::READ, 0).unwrap();
            sender.send(other.calls().readv(fd, &[8]).unwrap().concat()).unwrap();
        })
        .build()
        .unwrap();
    let tool = Program::from_file(program("fixtures/tool")).unwrap();
    assert_eq!(traced.thread().args(["tool", "cat", "/sub/file"]).output(&tool).unwrap().stdout, b"old");
    let seen: Vec<_> = seen.try_iter().collect();
    assert!(seen.len() > 3 && seen.iter().all(|read| *read == bytes[..8]), "{seen:?}");
}
