//! A handler of WASI 0.2, which does what the path of its request names.

use std::io::{self, Read, Write};
use std::time::Duration;
use std::{env, fs, hint, thread};

use wasip2::exports::http::incoming_handler::Guest;
use wasip2::http::outgoing_handler;
use wasip2::http::types::{ErrorCode, Fields, IncomingRequest, OutgoingBody, OutgoingRequest, OutgoingResponse};
use wasip2::http::types::{ResponseOutparam, Scheme};
use wasip2::io::streams::OutputStream;

struct Handler;

wasip2::http::proxy::export!(Handler);

fn main() {}

impl Guest for Handler {
    fn handle(request: IncomingRequest, reply: ResponseOutparam) {
        let path = request.path_with_query().unwrap();
        let (action, argument) = path[1..].split_once('/').unwrap_or((&path[1..], ""));
        let text = match action {
            "write" => write_and_list(argument).unwrap_or_else(|error| error.to_string()),
            "variable" => env::var(argument).unwrap_or_default(),
            "where" => format!("{:?} {}", request.scheme().unwrap(), request.authority().unwrap()),
            "fetch" => fetch(request.authority().unwrap()),
            "sleep" => {
                eprintln!("asleep");
                thread::sleep(Duration::from_millis(argument.parse().unwrap()));
                fs::write("/tmp/woken", "").map(|()| "awake".into()).unwrap()
            }
            "spin" => {
                eprintln!("spinning");
                while hint::black_box(true) {}
                return;
            }
            "trap" => std::process::abort(),
            "silence" => return,
            "error" => return ResponseOutparam::set(reply, Err(ErrorCode::ConfigurationError)),
            "swallow" => {
                format!("{:?}", request.consume().unwrap().stream().unwrap().read_to_end(&mut Vec::new()).ok())
            }
            "echo" => {
                let body = request.consume().unwrap();
                return respond(reply, |out| io::copy(&mut body.stream().unwrap(), out).map(drop));
            }
            "endless" => {
                respond(reply, |out| io::copy(&mut io::repeat(b'x'), out).map(drop));
                return eprintln!("cut off");
            }
            "half" => return respond(reply, |out| out.write_all(b"half").map(|()| std::process::abort())),
            _ => panic!("no such action"),
        };
        respond(reply, |out| out.write_all(text.as_bytes()));
    }
}

fn respond(reply: ResponseOutparam, write: impl FnOnce(&mut OutputStream) -> io::Result<()>) {
    let response = OutgoingResponse::new(Fields::new());
    let body = response.body().unwrap();
    ResponseOutparam::set(reply, Ok(response));
    let written = write(&mut body.write().unwrap());
    if written.is_ok() {
        OutgoingBody::finish(body, None).unwrap();
    }
}

fn write_and_list(name: &str) -> io::Result<String> {
    fs::write(format!("/data/{name}"), name)?;
    let mut names =
        Vec::from_iter(fs::read_dir("/data")?.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    Ok(names.join(" "))
}

/// Asks the server that it runs in.
fn fetch(authority: String) -> String {
    let request = OutgoingRequest::new(Fields::new());
    request.set_scheme(Some(&Scheme::Http)).unwrap();
    request.set_authority(Some(&authority)).unwrap();
    request.set_path_with_query(Some("/where")).unwrap();
    let response = outgoing_handler::handle(request, None).and_then(|pending| {
        pending.subscribe().block();
        pending.get().unwrap().unwrap()
    });
    format!("{:?}", response.map(|response| response.status()))
}
