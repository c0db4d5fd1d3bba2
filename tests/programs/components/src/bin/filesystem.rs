//! Checks the rule of `wasi:filesystem` that its first argument names; without one, lists the rules.

use test_components::calls;
use wasip2::clocks::monotonic_clock::subscribe_duration;
use wasip2::filesystem::preopens::get_directories;
use wasip2::filesystem::types::{
    Advice, Datetime, Descriptor, DescriptorFlags as Access, DescriptorType as Type, DirectoryEntryStream,
    ErrorCode as Code, NewTimestamp, OpenFlags, PathFlags, filesystem_error_code,
};
use wasip2::io::poll::poll;
use wasip2::io::streams::StreamError;
use wasip2::sockets::network::{ErrorCode as SocketCode, IpAddressFamily};
use wasip2::sockets::{tcp_create_socket, udp_create_socket};

const FOLLOW: PathFlags = PathFlags::SYMLINK_FOLLOW;
const NO_FOLLOW: PathFlags = PathFlags::empty();
const BOTH: Access = Access::READ.union(Access::WRITE);

macro_rules! rules {
    ($($rule:ident),* $(,)?) => { &[$((stringify!($rule), $rule as fn(&Descriptor))),*] };
}

/// A name, and a check that is given `/tmp`.
type Rule = (&'static str, fn(&Descriptor));

const RULES: &[Rule] = rules![
    streams_outlive_their_descriptor,
    each_stream_has_its_own_offset,
    each_append_finds_the_end_anew,
    a_stream_needs_its_access,
    an_enormous_read_is_cut_short,
    devices_work_through_streams,
    a_fifo_is_ready_only_when_it_has_bytes,
    a_full_fifo_permits_no_write,
    streams_splice_skip_and_write_zeros,
    a_stream_goes_on_after_an_error,
    listings_of_one_directory_are_independent,
    a_name_that_is_not_utf8_fails_alone,
    the_hash_follows_the_file,
    times_flags_and_types_are_reported,
    paths_stay_beneath_their_directory,
    the_preopen_is_a_root,
    a_read_only_descriptor_can_be_synced,
    a_stream_at_the_end_sees_what_is_appended,
    dropping_a_descriptor_frees_its_number,
    the_calls_see_the_same_tree,
    sockets_are_denied,
];

fn main() {
    let Some(name) = std::env::args().nth(1) else { return RULES.iter().for_each(|(name, _)| println!("{name}")) };
    let [(root, path)] = &get_directories()[..] else { panic!("there is one preopen") };
    assert_eq!(path, "/");
    let tmp = root.open_at(FOLLOW, "tmp", OpenFlags::DIRECTORY, Access::READ).unwrap();
    RULES.iter().find(|(rule, _)| *rule == name).unwrap().1(&tmp);
}

fn open(dir: &Descriptor, path: &str, access: Access) -> Descriptor {
    dir.open_at(FOLLOW, path, OpenFlags::empty(), access).unwrap()
}

fn device(name: &str) -> Descriptor {
    open(&get_directories()[0].0, &format!("dev/{name}"), BOTH)
}

fn create(dir: &Descriptor, path: &str, contents: &[u8]) -> Descriptor {
    let file = dir.open_at(FOLLOW, path, OpenFlags::CREATE | OpenFlags::EXCLUSIVE, BOTH).unwrap();
    assert_eq!(file.write(contents, 0), Ok(contents.len() as u64));
    file
}

fn fifo(tmp: &Descriptor) -> Descriptor {
    calls::mkfifo(b"/tmp/fifo", 0o644).unwrap();
    open(tmp, "fifo", BOTH)
}

fn contents(file: &Descriptor) -> Vec<u8> {
    file.read(1000, 0).unwrap().0
}

fn names(entries: &DirectoryEntryStream) -> impl Iterator<Item = String> {
    std::iter::from_fn(|| Some(entries.read_directory_entry().unwrap()?.name))
}

fn hash(dir: &Descriptor, lookup: PathFlags, path: &str) -> (u64, u64) {
    dir.metadata_hash_at(lookup, path).map(|hash| (hash.lower, hash.upper)).unwrap()
}

fn streams_outlive_their_descriptor(tmp: &Descriptor) {
    let file = create(tmp, "file", b"old");
    let (input, output, entries) = (
        file.read_via_stream(0).unwrap(),
        file.append_via_stream().unwrap(),
        open(tmp, ".", Access::READ).read_directory().unwrap(),
    );
    drop(file);
    let _takes_any_freed_number = create(tmp, "other", b"other");
    assert_eq!(names(&entries).next().unwrap(), "file");
    tmp.unlink_file_at("file").unwrap();
    output.blocking_write_and_flush(b" and new").unwrap();
    assert_eq!(input.blocking_read(100).unwrap(), b"old and new");
}

fn each_stream_has_its_own_offset(tmp: &Descriptor) {
    let file = create(tmp, "file", b"0123456789");
    let (one, other) = (file.read_via_stream(2).unwrap(), file.read_via_stream(7).unwrap());
    assert_eq!([one.read(2).unwrap(), other.read(9).unwrap(), one.read(1).unwrap()], [&b"23"[..], b"789", b"4"]);
    assert_eq!(other.read(0).unwrap(), b"");
    assert!(matches!(other.read(1), Err(StreamError::Closed)));
    let output = file.write_via_stream(12).unwrap();
    [b"a", b"b"].iter().for_each(|piece| output.blocking_write_and_flush(*piece).unwrap());
    assert_eq!(file.read(100, 9), Ok((b"9\0\0ab".to_vec(), false)));
    assert_eq!(file.read(100, 14), Ok((Vec::new(), true)));
}

fn each_append_finds_the_end_anew(tmp: &Descriptor) {
    let file = create(tmp, "file", b"");
    let (one, other) = (file.append_via_stream().unwrap(), file.append_via_stream().unwrap());
    for (stream, piece) in [(&one, b"a"), (&other, b"b"), (&one, b"c")] {
        stream.blocking_write_and_flush(piece).unwrap();
    }
    file.set_size(2).unwrap();
    other.blocking_write_and_flush(b"d").unwrap();
    assert_eq!(contents(&file), b"abd");
}

fn a_stream_needs_its_access(tmp: &Descriptor) {
    create(tmp, "file", b"text");
    assert_eq!(open(tmp, "file", Access::READ).write_via_stream(0).err(), Some(Code::BadDescriptor));
    assert_eq!(open(tmp, "file", Access::READ).append_via_stream().err(), Some(Code::BadDescriptor));
    assert_eq!(open(tmp, "file", Access::WRITE).read_via_stream(0).err(), Some(Code::BadDescriptor));
    assert_eq!(open(tmp, "file", Access::READ).read_directory().err(), Some(Code::NotDirectory));
    assert_eq!(tmp.read_via_stream(0).err(), Some(Code::IsDirectory));
}

fn an_enormous_read_is_cut_short(tmp: &Descriptor) {
    let file = create(tmp, "file", b"");
    file.set_size(1 << 40).unwrap();
    assert_eq!(file.read(u64::MAX, 0).map(|(bytes, ended)| (bytes.len(), ended)), Ok((1 << 20, false)));
    assert_eq!(file.read_via_stream(0).unwrap().read(u64::MAX).unwrap().len(), 1 << 20);
    assert_eq!(device("zero").read_via_stream(0).unwrap().blocking_read(u64::MAX).unwrap().len(), 1 << 20);
    assert_eq!(file.read(1, u64::MAX), Err(Code::Invalid));
}

fn devices_work_through_streams(_: &Descriptor) {
    let null = device("null");
    assert_eq!(null.get_type(), Ok(Type::CharacterDevice));
    null.write_via_stream(5).unwrap().blocking_write_and_flush(b"lost").unwrap();
    assert!(matches!(null.read_via_stream(0).unwrap().blocking_read(1), Err(StreamError::Closed)));
    assert_eq!(device("zero").read_via_stream(9).unwrap().read(3).unwrap(), [0; 3]);
    assert!(matches!(device("tty").read_via_stream(0).unwrap().blocking_read(1), Err(StreamError::Closed)));
}

fn a_fifo_is_ready_only_when_it_has_bytes(tmp: &Descriptor) {
    let fifo = fifo(tmp);
    let (input, output) = (fifo.read_via_stream(7).unwrap(), fifo.write_via_stream(9).unwrap());
    let readable = input.subscribe();
    assert_eq!(input.read(10).unwrap(), b"");
    assert_eq!(poll(&[&readable, &subscribe_duration(1_000_000)]), [1]);
    output.blocking_write_and_flush(b"ping").unwrap();
    assert_eq!(poll(&[&subscribe_duration(60_000_000_000), &readable]), [1]);
    assert_eq!(input.blocking_read(10).unwrap(), b"ping");
    assert!(!readable.ready());
    assert_eq!((fifo.get_type(), fifo.read(1, 0)), (Ok(Type::Fifo), Err(Code::InvalidSeek)));
}

fn a_full_fifo_permits_no_write(tmp: &Descriptor) {
    let fifo = fifo(tmp);
    let (input, output) = (fifo.read_via_stream(0).unwrap(), fifo.write_via_stream(0).unwrap());
    let room = output.check_write().unwrap();
    output.write(&vec![7; room as usize]).unwrap();
    assert_eq!((output.check_write().unwrap(), output.subscribe().ready()), (0, false));
    assert_eq!(input.read(u64::MAX).unwrap(), vec![7; room as usize]);
    assert_eq!((output.check_write().unwrap(), output.subscribe().ready()), (room, true));
}

fn streams_splice_skip_and_write_zeros(tmp: &Descriptor) {
    let (input, copy) = (create(tmp, "file", b"0123456").read_via_stream(0).unwrap(), create(tmp, "copy", b""));
    let output = copy.write_via_stream(0).unwrap();
    assert_eq!((input.skip(1).unwrap(), output.splice(&input, 2).unwrap()), (1, 2));
    output.blocking_write_zeroes_and_flush(2).unwrap();
    assert_eq!((input.blocking_skip(1).unwrap(), output.blocking_splice(&input, 100).unwrap()), (1, 3));
    assert_eq!(contents(&copy), b"12\0\x00456");
}

/// The test gives the job 1 MiB.
fn a_stream_goes_on_after_an_error(tmp: &Descriptor) {
    let (ballast, file) = (create(tmp, "ballast", &[1; 900_000]), create(tmp, "file", b""));
    let output = file.append_via_stream().unwrap();
    assert!(output.check_write().unwrap() >= 200_000);
    let Err(StreamError::LastOperationFailed(error)) = output.write(&[2; 200_000]) else { panic!("it fits") };
    assert_eq!(filesystem_error_code(&error), Some(Code::InsufficientSpace));
    assert!(error.to_debug_string().contains("ENOSPC"));
    let size = file.stat().unwrap().size;
    ballast.set_size(0).unwrap();
    output.blocking_write_and_flush(b"more").unwrap();
    assert_eq!(file.read(10, size).unwrap().0, b"more");
}

fn listings_of_one_directory_are_independent(tmp: &Descriptor) {
    let made: Vec<_> = (0..400).map(|number| format!("{number:0200}")).collect();
    made.iter().for_each(|name| tmp.create_directory_at(name).unwrap());
    let (one, other) = (tmp.read_directory().unwrap(), tmp.read_directory().unwrap());
    assert_eq!(names(&one).take(3).collect::<Vec<_>>(), made[..3]);
    for (index, name) in made.iter().enumerate() {
        assert_eq!(names(&other).next().as_ref(), Some(name));
        assert_eq!(names(&one).next().as_ref(), made.get(index + 3));
        tmp.remove_directory_at(name).unwrap();
    }
    assert_eq!(names(&tmp.read_directory().unwrap()).count(), 0);
}

fn a_name_that_is_not_utf8_fails_alone(tmp: &Descriptor) {
    calls::mkdir(b"/tmp/\xff", 0o755).unwrap();
    calls::symlink(b"\xff", b"/tmp/link").unwrap();
    let entries = tmp.read_directory().unwrap();
    assert_eq!(entries.read_directory_entry().err(), Some(Code::IllegalByteSequence));
    assert_eq!(
        entries.read_directory_entry().unwrap().map(|entry| (entry.name, entry.type_)),
        Some(("link".into(), Type::SymbolicLink))
    );
    assert_eq!(tmp.readlink_at("link"), Err(Code::IllegalByteSequence));
}

fn the_hash_follows_the_file(tmp: &Descriptor) {
    let file = create(tmp, "file", b"text");
    let first = file.metadata_hash().map(|hash| (hash.lower, hash.upper)).unwrap();
    assert_eq!(first.0, u64::from(calls::stat(b"/tmp/file").unwrap().ino));
    tmp.link_at(NO_FOLLOW, "file", tmp, "hard").unwrap();
    tmp.symlink_at("hard", "soft").unwrap();
    tmp.rename_at("file", tmp, "moved").unwrap();
    assert_eq!([hash(tmp, FOLLOW, "soft"), hash(tmp, NO_FOLLOW, "moved")], [first; 2]);
    assert_ne!(hash(tmp, NO_FOLLOW, "soft"), first);
    assert!(file.is_same_object(&open(tmp, "hard", Access::READ)) && !file.is_same_object(tmp));

    drop(file);
    ["hard", "moved"].iter().for_each(|name| tmp.unlink_file_at(name).unwrap());
    create(tmp, "file", b"text");
    assert_ne!(hash(tmp, FOLLOW, "file"), first);
}

fn times_flags_and_types_are_reported(tmp: &Descriptor) {
    let time = |seconds, nanoseconds| NewTimestamp::Timestamp(Datetime { seconds, nanoseconds });
    let file = create(tmp, "file", b"text");
    file.set_times(time(1, 2), time(3, 4)).unwrap();
    tmp.set_times_at(FOLLOW, "file", NewTimestamp::NoChange, time(5, 6)).unwrap();
    assert_eq!(file.set_times(time(0, 1_000_000_000), NewTimestamp::Now), Err(Code::Invalid));
    let stat = tmp.stat_at(FOLLOW, "file").unwrap();
    let times = [stat.data_access_timestamp, stat.data_modification_timestamp];
    assert_eq!(times.map(|time| time.map(|time| (time.seconds, time.nanoseconds))), [Some((1, 2)), Some((5, 6))]);
    assert_eq!((stat.type_, stat.size, stat.link_count), (Type::RegularFile, 4, 1));
    file.set_times(time(u64::MAX, 0), NewTimestamp::Now).unwrap();

    let synced = Access::WRITE | Access::DATA_INTEGRITY_SYNC;
    assert_eq!(open(tmp, "file", synced).get_flags(), Ok(synced));
    assert_eq!(tmp.get_flags(), Ok(Access::READ | Access::MUTATE_DIRECTORY));
    assert_eq!((file.sync(), file.sync_data(), file.advise(0, 4, Advice::Random)), (Ok(()), Ok(()), Ok(())));
}

fn paths_stay_beneath_their_directory(tmp: &Descriptor) {
    for path in ["..", "/tmp", "../tmp"] {
        assert_eq!(tmp.stat_at(FOLLOW, path).err(), Some(Code::NotPermitted), "{path}");
    }
    assert_eq!(tmp.symlink_at("/dev", "link"), Err(Code::NotPermitted));
    assert_eq!(tmp.stat_at(FOLLOW, &"x".repeat(1 << 20)).err(), Some(Code::NameTooLong));
    assert_eq!(tmp.create_directory_at("a\0b"), Err(Code::Invalid));
}

fn the_preopen_is_a_root(tmp: &Descriptor) {
    let (root, _) = &get_directories()[0];
    assert!(open(root, "../../tmp", Access::READ).is_same_object(tmp));
    root.symlink_at("/tmp", "tmp/link").unwrap();
    assert_eq!(tmp.readlink_at("link").as_deref(), Ok("/tmp"));
    assert_eq!(hash(root, FOLLOW, "tmp/link"), hash(tmp, FOLLOW, "."));
    assert_eq!(tmp.stat_at(FOLLOW, "link").err(), Some(Code::NotPermitted));
}

fn a_read_only_descriptor_can_be_synced(tmp: &Descriptor) {
    create(tmp, "file", b"text");
    for descriptor in [&open(tmp, "file", Access::READ), tmp] {
        assert_eq!((descriptor.sync(), descriptor.sync_data()), (Ok(()), Ok(())));
    }
    assert_eq!(open(&get_directories()[0].0, "dev/null", Access::READ).sync(), Err(Code::Invalid));
}

fn a_stream_at_the_end_sees_what_is_appended(tmp: &Descriptor) {
    let file = create(tmp, "file", b"");
    let input = file.read_via_stream(0).unwrap();
    assert!(matches!(input.read(9), Err(StreamError::Closed)));
    file.write(b"more", 0).unwrap();
    assert_eq!(input.read(9).unwrap(), b"more");
}

fn dropping_a_descriptor_frees_its_number(tmp: &Descriptor) {
    let open = || tmp.open_at(FOLLOW, ".", OpenFlags::empty(), Access::READ);
    let mut held: Vec<_> = std::iter::from_fn(|| open().ok()).collect();
    // Besides these: 0 to 2, the preopen, and /tmp.
    assert_eq!((held.len(), open().err()), (1024 - 5, Some(Code::Quota)));
    assert_eq!(get_directories().len(), 1);
    let entries = held.pop().unwrap().read_directory().unwrap();
    assert!(open().is_err());
    drop(entries);
    assert!(open().is_ok());
}

fn the_calls_see_the_same_tree(tmp: &Descriptor) {
    create(tmp, "file", b"shared");
    let fd = calls::open(b"/tmp/file", test_components::types::OpenFlags::READ, 0).unwrap();
    assert_eq!(calls::readv(fd, &[2, 9]).unwrap(), [&b"sh"[..], b"ared"]);
    assert_eq!(calls::readv(0, &[1]).unwrap(), [b""]);
}

fn sockets_are_denied(_: &Descriptor) {
    assert_eq!(tcp_create_socket::create_tcp_socket(IpAddressFamily::Ipv4).err(), Some(SocketCode::AccessDenied));
    assert_eq!(udp_create_socket::create_udp_socket(IpAddressFamily::Ipv4).err(), Some(SocketCode::AccessDenied));
}
