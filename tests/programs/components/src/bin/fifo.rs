//! Waits in a FIFO through `wasi:filesystem`, in the way that its first argument names.

use test_components::{calls, threads};
use wasip2::filesystem::preopens::get_directories;
use wasip2::filesystem::types::{Descriptor, DescriptorFlags as Access, ErrorCode, OpenFlags, PathFlags};

/// Many times what a FIFO holds.
const PIECES: usize = 200;

fn open(access: Access) -> Result<Descriptor, ErrorCode> {
    get_directories()[0].0.open_at(PathFlags::empty(), "tmp/fifo", OpenFlags::empty(), access)
}

fn main() {
    _ = calls::mkfifo(b"/tmp/fifo", 0o644);
    let idle = || open(Access::READ | Access::WRITE).unwrap().read_via_stream(0).unwrap();
    match std::env::args().nth(1).unwrap().as_str() {
        "open" => println!("{:?}", open(Access::READ).err().unwrap().name()),
        "read" => println!("{:?}", idle().blocking_read(1).is_err()),
        "readv" => println!("{}", calls::explain("", calls::readv(calls::pipe().unwrap().0, &[1]).unwrap_err()).name),
        "poll" => idle().subscribe().block(),
        "pair" => {
            let sender = threads::spawn(&["send".into()]).unwrap();
            receive();
            assert_eq!(threads::join(sender), Ok(0));
        }
        "receive" => receive(),
        _ => {
            let output = open(Access::WRITE).unwrap().write_via_stream(0).unwrap();
            (0..PIECES).for_each(|piece| output.blocking_write_and_flush(&[piece as u8; 4096]).unwrap());
        }
    }
}

fn receive() {
    let input = open(Access::READ).unwrap().read_via_stream(0).unwrap();
    let received: Vec<u8> = std::iter::from_fn(|| input.blocking_read(3000).ok()).flatten().collect();
    assert!(received.into_iter().eq((0..PIECES).flat_map(|piece| [piece as u8; 4096])));
}
