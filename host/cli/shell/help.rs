//! `help`, from the table.

use serde_json::json;

use super::answer::Outcome;
use super::session::Session;
use super::syntax::{Command, Offers, Shape};
use super::table::{self, SECTIONS};

const WIDTH: usize = 80;

/// Where descriptions start. A longer synopsis has its description on the next line.
const COLUMN: usize = 26;

impl Session {
    pub fn help(&self, call: Option<String>) -> Outcome {
        let text = match call {
            Some(name) => table::named(&name)?.into_iter().map(details).collect(),
            None => overview(),
        };
        Ok(json!({ "help": text }))
    }
}

fn overview() -> String {
    let sections = SECTIONS
        .iter()
        .map(|section| format!("{}:\n{}\n", section.title, section.commands.iter().map(summary).collect::<String>()));
    sections.collect::<String>() + "Quote words as in sh. `help CALL` lists the constants that a call takes.\n"
}

fn summary(command: &Command) -> String {
    let synopsis = synopsis(command);
    if synopsis.chars().count() + 4 <= COLUMN {
        format!("  {synopsis:width$}{}\n", command.about, width = COLUMN - 2)
    } else {
        format!("  {synopsis}\n{:COLUMN$}{}\n", "", command.about)
    }
}

fn details(command: &Command) -> String {
    let mut text = format!("{}\n  {}\n", synopsis(command), command.about);
    for shape in command.shapes {
        // A label such as `stream|dgram` has said it all.
        if let Offers::OneOf(choices) | Offers::ListOf(choices) = shape.offers
            && choices().join("|") != shape.label
        {
            text += &wrapped(format!("  {}:", shape.label), &choices());
        }
    }
    text
}

fn synopsis(command: &Command) -> String {
    let word = |shape: &Shape| {
        let label = format!("{}{}", shape.label, if shape.repeats { "…" } else { "" });
        if shape.optional { format!(" [{label}]") } else { format!(" {label}") }
    };
    command.name.to_owned() + &command.shapes.iter().map(word).collect::<String>()
}

fn wrapped(mut line: String, words: &[&str]) -> String {
    let mut text = String::new();
    for word in words {
        if line.len() + word.len() >= WIDTH {
            text += &(std::mem::replace(&mut line, "   ".into()) + "\n");
        }
        line += &format!(" {word}");
    }
    text + &line + "\n"
}
