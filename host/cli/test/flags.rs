//! Job options as they were written, on the command line or in a test's file. They stay text until
//! a test runs, so that one parser checks them all and a failure can print them again.

use std::error::Error;
use std::sync::LazyLock;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::options::JobOptions;

const DEFAULT_TIMEOUT: &str = "60s";

/// The options that deliver one job's results.
pub const RESULTS: [&str; 6] = ["diff", "patch", "commit", "save", "save-changes", "export"];

static PARSER: LazyLock<Command> = LazyLock::new(|| JobOptions::augment_args(Command::new("job").no_binary_name(true)));

/// How an option is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Without a value. Here it has `true` or `false`.
    Switch,
    Single,
    Repeated,
}

impl Shape {
    /// That of the job option with this name, if there is one.
    pub fn of(name: &str) -> Option<Self> {
        PARSER.get_arguments().find(|arg| arg.get_long() == Some(name)).map(|arg| match arg.get_action() {
            ArgAction::SetTrue => Self::Switch,
            ArgAction::Append => Self::Repeated,
            _ => Self::Single,
        })
    }
}

/// Names and values, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flags(Vec<(String, String)>);

impl Flags {
    /// Adds an option. One that cannot be repeated replaces its earlier value.
    pub fn push(&mut self, name: &str, value: impl Into<String>) {
        if Shape::of(name) != Some(Shape::Repeated) {
            self.0.retain(|(other, _)| other != name);
        }
        self.0.push((name.into(), value.into()));
    }

    /// As `push`, for a value that no parser has seen.
    pub fn push_checked(&mut self, name: &str, value: String) -> Result<(), String> {
        if Shape::of(name) == Some(Shape::Switch) && value.parse::<bool>().is_err() {
            return Err("write true or false".into());
        }
        let alone = Self(vec![(name.into(), value.clone())]);
        alone.parse().map_err(|error| error.source().map_or_else(|| error.kind().to_string(), ToString::to_string))?;
        self.push(name, value);
        Ok(())
    }

    /// These options, and then the `later` ones.
    pub fn then(&self, later: &Self) -> Self {
        let mut both = self.clone();
        later.iter().for_each(|(name, value)| both.push(name, value));
        both
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn is_traced(&self) -> bool {
        self.iter().any(|(name, _)| name == "trace")
    }

    /// As arguments of `sandtree run`.
    pub fn words(&self) -> Vec<String> {
        let words = self.iter().flat_map(|(name, value)| match Shape::of(name) {
            Some(Shape::Switch) if value == "false" => vec![],
            Some(Shape::Switch) => vec![format!("--{name}")],
            _ if value.starts_with('-') => vec![format!("--{name}={value}")],
            _ => vec![format!("--{name}"), value.into()],
        });
        words.collect()
    }

    pub fn parse(&self) -> Result<JobOptions, clap::Error> {
        JobOptions::from_arg_matches(&PARSER.clone().try_get_matches_from(self.words())?)
    }
}

impl Args for Flags {
    fn augment_args(command: Command) -> Command {
        let timeout = format!("How long each test may take; 0 for no limit [default: {DEFAULT_TIMEOUT}]");
        JobOptions::augment_args(command)
            .mut_arg("timeout", |arg| arg.help(timeout))
            .mut_arg("trace", |arg| arg.help("Print a line per call on standard error, and run one test at a time"))
            .args(RESULTS.map(|name| {
                Arg::new(name)
                    .long(name)
                    .num_args(0..=1)
                    .require_equals(matches!(name, "diff" | "commit"))
                    .action(ArgAction::Append)
                    .hide(true)
            }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        if let Some(name) = RESULTS.into_iter().find(|name| is_given(name)) {
            let message = format!("--{name} is for one job, and `test` runs many: use it with `sandtree run`");
            return Err(clap::Error::raw(ErrorKind::ArgumentConflict, message));
        }
        let mut given = Vec::new();
        for (id, name) in PARSER.get_arguments().filter_map(|arg| Some((arg.get_id().as_str(), arg.get_long()?))) {
            let values = matches.indices_of(id).zip(matches.get_raw(id)).filter(|_| is_given(id));
            let values = values.into_iter().flat_map(|(positions, values)| positions.zip(values));
            for (position, value) in values {
                let message = format!("the value of --{name} is not UTF-8, which only `test` needs it to be");
                given.push((position, name, value.to_str().ok_or(clap::Error::raw(ErrorKind::InvalidUtf8, message))?));
            }
        }
        given.sort();
        let mut flags = Self(vec![("timeout".into(), DEFAULT_TIMEOUT.into())]);
        given.into_iter().for_each(|(_, name, value)| flags.push(name, value));
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = self.then(&Self::from_arg_matches(matches)?);
        Ok(())
    }
}
