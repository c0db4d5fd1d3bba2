//! Random lines for the shell: a few seeds, or as many as fit in `SANDTREE_FUZZ_SECONDS`.

use std::time::Instant;

use fastrand::Rng;

use crate::shell::{answers, shell, synopses};
use crate::support::end_of_fuzzing;

const SEEDS: u64 = 12;
const LINES: usize = 1000;

const OPTIONS: &[&str] = &[
    "--profile posix",
    "--profile ibm-i",
    "--profile zos --max-open 9",
    "--profile ibm-i --ccsid 37 --max-bytes 64KiB --max-inodes 12",
    "--bare --read-only /a --mount /a::nfs",
];

/// Words for each parameter that `help` names, parted by spaces. Most are right, so that calls get deep.
fn words(label: &str) -> &str {
    match label {
        "PATH" | "OLD" | "NEW" | "TARGET" => {
            "a b a/b /a /tmp /tmp/a A a/ . .. / '' é 日 /QDLS/A /QSYS.LIB/A.B /dev/tty"
        }
        "FD" => "0 1 3 3 3 4 4 5 6 -1 4294967296",
        "LENGTH" | "START" | "NTH" => "0 1 2 9 216 70000 4294967296",
        "SIZE" | "OFFSET" | "SECONDS" => "0 1 9 -1 4096 2147483646 4294967295 9223372036 9223372036854775807",
        "N" => "1 1 2 0 37 273 1208 1208 1252 65535",
        "UID" | "GID" | "GROUP" => "0 0 0 100 -1 4294967295",
        "MODE" => "0 644 777 777 7777 8",
        "FLAGS" => {
            "O_RDONLY O_RDWR,O_CREAT O_WRONLY,O_APPEND,O_LARGEFILE O_CREAT,O_DIRECTORY O_RDWR,O_TRUNC,O_NONBLOCK ,"
        }
        "NAME" => "PC_NAME_MAX PC_PIPE_BUF (pc_acl) 0 9 ( 4294967295",
        "ENTRY" => "u:100:rwx g:0:--- u::r u:1",
        "KIND" => "nfs qdls qsys-lib qopt-udf root none",
        "CALL" => "'*' readv write close open readdir fault",
        "GLOB" => r"'*' '/<socket>' /a* /[!a- '\' /?",
        "ERRNO" => "EIO ECONNRESET EAGAIN EMAGIC",
        "TEXT" | "LABEL" | "COUNTRY" | "LANGUAGE" => r#"'' DE DEU é éx "\"" SYSLOW"#,
        choices => choices,
    }
}

fn pick<'t>(rng: &mut Rng, items: impl Iterator<Item = &'t str>) -> &'t str {
    rng.choice(items.collect::<Vec<_>>()).unwrap()
}

fn line(rng: &mut Rng, synopses: &[String]) -> Vec<u8> {
    let synopsis = pick(rng, synopses.iter().map(String::as_str));
    let mut line = Vec::new();
    for label in synopsis.split(' ') {
        let (least, most) = (usize::from(!label.starts_with('[')), if label.contains('…') { 3 } else { 1 });
        for _ in 0..rng.usize(least..=most) {
            line.extend(pick(rng, words(label.trim_matches(['[', ']', '…'])).split([' ', '|'])).bytes());
            line.push(b' ');
        }
    }
    while rng.u8(..5) == 0 {
        damage(rng, &mut line);
    }
    line.retain(|byte| !b"\r\n".contains(byte));
    line
}

fn damage(rng: &mut Rng, line: &mut Vec<u8>) {
    let start = rng.usize(..=line.len());
    let range = start..rng.usize(start..=line.len().min(start + 4));
    let new = match rng.u8(..4) {
        0 => Vec::new(),
        1 => vec![rng.u8(..)],
        2 => line[range.clone()].repeat(rng.usize(..2000)),
        _ => pick(rng, ["'", "\"", "\\", "#", " ", "\t", "\0", "\x1b[2J", "\u{2028}", "😀"].into_iter()).into(),
    };
    line.splice(range, new);
}

fn has_call(line: &[u8]) -> bool {
    line.iter().find(|byte| !b" \t".contains(byte)).is_some_and(|&byte| byte != b'#')
}

/// Returns how many calls succeeded.
fn try_seed(seed: u64, synopses: &[String]) -> usize {
    let rng = &mut Rng::with_seed(seed);
    let options: Vec<_> = pick(rng, OPTIONS.iter().copied()).split(' ').collect();
    // The first line settles the encoding.
    let lines: Vec<_> = [b"# UTF-8".to_vec()].into_iter().chain((0..LINES).map(|_| line(rng, synopses))).collect();
    let script = lines.join(&b'\n');

    let answers = answers(&options, &script);
    let numbers: Vec<usize> = (1..).zip(&lines).filter(|(_, line)| has_call(line)).map(|(number, _)| number).collect();
    assert_eq!(answers.len(), numbers.len(), "seed {seed}");
    for (answer, number) in answers.iter().zip(numbers) {
        // EDAMAGE is never injected here, so it would mean that the filesystem has trapped.
        let is_errno = answer["code"].is_u64() && answer["errno"] != "EDAMAGE";
        let is_usage = answer["usage"].is_string() && answer["line"] == number;
        assert!(answer["ok"] == true || is_errno || is_usage, "seed {seed}, line {number}: {answer}");
    }

    // The same bytes are garbage as UTF-16.
    let mark: &[u8] = if seed % 4 == 3 { b"\xFF\xFE" } else { b"" };
    let ran = shell(&[&options[..], &["--trace", "--diff"]].concat(), [mark, &script].concat());
    assert_eq!(ran.status, 2, "seed {seed}: {}", ran.stderr);
    let is_raw = |character: char| character.is_control() && character != '\n';
    assert!(!ran.stdout.contains(is_raw) && !ran.stderr.contains(is_raw), "seed {seed}");
    answers.iter().filter(|answer| answer["ok"] == true).count()
}

#[test]
fn any_line_gets_one_safe_answer() {
    let synopses: Vec<_> = synopses().into_iter().filter(|synopsis| synopsis != "exit").collect();
    let end = end_of_fuzzing();
    let seeds = (0..).take_while(|&seed| end.map_or(seed < SEEDS, |end| Instant::now() < end));
    let successes: Vec<_> = seeds.map(|seed| try_seed(seed, &synopses)).collect();

    let (lines, succeeded) = (successes.len() * LINES, successes.iter().sum::<usize>());
    println!("{lines} lines, of which {succeeded} succeeded");
    assert!(succeeded > lines / 10, "the lines are too wrong to reach the filesystem");
}
