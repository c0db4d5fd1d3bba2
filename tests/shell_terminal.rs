//! `sandtree shell` at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use nix::pty::{Winsize, openpty};
use nix::sys::termios::{LocalFlags, tcgetattr};
use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Scratch, command};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    shell: Child,
    keyboard: File,
    screen: Receiver<u8>,
}

impl Terminal {
    /// A shell that has shown its prompt. It keeps its history in `state`.
    fn open(state: &Scratch, options: &[&str], no_color: &str) -> Self {
        let pty = openpty(&Winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        // Unlike the originals, these copies are not inherited by other tests' processes.
        let (keyboard, device) = (File::from(pty.master.try_clone().unwrap()), || pty.slave.try_clone().unwrap());
        let mut command = command();
        command.arg("shell").args(options).stdin(device()).stdout(device()).stderr(device());
        command.env("TERM", "xterm").env("XDG_STATE_HOME", state.path("")).env("NO_COLOR", no_color);
        let (sender, screen) = mpsc::channel();
        let output = std::io::BufReader::new(keyboard.try_clone().unwrap());
        std::thread::spawn(move || output.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        let terminal = Self { shell: command.env_remove("CLICOLOR").spawn().unwrap(), keyboard, screen };
        terminal.wait_for("> ");
        terminal
    }

    /// What is shown from now up to `text`.
    #[track_caller]
    fn wait_for(&self, text: &str) -> String {
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            let Ok(byte) = self.screen.recv_timeout(PATIENCE) else {
                panic!("{text:?} never came after {:?}", String::from_utf8_lossy(&shown));
            };
            shown.push(byte);
        }
        String::from_utf8(shown).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Types keys and Enter, and returns what is shown before the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        // The editor switches bracketed paste off when it has a line, and on again for the next.
        self.press(&format!("{keys}\r"));
        self.wait_for("\x1b[?2004l");
        let answer = self.wait_for("\x1b[?2004h");
        self.wait_for("> ");
        answer.replace("\x1b[?2004h", "").replace('\r', "").trim().into()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.shell.kill();
        _ = self.shell.wait();
    }
}

#[test]
fn tab_completes_calls_constants_and_paths() {
    let state = Scratch::with(&[]);
    let mut terminal = Terminal::open(&state, &["--profile", "ibm-i"], "1");
    assert_eq!(terminal.enter("mkd\t/ho\t'a b'"), "ok");
    assert_eq!(terminal.enter("put /home/a\t\\#é text"), "ok");
    assert_eq!(terminal.enter("cat '/home/a b/\t"), "text");
    assert_eq!(terminal.enter("chdir /home"), "ok");
    assert_eq!(terminal.enter("open a\\ \t\to_rdw\t,O_TR\t"), "fd  3");
    assert_eq!(terminal.enter("cat ../home/a\t\t"), "");
    assert_eq!(terminal.enter("PATHC\t/qd\t pc_na\t"), "value  12");
    assert_eq!(terminal.enter("fault rewi\t* EDAM\t"), "ok");
    assert_eq!(terminal.enter("rewinddir 3"), "EDAMAGE (3484): Object is damaged");
    assert_eq!(terminal.enter("fault cle\t"), "ok");

    terminal.press("mount /m qop\t\t");
    assert!(terminal.wait_for("qopt-udf").contains("qopensys"));
}

#[test]
fn completion_leaves_the_job_as_it_was() {
    let state = Scratch::with(&[]);
    let options = ["--clock", "1", "--trace", "--max-open", "3", "--fault", "*:/dev*:EIO:2"];
    let mut terminal = Terminal::open(&state, &options, "1");
    terminal.enter("clock 2");
    terminal.press("stat /dev/nu\t");
    assert!(!terminal.wait_for("ll ").contains("thread"));
    assert!(terminal.enter("").contains("type   char"));
    assert!(terminal.enter("stat /dev").contains("EIO (29)"));
    assert!(terminal.enter("stat /dev").contains("atime  1 ("));
}

#[test]
fn history_outlives_the_shell() {
    let state = Scratch::with(&[]);
    let mut first = Terminal::open(&state, &[], "1");
    assert_eq!(first.enter("dup 0"), "fd  3");
    assert_eq!(first.enter("\x1b[A"), "fd  4");
    drop(first);
    assert_eq!(Terminal::open(&state, &[], "1").enter("\x1b[A"), "fd  3");
}

#[test]
fn ctrl_c_drops_a_line_and_ctrl_d_leaves_with_the_results() {
    let state = Scratch::with(&[]);
    let mut terminal = Terminal::open(&state, &["--diff"], "1");
    assert_eq!(terminal.enter("mkdir"), "sandtree: line 1: mkdir needs PATH");
    terminal.press("mkdir /dropped\x03");
    terminal.wait_for("\x1b[?2004h");
    assert_eq!(terminal.enter("mkdir /made"), "ok");
    terminal.press("\x04");
    assert!(!terminal.wait_for("A /made").contains("dropped"));
    assert_eq!(terminal.shell.wait().unwrap().code(), Some(0));
}

#[test]
fn sigterm_at_the_prompt_gives_the_terminal_its_echo_back() {
    let state = Scratch::with(&[]);
    let mut terminal = Terminal::open(&state, &[], "1");
    let echoes = |terminal: &Terminal| tcgetattr(&terminal.keyboard).unwrap().local_flags.contains(LocalFlags::ECHO);
    assert!(!echoes(&terminal));
    kill_process(Pid::from_child(&terminal.shell), Signal::TERM).unwrap();
    assert_eq!(terminal.shell.wait().unwrap().code(), Some(143));
    assert!(echoes(&terminal));
}

#[test]
fn pasted_lines_are_a_call_each() {
    let state = Scratch::with(&[]);
    let mut terminal = Terminal::open(&state, &[], "1");
    assert_eq!(terminal.enter("\x1b[200~dup 0\r\ndup 0\r\x1b[201~"), "fd  3\nfd  4");
}

#[test]
fn answers_have_colour_unless_no_color_is_set() {
    let state = Scratch::with(&[]);
    assert_eq!(Terminal::open(&state, &[], "").enter("chdir /"), "\x1b[32mok\x1b[0m");
    assert_eq!(Terminal::open(&state, &[], "1").enter("chdir /"), "ok");
}
