//! `sandtree serve`: each request's job, its answer, and the server's end.

use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicU32, Ordering};

use crate::server::Server;
use crate::support::{Scratch, program, sandtree};

pub const HANDLER: &str = "components/handler";
const HANDLER_0_3: &str = "components/handler3";

pub fn ok(body: &str) -> (u16, String) {
    (200, body.into())
}

#[test]
fn every_request_starts_from_the_same_files_and_the_host_keeps_them() {
    let files = Scratch::with(&[("count", "41\n")]);
    let (before, server) = (files.fingerprint(), Server::start("examples/counter", &["--dir", &files.at("/data")]));
    assert_eq!([server.get("/"), server.get("/")], [ok("visit 42\n"), ok("visit 42\n")]);
    assert_eq!((server.stop(), files.fingerprint()), (String::new(), before));
}

#[test]
fn a_shared_job_keeps_what_requests_wrote_and_delivers_it_at_shutdown() {
    let (files, out) = (Scratch::with(&[("count", "41\n")]), Scratch::with(&[]));
    let export = format!("--export=/data::{}", out.path("data"));
    let server = Server::start("examples/counter", &["--shared-job", "--dir", &files.at("/data"), "--diff", &export]);
    assert_eq!([server.get("/"), server.get("/")], [ok("visit 42\n"), ok("visit 43\n")]);
    assert_eq!(server.stop(), "M /data/count\n");
    assert_eq!([files.read("count"), out.read("data/count")], [b"41\n", b"43\n"]);
}

#[test]
fn a_shared_job_is_committed_at_shutdown() {
    let files = Scratch::with(&[("count", "41\n")]);
    let server = Server::start("examples/counter", &["--shared-job", "--commit", "--dir", &files.at("/data")]);
    assert_eq!((server.get("/"), files.read("count")), (ok("visit 42\n"), b"41\n".into()));
    server.stop();
    assert_eq!(files.read("count"), b"42\n");
}

#[test]
fn twenty_thousand_requests_see_only_their_own_files_and_memory_stays_flat() {
    let files = Scratch::with(&[("base", "")]);
    let (server, next) = (Server::start(HANDLER, &["--dir", &files.at("/data")]), AtomicU32::new(0));
    let mut clients = Vec::from_iter((0..64).map(|_| server.connect()));
    let mut kibibytes_after = |total| {
        let take = || next.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |it| (it < total).then_some(it + 1)).ok();
        std::thread::scope(|scope| {
            for client in &mut clients {
                scope.spawn(|| {
                    for number in std::iter::from_fn(take) {
                        assert_eq!(client.ask(&format!("/write/{number}")).answer(), ok(&format!("{number} base")));
                    }
                });
            }
        });
        let status = std::fs::read_to_string(format!("/proc/{}/status", server.child.id())).unwrap();
        status.split("RssAnon:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u32>().unwrap()
    };
    let [early, late] = [1000, 20_000].map(&mut kibibytes_after);
    println!("{early} KiB after 1,000 requests, and {late} KiB after 20,000");
    assert!(late < early + 4096, "it grew from {early} KiB to {late} KiB");
    assert_eq!(server.stop(), "");
}

#[test]
fn the_jobs_options_apply_to_each_request() {
    let options = ["--mount=/data::nfs", "--env=GREETING=hello", "--fault=open:/data/bad:EROFS:1", "--diff"];
    let mut server = Server::start(HANDLER, &options);
    assert_eq!(server.get("/variable/GREETING"), ok("hello"));
    (0..2).for_each(|_| assert!(server.get("/write/bad").1.starts_with("Read-only file system")));
    assert_eq!(server.get("/write/good"), ok("good"));
    assert_eq!(server.logged(), "sandtree: GET /write/good: A /data/good");
}

#[test]
fn a_failure_is_one_answer_and_one_line_and_the_server_goes_on() {
    let failures = [
        ("/trap", 500, "trapped: wasm `unreachable` instruction executed"),
        ("/error", 500, "answered with an error: configuration error"),
        ("/sleep/3600000", 504, "timed out after 1s (see --timeout)"),
        ("/spin", 504, "timed out after 1s (see --timeout)"),
        ("/silence", 500, "ended without a response"),
    ];
    for (name, failures) in [(HANDLER, &failures[..]), (HANDLER_0_3, &failures[..3])] {
        let server = Server::start(name, &["--timeout=1s"]);
        let mut client = server.connect();
        failures.iter().for_each(|(path, status, _)| assert_eq!(client.ask(path).answer().0, *status, "{path}"));
        assert_eq!(client.post("/echo").send_chunk("alive").send_chunk("").answer(), ok("alive"));
        let expected: String = failures.iter().map(|(path, _, why)| format!("sandtree: GET {path}: {why}\n")).collect();
        assert_eq!(server.stop().replace("asleep\n", "").replace("spinning\n", ""), expected);
    }
}

#[test]
fn a_body_that_a_trap_cuts_short_does_not_pass_for_whole() {
    for name in [HANDLER, HANDLER_0_3] {
        let mut server = Server::start(name, &[]);
        let answer = server.ask("/half").try_answer();
        assert!(!matches!(answer, Ok((200, _))), "{name}: {answer:?}");
        assert!(server.logged().starts_with("sandtree: GET /half: trapped"));
    }
}

#[test]
fn bodies_stream_both_ways() {
    for name in [HANDLER, HANDLER_0_3] {
        let server = Server::start(name, &[]);
        let mut client = server.connect();
        assert_eq!(client.post("/echo").send_chunk("first").head().unwrap(), (200, None));
        assert_eq!(client.chunk().unwrap(), "first");
        ["second", ""].into_iter().for_each(|piece| assert_eq!(client.send_chunk(piece).chunk().unwrap(), piece));
        assert_eq!(server.stop(), "");
    }
}

#[test]
fn a_handler_of_wasi_0_3_gets_a_fresh_job_or_the_shared_one() {
    for (option, second) in [("--bare", "visit\n"), ("--shared-job", "visit\nvisit\n")] {
        let server = Server::start(HANDLER_0_3, &["--mount=/data::nfs", option]);
        assert_eq!([server.get("/append"), server.get("/append")], [ok("visit\n"), ok(second)]);
    }
}

#[test]
fn a_handlers_own_requests_are_denied() {
    let server = Server::start(HANDLER, &[]);
    let request = format!("GET /fetch HTTP/1.1\r\nHost: {}\r\n\r\n", server.address);
    assert_eq!(server.connect().send(&request).answer(), ok("Err(ErrorCode::HttpRequestDenied)"));
}

#[test]
fn a_handler_is_told_where_it_was_asked() {
    let server = Server::start(HANDLER, &[]);
    assert_eq!(server.get("/where"), ok("Scheme::Http test"));
    let mut old = server.connect();
    old.send("GET /where HTTP/1.0\r\n\r\n").0.get_ref().shutdown(Shutdown::Write).unwrap();
    assert!(old.rest().ends_with(&format!("Scheme::Http {}", server.address)));
}

#[test]
fn sigterm_lets_requests_finish_and_takes_no_more() {
    let mut server = Server::start(HANDLER, &["--shared-job", "--diff"]);
    let (mut idle, mut sleeping, mut echoing) = (server.connect(), server.ask("/sleep/500"), server.connect());
    assert_eq!(echoing.post("/echo").send_chunk("a").head().unwrap().0, 200);
    assert_eq!(server.logged(), "asleep");
    server.terminate();
    assert_eq!(idle.rest(), "");
    while TcpStream::connect(&server.address).is_ok() {
        std::thread::yield_now();
    }
    assert_eq!(echoing.send_chunk("b").send_chunk("").rest(), "1\r\na\r\n1\r\nb\r\n0\r\n\r\n");
    assert_eq!((sleeping.answer(), server.wait()), (ok("awake"), "A /tmp/woken\n".into()));
}

#[test]
fn what_cannot_be_served_is_told_at_the_start() {
    let serve = |options: &[&str], name| sandtree(&[&["serve"], options, &[&program(name)]].concat());
    let any_port = "--addr=127.0.0.1:0";
    serve(&[any_port], "fixtures/tool").fails(125, &["not a component"]);
    serve(&[any_port], "components/fifo").fails(125, &["exports no `wasi:http` handler"]);
    serve(&[any_port, "--save=out.tar"], HANDLER).fails(2, &["--shared-job"]);
    serve(&[any_port, "--cwd=/missing"], HANDLER).fails(125, &["/missing"]);
    let server = Server::start(HANDLER, &[]);
    serve(&["--addr", &server.address], HANDLER).fails(125, &["cannot listen on", &server.address]);
    sandtree(&["run", &program("examples/counter")]).fails(125, &["use `sandtree serve`"]);
    assert!(sandtree(&["serve", "--help"]).success().contains("[default: 127.0.0.1:8080]"));
}
