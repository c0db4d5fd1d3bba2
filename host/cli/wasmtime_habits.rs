//! What users of the `wasmtime` command type: no `run`, and options and commands that are not ours.

use std::ffi::OsString;
use std::path::Path;

use clap::Error;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue};
use sandtree::Escaped;

const NONE: &str = "sandtree has no equivalent";
const ALWAYS_ON: &str = "that is always on in sandtree, so leave it out";
const CACHED: &str = "sandtree compiles a .wasm file when it first runs it, and caches the code";
const NO_NETWORK: &str = "sandtree has no equivalent, and gives a program no network";

/// The options that take `KEY[=VALUE],…`, in their short and long forms.
const GROUPS: [(&str, &str); 6] = [
    ("-O", "--optimize"),
    ("-C", "--codegen"),
    ("-D", "--debug"),
    ("-W", "--wasm"),
    ("-S", "--wasi"),
    ("-R", "--record"),
];

/// What to say of a command, or of an option outside the groups. None if it is not wasmtime's either.
fn advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "completion" => "use `sandtree completions`",
        "compile" | "--allow-precompiled" => CACHED,
        "config" | "explore" | "hot-blocks" | "objdump" | "settings" | "wast" | "wizer" => NONE,
        "--mapdir" => "use --dir HOST::GUEST",
        "--tcplisten" | "--listenfd" => NO_NETWORK,
        "--disable-cache" => "set SANDTREE_CACHE_DIR to nothing",
        "--wasm-features" | "--wasi-modules" => "what sandtree supports is always on",
        "--config" | "-g" | "--gdbstub" | "--preload" | "--target" => NONE,
        _ => return None,
    })
}

fn advice_in_group(group: &str, key: &str, is_on: bool) -> &'static str {
    match (group, key) {
        ("-W", "timeout") => "use --timeout",
        ("-W", "fuel" | "epoch-interruption") => "sandtree limits time instead, with --timeout",
        ("-W", "max-memory-size" | "max-table-elements") => "use --max-memory, which counts memories and tables",
        ("-S", "cwd") => "use --cwd",
        ("-S", "inherit-env") => "pass each variable on with --env NAME",
        ("-S", "inherit-stdin" | "inherit-stdout" | "inherit-stderr") if !is_on => "redirect it to /dev/null",
        ("-S", "max-resources") => "use --max-open",
        ("-S", "threads") => "sandtree's threads share no memory; see --threads",
        ("-S", "inherit-network" | "allow-ip-name-lookup" | "tcp" | "udp" | "tcplisten" | "listenfd" | "tls") => {
            NO_NETWORK
        }
        ("-S", "http") if is_on => "`wasi:http` is always there, and its requests are denied",
        ("-C", "cache" | "cache-config") => "set SANDTREE_CACHE_DIR to a directory, or to nothing for no cache",
        (
            "-S",
            "cli" | "common" | "p3" | "preview0" | "preview2" | "inherit-stdin" | "inherit-stdout" | "inherit-stderr",
        )
        | (
            "-W",
            "bulk-memory"
            | "component-model"
            | "component-model-async"
            | "exceptions"
            | "extended-const"
            | "function-references"
            | "gc"
            | "memory64"
            | "multi-memory"
            | "multi-value"
            | "reference-types"
            | "relaxed-simd"
            | "simd"
            | "tail-call"
            | "threads"
            | "wide-arithmetic",
        ) if is_on => ALWAYS_ON,
        _ => NONE,
    }
}

/// Puts `run` before a program or an option. Any other word is left to be taken for a command, mistyped or not.
pub fn imply_run(is_command: fn(&str) -> bool, words: &mut Vec<OsString>) {
    let Some(first) = words.get(1) else { return };
    let is_own = ["help", "-h", "--help", "-V", "--version"].iter().any(|own| first == own);
    let is_for_run = first.as_encoded_bytes().starts_with(b"-")
        || first.as_encoded_bytes().iter().any(|byte| b"./".contains(byte))
        || Path::new(first).is_file();
    if is_for_run && !is_own && !first.to_str().is_some_and(is_command) {
        words.insert(1, "run".into());
    }
}

/// If what clap refused is wasmtime's, replaces clap's guesses with what to do instead.
pub fn explain(mut error: Error, words: &[OsString]) -> Error {
    let text = |kind| error.get(kind).map(ToString::to_string);
    let refused = text(ContextKind::InvalidSubcommand).or(text(ContextKind::InvalidArg)).unwrap_or_default();
    let tip = |what: &str, advice| format!("`{}` is wasmtime's: {advice}", Escaped(what.as_bytes()));
    let tips = if let Some((group, _)) = GROUPS.iter().find(|(short, long)| [*short, *long].contains(&&*refused)) {
        let tip_for = |setting: &str| {
            let (key, value) = setting.split_once('=').unwrap_or((setting, "y"));
            tip(
                format!("{group} {key}").trim_end(),
                advice_in_group(group, key, !matches!(value, "n" | "no" | "false")),
            )
        };
        value_of(&refused, words).split(',').map(tip_for).collect()
    } else if let Some(profiler) =
        text(ContextKind::InvalidValue).filter(|it| refused.starts_with("--profile") && is_profiler(it))
    {
        vec![tip(&format!("--profile {profiler}"), "sandtree has no profiler, but --trace lists a program's calls")]
    } else {
        Vec::from_iter(advice(&refused).map(|advice| tip(&refused, advice)))
    };
    if !tips.is_empty() {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips.into_iter().map(StyledStr::from).collect()));
    }
    error
}

fn is_profiler(value: &str) -> bool {
    matches!(value.split(',').next(), Some("guest" | "jitdump" | "perfmap" | "pulley" | "vtune"))
}

/// What follows `option`, in its own word or in the next.
fn value_of(option: &str, words: &[OsString]) -> String {
    let mut words = words.iter().map(|word| word.to_string_lossy());
    let attached = words.find_map(|word| Some(word.strip_prefix(option)?.trim_start_matches('=').to_owned()));
    attached.filter(|value| !value.is_empty()).or_else(|| words.next().map(String::from)).unwrap_or_default()
}
