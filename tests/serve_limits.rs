//! `sandtree serve`, with clients that ask too much or too slowly.

use crate::serve::{HANDLER, ok};
use crate::server::Server;

#[test]
fn a_request_beyond_the_limit_is_refused_until_a_place_is_free() {
    for limit in [&["--max-requests=2"][..], &["--shared-job", "--max-threads=2"]] {
        let server = Server::start(HANDLER, limit);
        let mut busy = [server.connect(), server.connect()];
        busy.iter_mut().for_each(|client| assert_eq!(client.post("/echo").send_chunk("a").head().unwrap().0, 200));
        assert_eq!(server.get("/where"), (503, "503 Service Unavailable: too many requests at a time\n".into()));
        busy[0].send_chunk("");
        assert!((0..100).any(|_| server.get("/where").0 == 200));
    }
}

#[test]
fn a_shared_job_has_a_thread_for_every_request_that_may_run() {
    let server = Server::start(HANDLER, &["--shared-job"]);
    let mut busy = Vec::from_iter((0..100).map(|_| server.connect()));
    busy.iter_mut().for_each(|client| assert_eq!(client.post("/echo").send_chunk("a").head().unwrap().0, 200));
}

#[test]
fn handlers_that_spin_do_not_keep_others_from_running() {
    let mut server = Server::start(HANDLER, &[]);
    let count = std::thread::available_parallelism().unwrap().get().min(100) + 1;
    let _spinning = Vec::from_iter((0..count).map(|_| (server.ask("/spin"), server.logged())));
    assert_eq!(server.get("/where"), ok("Scheme::Http test"));
}

#[test]
fn a_head_that_is_too_large_or_malformed_is_refused() {
    let server = Server::start(HANDLER, &[]);
    let status = |headers: &str| server.connect().send(&format!("GET /where HTTP/1.1\r\n{headers}\r\n")).answer().0;
    let long = |length| format!("Host: test\r\nLong: {}\r\n", "x".repeat(length));
    assert_eq!([status(&long(65_000)), status(&long(65_536))], [200, 431]);
    let many = |count| format!("Host: test\r\n{}", "Many: x\r\n".repeat(count));
    assert_eq!([status(&many(99)), status(&many(100))], [200, 431]);
    for headers in ["", "Host: one\r\nHost: other\r\n", "Host: \u{e9} \r\n", "no colon\r\n"] {
        assert_eq!(status(headers), 400, "{headers}");
    }
    assert_eq!(server.stop(), "");
}

#[test]
fn a_client_that_falls_silent_or_stops_reading_is_cut_off() {
    let mut server = Server::start(HANDLER, &["--idle-timeout=1s"]);
    let (mut silent, mut stammering, mut stalled) = (server.connect(), server.connect(), server.connect());
    stammering.send("GET /where HTTP/1.1\r\nHo");
    stalled.post("/swallow").send_chunk("a");
    let (mut kept, _deaf, mut patient) = (server.ask("/where"), server.ask("/endless"), server.ask("/sleep/1500"));

    assert_eq!((kept.answer().0, stalled.answer(), patient.answer()), (200, ok("None"), ok("awake")));
    assert_eq!([silent.rest(), stammering.rest(), stalled.rest(), kept.rest()], [""; 4]);
    assert!([server.logged(), server.logged()].contains(&"cut off".into()));
}
