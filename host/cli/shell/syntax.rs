//! From a line to its words, and from those to the values that a command takes.

use std::slice;

use super::answer::{Failure, Outcome};
use super::layout::brief;
use super::session::Session;

pub type Words<'w> = slice::Iter<'w, String>;

/// A row of the table.
pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    pub shapes: &'static [Shape],
    /// Is given as many words as `shapes` allows.
    pub run: fn(&mut Session, &mut Words) -> Outcome,
}

/// What help and completion know of a parameter.
#[derive(Clone, Copy)]
pub struct Shape {
    pub label: &'static str,
    pub offers: Offers,
    pub optional: bool,
    pub repeats: bool,
}

/// What completion offers for a parameter.
#[derive(Clone, Copy)]
pub enum Offers {
    Nothing,
    Paths,
    OneOf(fn() -> Vec<&'static str>),
    /// Several, with commas between them.
    ListOf(fn() -> Vec<&'static str>),
}

/// One word, which gives a `T`. The error of `parse` says what to write instead.
pub struct Parameter<T> {
    label: &'static str,
    offers: Offers,
    parse: fn(&str) -> Result<T, String>,
}

/// At most one word.
pub struct Optional<T>(pub Parameter<T>);

/// All the words that are left, of which there is at least one.
pub struct OneOrMore<T>(pub Parameter<T>);

/// All the words that are left.
pub struct AnyNumber<T>(pub Parameter<T>);

impl<T> Parameter<T> {
    pub const fn new(label: &'static str, parse: fn(&str) -> Result<T, String>) -> Self {
        Self { label, offers: Offers::Nothing, parse }
    }

    pub const fn offering(self, offers: Offers) -> Self {
        Self { offers, ..self }
    }

    pub const fn called(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub const fn shape(&self) -> Shape {
        Shape { label: self.label, offers: self.offers, optional: false, repeats: false }
    }

    pub fn take(&self, words: &mut Words) -> Result<T, Failure> {
        self.value(words.next().map_or("", String::as_str))
    }

    fn value(&self, word: &str) -> Result<T, Failure> {
        (self.parse)(word)
            .map_err(|fix| Failure::Usage(format!("`{}` is wrong for {}: {fix}", brief(word), self.label)))
    }
}

impl<T> Optional<T> {
    pub const fn shape(&self) -> Shape {
        Shape { optional: true, ..self.0.shape() }
    }

    pub fn take(&self, words: &mut Words) -> Result<Option<T>, Failure> {
        words.next().map(|word| self.0.value(word)).transpose()
    }
}

impl<T> OneOrMore<T> {
    pub const fn shape(&self) -> Shape {
        Shape { repeats: true, ..self.0.shape() }
    }

    pub fn take(self, words: &mut Words) -> Result<Vec<T>, Failure> {
        AnyNumber(self.0).take(words)
    }
}

impl<T> AnyNumber<T> {
    pub const fn shape(&self) -> Shape {
        Shape { optional: true, repeats: true, ..self.0.shape() }
    }

    pub fn take(&self, words: &mut Words) -> Result<Vec<T>, Failure> {
        words.map(|word| self.0.value(word)).collect()
    }
}

impl Command {
    /// The parameter that the argument at `index` is for.
    pub fn shape_at(&self, index: usize) -> Option<&Shape> {
        self.shapes.get(index).or(self.shapes.last().filter(|last| last.repeats))
    }

    fn needs(&self) -> Vec<&'static str> {
        self.shapes.iter().filter(|shape| !shape.optional).map(|shape| shape.label).collect()
    }

    pub fn takes(&self, count: usize) -> bool {
        count >= self.needs().len() && (count == 0 || self.shape_at(count - 1).is_some())
    }

    /// Why it does not take `count` arguments.
    pub fn complaint(&self, count: usize) -> String {
        let (name, labels) = (self.name, self.shapes.iter().map(|shape| shape.label).collect::<Vec<_>>());
        if count < self.needs().len() {
            format!("{name} needs {}", listed(&self.needs(), "and"))
        } else if labels.is_empty() {
            format!("{name} takes no arguments")
        } else {
            format!("{name} takes only {}; put quotes around a word that has spaces", listed(&labels, "and"))
        }
    }
}

/// Splits a line as `sh` does. Only its comment may be in another encoding than UTF-8.
pub fn split(line: &[u8]) -> Result<Vec<String>, String> {
    let words = shlex::bytes::split(line).ok_or("a quote is not closed, or the line ends in a backslash")?;
    let text = |word| {
        String::from_utf8(word)
            .map_err(|error| format!("`{}` is not UTF-8: save the script as UTF-8 or UTF-16", brief(error.as_bytes())))
    };
    words.into_iter().map(text).collect()
}

/// As in "A, B and C".
pub fn listed(items: &[&str], conjunction: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => items.concat(),
    }
}
