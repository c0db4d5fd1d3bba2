//! What a line comes to, and where that is printed.

use std::fmt::Write as _;
use std::io::{self, Write};

use sandtree::{Errno, Error, Escaped, Job};
use serde_json::{Value, json};

use super::layout;
use crate::messages;

/// An object with the fields of a call's answer, or why there is none.
pub type Outcome = Result<Value, Failure>;

pub enum Failure {
    /// The call failed, perhaps with more to say than its errno does.
    Errno(Errno, Option<String>),
    /// The line is wrong, and no call was made.
    Usage(String),
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Self {
        Self::Errno(errno, None)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Setting(message) => Self::Usage(Escaped(message.as_bytes()).to_string()),
            Error::Call { errno, .. } => errno.into(),
            broken => Self::Errno(Errno::Edamage, Some(broken.to_string())),
        }
    }
}

/// The outcome of a call that returns nothing.
pub fn done(result: Result<(), impl Into<Failure>>) -> Outcome {
    result.map(|()| json!({})).map_err(Into::into)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Json,
    /// JSON, with the variables that a REXX exec gets on z/OS.
    Rexx,
    /// For somebody who has just typed the line.
    Conversation,
    /// For somebody who runs a script, and so is shown each call before its answer.
    Transcript,
}

impl Style {
    /// Prints at once what came of the line with this number.
    pub fn print(self, job: &Job, number: u64, words: &[String], outcome: Outcome) -> io::Result<()> {
        let call = words.first().map_or(String::new(), |name| name.to_ascii_lowercase());
        if matches!(self, Self::Json | Self::Rexx) {
            return write_all(io::stdout(), &one_line(&object(job, &call, number, outcome, self == Self::Rexx)));
        }
        let answer = match outcome {
            Ok(fields) => layout::answer(&call, &fields),
            Err(Failure::Errno(errno, message)) => layout::failure(job.calls().explain(&call, errno), message),
            Err(Failure::Usage(why)) => {
                messages::error(format_args!("line {number}: {why}"));
                return Ok(());
            }
        };
        let echo = if self == Self::Transcript { layout::echo(words) } else { String::new() };
        write_all(anstream::stdout(), &(echo + &answer))
    }
}

fn write_all(mut out: impl Write, text: &str) -> io::Result<()> {
    out.write_all(text.as_bytes())?;
    out.flush()
}

fn object(job: &Job, call: &str, number: u64, outcome: Outcome, for_rexx: bool) -> Value {
    match outcome {
        Ok(mut fields) => {
            if let Some(fields) = fields.as_object_mut() {
                fields.shift_insert(0, "ok".into(), true.into());
                if for_rexx {
                    let returned = ["value", "fd", "length", "offset"].iter().find_map(|name| fields.get(*name));
                    fields.insert("retval".into(), returned.cloned().unwrap_or(0.into()));
                }
            }
            fields
        }
        Err(Failure::Usage(why)) => json!({ "ok": false, "usage": why, "line": number }),
        Err(Failure::Errno(errno, message)) => {
            let explained = job.calls().explain(call, errno);
            let mut fields = json!({ "ok": false, "errno": explained.name, "code": explained.code });
            if let Some(reason) = &explained.reason {
                fields["reason"] = reason.name.as_str().into();
            }
            if let Some(message) = message {
                fields["message"] = message.into();
            }
            if for_rexx {
                fields["retval"] = (-1).into();
                fields["errno_hex"] = format!("{:X}", explained.code).into();
                fields["errnojr"] = format!("{:X}", explained.reason.map_or(0, |reason| reason.code)).into();
            }
            fields
        }
    }
}

/// JSON allows characters in a string that some readers take for a line's end, or a terminal for a command.
fn one_line(object: &Value) -> String {
    let json = object.to_string();
    let mut line = String::with_capacity(json.len() + 1);
    for character in json.chars() {
        match character {
            '\u{7F}'..='\u{9F}' | '\u{2028}' | '\u{2029}' => _ = write!(line, "\\u{:04x}", u32::from(character)),
            _ => line.push(character),
        }
    }
    line + "\n"
}
