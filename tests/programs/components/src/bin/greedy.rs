//! Takes what its argument names until the job refuses, and prints the errno.

use test_components::calls;
use test_components::types::{AclEntry, Errno, Fd, OpenFlags, Principal, SocketType, Whence};

fn main() {
    let what = std::env::args().nth(1).unwrap();
    if what == "vandalise" {
        calls::truncate(b"/shared", 0).unwrap();
        calls::unlink(b"/shared").unwrap();
        return (0..100).chain([1 << 30, 1 << 31, u32::MAX]).for_each(|fd| _ = calls::close(fd));
    }
    let file = create(b"/tmp/file").unwrap();
    let errno = (0..).find_map(|round| take(&what, file, round).err()).unwrap();
    println!("{}", calls::explain("", errno).name);
}

fn create(path: &[u8]) -> Result<Fd, Errno> {
    calls::open(path, OpenFlags::WRITE | OpenFlags::CREATE, 0o644)
}

fn take(what: &str, file: Fd, round: u32) -> Result<(), Errno> {
    let name = format!("/tmp/{round}").into_bytes();
    match what {
        "data" => calls::write(file, &[1; 5000]).map(drop),
        "scattered-data" => {
            calls::lseek(file, 1 << 30, Whence::Current).and_then(|_| calls::write(file, &[1])).map(drop)
        }
        "unlinked-data" => {
            let fd = create(&name)?;
            calls::unlink(&name)?;
            calls::write(fd, &[1; 5000]).map(drop)
        }
        "files" => calls::close(create(&name)?),
        "hard-links" => calls::link(b"/tmp/file", &name),
        "link-targets" => calls::symlink(&[b'x'; 4000], &name),
        "access-lists" => {
            calls::close(create(&name)?)?;
            (0..100).try_for_each(|uid| calls::setfacl(&name, AclEntry { who: Principal::User(uid), permissions: 4 }))
        }
        "descriptors" => calls::dup(file).map(drop),
        "pipes" => calls::pipe().map(drop),
        "full-pipes" => calls::write(calls::pipe()?.1, &[1; 60_000]).map(drop),
        "datagrams" => {
            let (socket, _) = calls::socketpair(SocketType::Datagram)?;
            (0..10_000).try_for_each(|_| calls::write(socket, &[]).map(drop))
        }
        _ => panic!("cannot take {what}"),
    }
}
