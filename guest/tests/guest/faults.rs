//! Errors that the embedder injects.

use sandtree_guest::embedder_types::{Caller, Position, Request, TransferFlags};
use sandtree_guest::types::{Errno, OpenFlags, SocketType};
use sandtree_guest::{Target, Transfer, catalog};

use crate::harness::picture::embedder;
use crate::harness::{Shorthand, at, handle, job, request};

#[test]
fn every_errno_can_be_injected() {
    let mut job = job();
    for row in catalog().errnos {
        job.add_fault("lstat", b"*", &row.name, None).unwrap();
        assert_eq!(job.lstat("/"), Err(row.errno));
        job.clear_faults();
        assert!(job.lstat("/").is_ok());
    }
}

#[test]
fn a_fault_strikes_only_its_call_path_and_turn() {
    let mut job = job();
    job.add_fault("mkdir", b"/tmp/*", "EIO", Some(2)).unwrap();
    job.put("/tmp/file", b"").unwrap();
    job.chdir(at("/tmp")).unwrap();
    let answers = ["a", "../elsewhere", "./b", "b"].map(|path| job.mkdir(at(path), None));
    assert_eq!(answers, [Ok(()), Ok(()), Err(Errno::Eio), Ok(())]);
}

#[test]
fn a_descriptor_matches_by_the_path_that_opened_it_and_keeps_its_offset() {
    let mut job = job();
    job.put("/old", b"text").unwrap();
    let file = job.open_file("/old", OpenFlags::READ).unwrap();
    job.rename(at("/old"), at("/new")).unwrap();
    job.add_fault("read", b"/old", "ESTALE", Some(1)).unwrap();
    assert_eq!(job.readv(file, &[4]), Err(Errno::Estale));
    assert_eq!(job.readv(file, &[4]).unwrap(), [b"text"]);
}

#[test]
fn either_path_of_a_rename_matches() {
    let mut job = job();
    job.add_fault("rename", b"/bad", "EDAMAGE", None).unwrap();
    assert_eq!(job.rename(at("/tmp"), at("/bad")), Err(Errno::Edamage));
    assert_eq!(job.rename(at("/bad"), at("/tmp")), Err(Errno::Edamage));
}

#[test]
fn a_fault_on_everything_spares_the_embedder_the_standard_streams_and_resumed_calls() {
    let mut job = job();
    let (_, writer) = job.pipe(Caller::Native).unwrap();
    job.add_fault("*", b"*", "EIO", None).unwrap();
    assert!(job.stat(Target::Path(embedder(b"/"))).is_ok());
    assert_eq!(job.write_now(handle(2), vec![1]), Ok(1));
    assert_eq!(job.write_now(handle(writer), vec![1]), Err(Errno::Eio));
    let resumed = Request { how: TransferFlags::RESUMED, ..request(Position::Current) };
    assert_eq!(job.write(handle(writer), resumed, vec![1]), Ok(Transfer::Done(1)));
}

#[test]
fn an_injected_reset_breaks_a_stream_socket() {
    for name in ["ECONNRESET", "ECONNABORTED", "ETIMEDOUT"] {
        let mut job = job();
        let (one, other) = job.socketpair(Caller::Native, SocketType::Stream).unwrap();
        job.write_now(handle(other), "lost".into()).unwrap();
        job.add_fault("readv", b"/<socket>", name, Some(1)).unwrap();
        assert!(job.readv(handle(one), &[4]).is_err());
        assert_eq!(job.readv(handle(one), &[4]).unwrap(), [b""]);
        assert_eq!(job.write_now(handle(other), vec![1]), Err(Errno::Epipe));
        assert_eq!(job.usage().bytes, 0);
    }
}

#[test]
fn a_wrong_fault_is_refused_with_its_cause() {
    let mut job = job();
    for (call, errno, nth, cause) in
        [("frob", "EIO", 1, "`frob`"), ("*", "EFROB", 1, "`EFROB`"), ("*", "EIO", 0, "call 0")]
    {
        let refusal = job.add_fault(call, b"*", errno, Some(nth)).unwrap_err();
        assert!(refusal.errno == Errno::Einval && refusal.message.contains(cause), "{refusal:?}");
    }
}
