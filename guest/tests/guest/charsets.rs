//! CCSIDs, and names whose letter case is ignored.

use std::io::Write;
use std::process::{Command, Stdio};

use sandtree_guest::catalog;
use sandtree_guest::types::Errno;

use crate::harness::{Shorthand, at, handle, job};

/// Leaves out what cannot be converted.
fn iconv(from: &str, to: &str, bytes: &[u8]) -> Vec<u8> {
    let mut command = Command::new("iconv");
    command.args(["-c", "-f", from, "-t", to]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("iconv is installed");
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    child.wait_with_output().unwrap().stdout
}

#[test]
fn every_ccsid_converts_as_iconv_does() {
    let pages = [37, 273, 277, 278, 280, 284, 285, 297, 500, 819, 871, 1047, 1252].into_iter().chain(1140..=1149);
    let mut supported = catalog().ccsids;
    let mut job = job();
    let all: Vec<u8> = (0..=u8::MAX).collect();
    for ccsid in pages {
        let name = if ccsid == 1252 { "CP1252".into() } else { format!("IBM{ccsid:03}") };
        job.set_ccsid(ccsid).unwrap();
        let text = String::from_utf8(iconv(&name, "UTF-8", &all)).unwrap();
        assert_eq!(job.decode(&all, None).unwrap().replace(char::REPLACEMENT_CHARACTER, ""), text, "{name}");
        assert_eq!(job.encode(text.as_bytes()), Ok(iconv("UTF-8", &name, text.as_bytes())), "{name}");
        for lacking in ('\0'..='\u{2200}').chain(['\u{FFFD}', '\u{10041}']).filter(|&it| !text.contains(it)) {
            assert_eq!(job.encode(lacking.to_string().as_bytes()), Err(Errno::Econvert), "{lacking:?} in {name}");
        }
        supported.retain(|&other| other != ccsid);
    }
    assert_eq!(supported, [1208]);
}

#[test]
fn a_character_that_the_ccsid_lacks_fails_readlink_and_is_replaced_in_readdir() {
    let mut job = job();
    job.chdir(at("/tmp")).unwrap();
    job.symlink("5€".as_bytes(), at("a")).unwrap();
    job.put("€", b"").unwrap();
    job.set_ccsid(37).unwrap();
    assert_eq!(job.readlink(at(b"\x81"), 9), Err(Errno::Econvert));
    let stream = handle(job.opendir(at(b"\x4B")).unwrap());
    job.set_ccsid(1140).unwrap();
    assert_eq!(job.readlink(at(b"\x81"), 9).unwrap().bytes, b"\xF5\x9F");
    let names: Vec<_> = std::iter::from_fn(|| job.readdir(stream).unwrap()).map(|entry| entry.name).collect();
    assert_eq!(names, [&b"\x4B"[..], b"\x4B\x4B", b"\x81", b"\x3F"]);
}

fn are_one_name(one: &[u8], other: &[u8]) -> bool {
    let mut job = job();
    job.mount(b"/", "root").unwrap();
    job.mkdir(at(one), None).unwrap();
    job.rmdir(at(other)).is_ok()
}

#[test]
fn ignored_case_is_unicode_simple_case_folding() {
    let alike = [("Straße", "STRAẞE"), ("ς", "Σ"), ("k", "\u{212A}"), ("ſ", "S"), ("µ", "Μ"), ("𐐀", "𐐨"), ("ǅ", "Ǆ")];
    for (one, other) in alike {
        assert!(are_one_name(one.as_bytes(), other.as_bytes()), "{one} and {other}");
    }
    // Full folding, Turkish folding and normalisation would join these.
    for (one, other) in [("ß", "ss"), ("ﬁ", "fi"), ("İ", "i"), ("ı", "I"), ("é", "e\u{301}"), ("[", "{")] {
        assert!(!are_one_name(one.as_bytes(), other.as_bytes()), "{one} and {other}");
    }
    assert!(are_one_name(b"a\xC9", b"A\xC9") && !are_one_name(b"\xC9", b"\xE9"));
}

#[test]
fn every_letter_of_the_older_alphabets_matches_its_lower_case() {
    for letter in ('A'..='\u{587}').chain('\u{1E00}'..='\u{1FFF}').filter(|letter| letter.is_uppercase()) {
        let [upper, lower] = [letter.to_string(), letter.to_lowercase().to_string()];
        assert_eq!(are_one_name(upper.as_bytes(), lower.as_bytes()), lower.chars().count() == 1, "{letter}");
    }
}

#[test]
fn a_name_keeps_its_spelling_until_it_is_renamed() {
    let mut job = job();
    job.mount(b"/tmp", "root").unwrap();
    job.put("/tmp/Name", b"").unwrap();
    for (renamed, expected) in [(None, "Name"), (Some("/tmp/NAME"), "NAME")] {
        job.put("/tmp/nAmE", b"text").unwrap();
        renamed.inspect(|new| job.rename(at("/tmp/name"), at(new)).unwrap());
        let stream = handle(job.opendir(at("/tmp")).unwrap());
        let names: Vec<_> = std::iter::from_fn(|| job.readdir(stream).unwrap()).map(|entry| entry.name).collect();
        assert_eq!(names[2..], [expected.as_bytes()]);
    }
}
