//! The WASI test suite's newer form of a file, a list of `operations`, as far as it needs no network.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::expectations::{Entry, Pattern};

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields)]
pub enum Operation {
    Run { args: Option<Vec<String>>, env: Option<Map<String, Value>>, root: Option<String> },
    Write { id: Option<Stream>, payload: Option<String> },
    Read { id: Option<Stream>, payload: Option<String> },
    Wait { exit_code: Option<i32> },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stream {
    Stdin,
    Stdout,
    Stderr,
}

/// All that is written is there from the start, and what is read is checked at the end.
pub fn add_all(entry: &mut Entry, operations: Vec<Operation>) -> Result<(), String> {
    let last = operations.len().saturating_sub(1);
    for (position, operation) in operations.into_iter().enumerate() {
        match operation {
            Operation::Run { args, env, root } if position == 0 => {
                entry.root = root.or(entry.root.take());
                args.into_iter().flatten().try_for_each(|arg| entry.add("args", arg))?;
                for (name, value) in env.into_iter().flatten() {
                    let value = value.as_str().ok_or(format!("the variable `{name}` is not a string"))?;
                    entry.add("env", format!("{name}={value}"))?;
                }
            }
            Operation::Write { id: None | Some(Stream::Stdin), payload } => {
                entry.stdin.get_or_insert_default().extend(payload);
            }
            Operation::Read { id: None | Some(Stream::Stdout), payload } => {
                expect(&mut entry.expected.stdout, payload)?;
            }
            Operation::Read { id: Some(Stream::Stderr), payload } => expect(&mut entry.expected.stderr, payload)?,
            Operation::Wait { exit_code } if position == last => {
                entry.expected.exit_code = exit_code.or(entry.expected.exit_code);
            }
            _ => {
                return Err("`operations` takes a run, then writes to stdin and reads of output, then a wait".into());
            }
        }
    }
    Ok(())
}

fn expect(pattern: &mut Option<Pattern>, payload: Option<String>) -> Result<(), String> {
    match pattern.get_or_insert(Pattern::StartsWith(String::new())) {
        Pattern::StartsWith(text) => text.extend(payload),
        _ => return Err("a stream that `operations` reads cannot have a key of its own".into()),
    }
    Ok(())
}
