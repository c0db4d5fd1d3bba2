//! A test's command, as a line for `sh`.

use sandtree::Profile;

use super::plan::Command;
use super::text::printable;

pub fn line(command: &Command) -> String {
    let sandtree = std::env::args_os().next().map_or("sandtree".into(), |name| name.to_string_lossy().into_owned());
    let mut words = vec![sandtree, "run".into()];
    if command.profile != Profile::default() {
        words.extend(["--profile".into(), command.profile.to_string()]);
    }
    words.extend(command.threads.into_iter().flat_map(|count| ["--threads".into(), count.to_string()]));
    words.extend(command.flags.words());
    let program = command.program.as_os_str().as_encoded_bytes();
    let words = words.iter().map(String::as_bytes).chain([program]).chain(command.args.iter().map(String::as_bytes));
    let run = words.map(quoted).collect::<Vec<_>>().join(" ");
    match command.stdin.as_str() {
        "" => format!("{run} </dev/null"),
        stdin => format!("printf '{}' | {run}", format_for(stdin.as_bytes())),
    }
}

/// One word for `sh`. What a terminal would swallow or obey is left for `printf` to make.
pub fn quoted(word: &[u8]) -> String {
    let lines = || word.split(|&byte| byte == b'\n');
    if let Ok(text) = str::from_utf8(word)
        && lines().all(|line| printable(line).as_bytes() == line)
        && let Ok(quoted) = shlex::try_quote(text)
    {
        return quoted.into();
    }
    // `$(…)` would drop a line break at its end.
    lines().map(|line| format!("\"$(printf '{}')\"", format_for(line))).collect::<Vec<_>>().join("'\n'")
}

/// The format from which `printf` makes these bytes.
fn format_for(bytes: &[u8]) -> String {
    let pieces = bytes.iter().enumerate().map(|(position, &byte)| match byte {
        b'\n' => r"\n".into(),
        b' '..=b'~' if !br"\%'!".contains(&byte) && (position, byte) != (0, b'-') => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    });
    pieces.collect::<Vec<String>>().concat()
}
