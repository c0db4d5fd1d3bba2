//! A running `sandtree serve`, and just enough of HTTP/1.1 to be its client.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{command, program};

pub struct Server {
    pub child: Child,
    pub address: String,
    log: BufReader<ChildStderr>,
}

impl Server {
    /// Serves one of the test programs on a free port.
    pub fn start(name: &str, options: &[&str]) -> Self {
        let mut serve = command();
        serve.args(["serve", "--addr=127.0.0.1:0"]).args(options).arg(program(name));
        let mut child = serve.stdin(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut server = Self { log: BufReader::new(child.stderr.take().unwrap()), child, address: String::new() };
        let line = server.logged();
        server.address = line.strip_prefix("sandtree: serving http://").expect(&line).trim_end_matches('/').into();
        server
    }

    /// Waits for the next line of its standard error.
    pub fn logged(&mut self) -> String {
        (&mut self.log).lines().next().expect("the server has ended").unwrap()
    }

    pub fn connect(&self) -> Client {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        Client(BufReader::new(stream))
    }

    /// Sends a request on a new connection, and leaves the answer to be read.
    pub fn ask(&self, path: &str) -> Client {
        let mut client = self.connect();
        client.ask(path);
        client
    }

    pub fn get(&self, path: &str) -> (u16, String) {
        self.ask(path).answer()
    }

    pub fn terminate(&self) {
        kill_process(Pid::from_child(&self.child), Signal::TERM).unwrap();
    }

    /// Waits for it to succeed, and gives the rest of its standard error.
    pub fn wait(mut self) -> String {
        let rest = io::read_to_string(&mut self.log).unwrap();
        assert!(self.child.wait().unwrap().success(), "{rest}");
        rest
    }

    pub fn stop(self) -> String {
        self.terminate();
        self.wait()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

pub struct Client(pub BufReader<TcpStream>);

impl Client {
    pub fn send(&mut self, text: &str) -> &mut Self {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
        self
    }

    pub fn ask(&mut self, path: &str) -> &mut Self {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: test\r\n\r\n"))
    }

    /// Begins a request whose body comes in chunks.
    pub fn post(&mut self, path: &str) -> &mut Self {
        self.send(&format!("POST {path} HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\n"))
    }

    pub fn send_chunk(&mut self, text: &str) -> &mut Self {
        self.send(&format!("{:x}\r\n{text}\r\n", text.len()))
    }

    fn line(&mut self) -> io::Result<String> {
        (&mut self.0).lines().next().ok_or(ErrorKind::UnexpectedEof)?
    }

    fn text(&mut self, length: usize) -> io::Result<String> {
        let mut bytes = vec![0; length];
        self.0.read_exact(&mut bytes).map(|()| String::from_utf8(bytes).unwrap())
    }

    /// The status, and any Content-Length.
    pub fn head(&mut self) -> io::Result<(u16, Option<usize>)> {
        let (status, mut length) = (self.line()?[9..12].parse().unwrap(), None);
        loop {
            match self.line()?.split_once(": ") {
                Some(("content-length", value)) => length = value.parse().ok(),
                Some(_) => {}
                None => return Ok((status, length)),
            }
        }
    }

    /// The last is empty.
    pub fn chunk(&mut self) -> io::Result<String> {
        let length = usize::from_str_radix(&self.line()?, 16).unwrap();
        self.text(length).and_then(|text| self.line().map(|_| text))
    }

    pub fn try_answer(&mut self) -> io::Result<(u16, String)> {
        let (status, length) = self.head()?;
        let body = match length {
            Some(length) => self.text(length),
            None => std::iter::repeat_with(|| self.chunk())
                .take_while(|it| !it.as_ref().is_ok_and(String::is_empty))
                .collect(),
        };
        Ok((status, body?))
    }

    pub fn answer(&mut self) -> (u16, String) {
        self.try_answer().unwrap()
    }

    /// Waits for the server to close the connection, and gives what it sent before.
    pub fn rest(&mut self) -> String {
        io::read_to_string(&mut self.0).unwrap()
    }
}
