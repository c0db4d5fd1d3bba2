//! A `wasi:http` handler that reads the number in `/data/count`, adds one, writes it back, and answers with it.
//!
//! ```sh
//! cargo build --release --package counter --target wasm32-wasip2
//! ```

#![cfg(target_family = "wasm")]

use std::fs;
use std::io::{self, Write};

use wasip2::exports::http::incoming_handler::Guest;
use wasip2::http::types::{Fields, IncomingRequest, OutgoingBody, OutgoingResponse, ResponseOutparam};

const COUNT: &str = "/data/count";

struct Counter;

wasip2::http::proxy::export!(Counter);

impl Guest for Counter {
    fn handle(_request: IncomingRequest, reply: ResponseOutparam) {
        let (status, text) = match count_visit() {
            Ok(count) => (200, format!("visit {count}\n")),
            Err(error) => (500, format!("{COUNT}: {error}\n")),
        };
        let response = OutgoingResponse::new(Fields::new());
        response.set_status_code(status).expect("a valid status");
        let body = response.body().expect("a new response has its body");
        ResponseOutparam::set(reply, Ok(response));
        // The client may have gone.
        if body.write().expect("a new body has its stream").write_all(text.as_bytes()).is_ok() {
            _ = OutgoingBody::finish(body, None);
        }
    }
}

fn count_visit() -> io::Result<u64> {
    let count = fs::read_to_string(COUNT)?.trim().parse().unwrap_or(0) + 1;
    fs::write(COUNT, format!("{count}\n"))?;
    Ok(count)
}
