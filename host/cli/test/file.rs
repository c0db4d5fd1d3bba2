//! Reading the JSON file beside a program. Each value is checked while the parser stands on it, so
//! that an error has its line.

use std::io::ErrorKind;
use std::path::Path;
use std::{fmt, fs};

use anyhow::{Result, anyhow, bail};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::expectations::{Entry, Pattern};
use super::flags::{RESULTS, Shape};
use super::operations;
use super::power_options::PowerOptions;
use crate::encoding::{BYTE_ORDER_MARK, Encoding};

const KEYS: &str = "args, env, root, stdin, exit_code, stdout, stderr, stdout_contains, stderr_contains, runs, name \
                    or a job option";

/// A program without a file has an empty one.
pub fn read(path: &Path) -> Result<Entry> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => return Ok(Entry::default()),
        Err(error) => bail!("cannot read {}: {error}", path.display()),
        Ok(bytes) => bytes,
    };
    let text = decode(&bytes).map_err(|line| anyhow!("{}:{line}: this is not UTF-8 or UTF-16 text", path.display()))?;
    serde_json::from_str(text.trim_start_matches(BYTE_ORDER_MARK)).map_err(|error| {
        let (message, line, column) = (error.to_string(), error.line(), error.column());
        let message = message.trim_end_matches(&format!(" at line {line} column {column}"));
        let kind = if error.is_data() { "" } else { "this is not JSON: " };
        anyhow!("{}:{line}:{}: {kind}{message}", path.display(), column.max(1))
    })
}

/// The error is the line that cannot be decoded.
fn decode(bytes: &[u8]) -> Result<String, usize> {
    let line_after = |text: &[u8]| text.split(|&byte| byte == b'\n').count();
    let Encoding::Utf16(unit) = Encoding::of(bytes) else {
        return str::from_utf8(bytes).map(String::from).map_err(|error| line_after(&bytes[..error.valid_up_to()]));
    };
    let mut text = String::new();
    for character in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
        text.push(character.map_err(|_| line_after(text.as_bytes()))?);
    }
    Ok(text)
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Keys)
    }
}

struct Keys;

impl<'de> Visitor<'de> for Keys {
    type Value = Entry;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entry, A::Error> {
        let (mut entry, mut seen) = (Entry::default(), Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            let name = key.replace('_', "-");
            let subject = name.trim_end_matches("-contains").to_owned();
            if seen.contains(&subject) {
                return Err(A::Error::custom(format!("`{subject}` is given twice")));
            }
            seen.push(subject);
            let expected = &mut entry.expected;
            match name.as_str() {
                "name" => entry.name = map.next_value()?,
                "root" => entry.root = map.next_value()?,
                "stdin" => entry.stdin = map.next_value()?,
                "stdout" => expected.stdout = map.next_value::<Option<_>>()?.map(Pattern::Exactly),
                "stderr" => expected.stderr = map.next_value::<Option<_>>()?.map(Pattern::Exactly),
                "stdout-contains" => expected.stdout = map.next_value::<Option<_>>()?.map(Pattern::Contains),
                "stderr-contains" => expected.stderr = map.next_value::<Option<_>>()?.map(Pattern::Contains),
                "runs" => map.next_value_seed(List(&mut entry, add_runs))?,
                "operations" => map.next_value_seed(List(&mut entry, operations::add_all))?,
                name if name == "trace" || RESULTS.contains(&name) => {
                    return Err(A::Error::custom(format!("`{key}` is not for a test: use it with `sandtree run`")));
                }
                name => {
                    let shape = match name {
                        "args" | "profile" | "threads" | "proposals" => Some(Shape::Repeated),
                        "exit-code" => Some(Shape::Single),
                        key if PowerOptions::KEYS.contains(&key) => Some(Shape::Single),
                        option => Shape::of(option),
                    };
                    let shape = shape.ok_or_else(|| A::Error::custom(format!("unknown key `{key}`; use {KEYS}")))?;
                    map.next_value_seed(Values { entry: &mut entry, name, many: shape == Shape::Repeated, of: None })?;
                }
            }
        }
        Ok(entry)
    }
}

fn add_runs(entry: &mut Entry, runs: Vec<Entry>) -> Result<(), String> {
    if runs.is_empty() || runs.iter().any(|run| !run.runs.is_empty()) {
        return Err("`runs` takes one or more runs, which have none of their own".into());
    }
    entry.runs = runs;
    Ok(())
}

/// A list, and what checks it as a whole and adds it to an entry.
struct List<'a, T>(&'a mut Entry, fn(&mut Entry, Vec<T>) -> Result<(), String>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for List<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<'_, T> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        let items = Vec::deserialize(de::value::SeqAccessDeserializer::new(items))?;
        self.1(self.0, items).map_err(A::Error::custom)
    }
}

/// The value of a key that stands for words of the command line: a string, a number or a boolean;
/// where it may be repeated, also a list of those; and for `env`, also an object.
struct Values<'a> {
    entry: &'a mut Entry,
    name: &'a str,
    many: bool,
    /// The variable that this is the value of.
    of: Option<String>,
}

impl Values<'_> {
    fn one(&mut self, of: Option<String>) -> Values<'_> {
        Values { entry: self.entry, name: self.name, many: false, of }
    }

    fn take<E: de::Error>(self, value: impl fmt::Display) -> Result<(), E> {
        if self.name == "args" && self.many {
            return Err(E::custom("`args` takes a list, as in [\"-v\", \"file\"]"));
        }
        let value = self.of.map_or_else(|| value.to_string(), |variable| format!("{variable}={value}"));
        self.entry.add(self.name, value).map_err(|cause| E::custom(format!("invalid `{}`: {cause}", self.name)))
    }
}

impl<'de> DeserializeSeed<'de> for Values<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Values<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} for `{}`", if self.many { "a value or a list of values" } else { "one value" }, self.name)
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.take(value)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.take(value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.take(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        // As an argument, 1.10 must not become 1.1.
        if matches!(self.name, "args" | "env") {
            return Err(E::custom(format!("invalid `{}`: put this number in quotes", self.name)));
        }
        self.take(value)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        self.take(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut values: A) -> Result<(), A::Error> {
        if !self.many {
            return Err(A::Error::invalid_type(de::Unexpected::Other("a list"), &self));
        }
        if self.name == "args" {
            self.entry.args = Some(Vec::new());
        }
        while values.next_element_seed(self.one(None))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut variables: A) -> Result<(), A::Error> {
        if !self.many || self.name != "env" {
            return Err(A::Error::invalid_type(de::Unexpected::Other("an object"), &self));
        }
        while let Some(variable) = variables.next_key::<String>()? {
            if variable.contains('=') {
                return Err(A::Error::custom(format!("invalid `env`: the name `{variable}` has an equals sign")));
            }
            variables.next_value_seed(self.one(Some(variable)))?;
        }
        Ok(())
    }
}
