//! What Tab offers. It looks at the tree as the embedder, which no fault, trace or access time notices.

use std::path::PathBuf;

use rustyline::completion::Pair;
use sandtree::calls::FileType;
use sandtree::fs::Fs;

use super::syntax::Offers;
use super::table;

pub struct Completion {
    pub fs: Fs,
    /// Where relative paths start.
    pub directory: PathBuf,
}

impl Completion {
    /// Where the last word of `typed` starts, and what could replace it.
    pub fn candidates(&self, typed: &str) -> (usize, Vec<Pair>) {
        let Some((start, before, word)) = last_word(typed) else { return (0, Vec::new()) };
        let mut candidates = match before.split_first() {
            None => constants(table::commands().map(|command| command.name).collect(), "", &word, " "),
            Some((name, arguments)) => {
                let rows = table::named(name).into_iter().flatten();
                let shapes = rows.filter_map(|row| row.shape_at(arguments.len()));
                shapes.flat_map(|shape| self.offer(shape.offers, &word)).collect()
            }
        };
        candidates.sort_by(|one, other| one.display.cmp(&other.display));
        candidates.dedup_by(|one, other| one.display == other.display);
        (start, candidates)
    }

    fn offer(&self, offers: Offers, word: &str) -> Vec<Pair> {
        let after_last = |separator| word.split_at(word.rfind(separator).map_or(0, |index| index + 1));
        match offers {
            Offers::Nothing => Vec::new(),
            Offers::OneOf(choices) => constants(choices(), "", word, " "),
            Offers::ListOf(choices) => {
                let (earlier, start) = after_last(',');
                constants(choices(), earlier, start, "")
            }
            Offers::Paths => {
                let (directory, start) = after_last('/');
                self.paths(directory, start)
            }
        }
    }

    /// The names that begin with `start`; failing those, the ones that do in another letter case.
    fn paths(&self, directory: &str, start: &str) -> Vec<Pair> {
        let place = |name: &str| self.directory.join(directory).join(name).to_string_lossy().into_owned();
        let entries = self.fs.read_dir(place("")).unwrap_or_default();
        let typable = entries.into_iter().filter_map(|entry| String::from_utf8(entry.name).ok());
        let (exact, others): (Vec<_>, Vec<_>) = typable
            .filter(|name| !name.contains(char::is_control) && name.to_lowercase().starts_with(&start.to_lowercase()))
            .partition(|name| name.starts_with(start));
        let pair = |name: String| {
            let is_directory = self.fs.metadata(place(&name)).is_ok_and(|stat| stat.file_type == FileType::Directory);
            let (mark, end) = if is_directory { ("/", "/") } else { ("", " ") };
            Pair { replacement: escaped(directory) + &escaped(&name) + end, display: name + mark }
        };
        if exact.is_empty() { others } else { exact }.into_iter().map(pair).collect()
    }
}

fn constants(names: Vec<&str>, earlier: &str, start: &str, end: &str) -> Vec<Pair> {
    let fits = |name: &&str| name.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
    let pair = |name: &str| Pair { display: name.into(), replacement: format!("{earlier}{name}{end}") };
    names.into_iter().filter(fits).map(pair).collect()
}

/// Where the word being typed starts, the words before it, and what it says so far.
fn last_word(typed: &str) -> Option<(usize, Vec<String>, String)> {
    let starts = typed.rmatch_indices([' ', '\t']).map(|(index, _)| index + 1).chain([0]);
    starts.into_iter().find_map(|start| {
        // A space is inside a word or a comment unless what follows it would be a word of its own.
        let before = shlex::split(&typed[..start])?;
        shlex::split(&format!("{}x", &typed[..start])).filter(|words| words.len() > before.len())?;
        let mut words =
            ["", "'", "\""].iter().find_map(|quote| shlex::split(&format!("{}{quote}", &typed[start..])))?;
        Some((start, before, words.pop().unwrap_or_default()))
    })
}

/// Backslashes, unlike quotes, leave the candidates with a common start.
fn escaped(text: &str) -> String {
    let escape = |character| " '\"\\#".contains(character).then_some('\\').into_iter().chain([character]);
    text.chars().flat_map(escape).collect()
}
