//! Archives that are refused, and how.

use sandtree::image::{ArchiveErrorKind as Kind, ArchiveOptions};
use sandtree::{Error, Image};

use crate::support::Scratch;
use crate::trees::{names, patch};

/// The kind of the refusal, and the entry that it names.
#[track_caller]
fn refusal(opened: sandtree::Result<Image>) -> (Kind, String) {
    match opened {
        Err(Error::Archive { kind, entry, .. }) => (kind, String::from_utf8(entry.unwrap_or_default()).unwrap()),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_refusal_names_the_file_the_entry_and_the_cause() {
    let scratch = Scratch::made_by("mkdir d; seq 9000 > file; ln file twin; ln -s /etc link; echo > d/x");
    let rename = |to: &str| format!("tar -P --transform='s,d/x,{to},' -cf bad link file d/x");
    for (make, kind, entry, cause) in [
        (rename("../x"), Kind::BadEntry, "../x", "climbs out"),
        (rename("/a/../../x"), Kind::BadEntry, "/a/../../x", "climbs out"),
        (rename("link/x"), Kind::BadEntry, "link/x", "beneath a symbolic link"),
        (rename("file/x"), Kind::BadEntry, "file/x", "not a directory"),
        (rename("."), Kind::BadEntry, ".", "no name"),
        (rename("d/.wh..."), Kind::BadEntry, "d/.wh...", "whiteout"),
        ("tar -c file | zstd --long=31 > bad".into(), Kind::Unsupported, "", "window is over 128 MiB"),
        ("tar -cf bad file twin; tar --delete -f bad file".into(), Kind::BadEntry, "twin", "hard link to \"file\""),
        ("tar -P --transform=s,file,../f,RS -cf bad file twin".into(), Kind::BadEntry, "twin", "climbs out"),
        ("tar --transform=s,file,d,RS -cf bad d file twin".into(), Kind::BadEntry, "twin", "is a directory"),
        ("(cd d; zip -q - ../file) > bad".into(), Kind::BadEntry, "../file", "climbs out"),
        ("zip -qP secret - file > bad".into(), Kind::Encrypted, "file", "encrypted"),
        ("zip -qZ bzip2 - file > bad".into(), Kind::Unsupported, "file", "method 12"),
        ("tar -c file | head -c 2000 > bad".into(), Kind::Corrupt, "file", "cut short"),
        ("tar -cz file | head -c 9000 > bad".into(), Kind::Corrupt, "file", "cut short"),
        ("tar -c d/x file | head -c 1024 > bad".into(), Kind::Corrupt, "d/x", "cut short, after this entry"),
        ("tar -c d/x file | sed s/file/File/ > bad".into(), Kind::Corrupt, "File", "no valid header at byte 1024"),
        ("(tar -c d/x; tar -c file) > bad".into(), Kind::Corrupt, "d/x", "more entries follow"),
        ("(tar -cz d/x | head -c -8; echo 1234567) > bad".into(), Kind::Corrupt, "d/x", "checksum"),
        ("zip -q0 - file | sed s/^8888/9999/ > bad".into(), Kind::Corrupt, "file", "checksum"),
        ("zip -q - file | head -c 2000 > bad".into(), Kind::Corrupt, "", "cut short"),
        (": > bad".into(), Kind::Corrupt, "", "empty"),
        ("echo hello > bad".into(), Kind::Unsupported, "", "not a tar"),
        ("gzip < file > bad".into(), Kind::Unsupported, "", "not a tar"),
        ("(head -c 32K /dev/zero; cat file) > bad".into(), Kind::Unsupported, "", "not a tar"),
        (r"printf '7z\xBC\xAF' > bad".into(), Kind::Unsupported, "", "7z is not supported"),
        ("printf BZh9 > bad".into(), Kind::Corrupt, "", "cut short"),
        (
            "tar -c d/x | xz --lzma2=dict=192MiB,mf=hc3 > bad".into(),
            Kind::Unsupported,
            "",
            "dictionary is over 128 MiB",
        ),
        ("(tar -cJ d/x | head -c -4; echo 123) > bad".into(), Kind::Corrupt, "", "corrupt"),
        ("(tar -cj d/x | head -c -4; echo 123) > bad".into(), Kind::Corrupt, "", "corrupt"),
    ] {
        scratch.sh(&make);
        assert_eq!(refusal(Image::open(scratch.path("bad"))), (kind, entry.into()), "{make}");
        scratch.try_sh("run --image bad $TOOL").fails(125, &["cannot read bad: ", entry, cause]);
    }
    scratch.try_sh("run --image missing $TOOL").fails(125, &["missing", "No such file"]);
    scratch.try_sh("run --image d $TOOL").fails(125, &["see --dir"]);
}

#[test]
fn dots_that_stay_inside_are_resolved() {
    let scratch = Scratch::made_by("echo > x; tar -P --transform=s,x,a/../b/./..x, -cf a.tar x");
    assert_eq!(names(&scratch.job(&["a.tar"])), "/b /b/..x");
}

#[test]
fn backslashes_cannot_climb_out_of_a_zip_from_windows() {
    let mut zip = Scratch::made_by(r"echo > '..\x'; zip -q -nw a.zip '..\x'").read("a.zip");
    patch(&mut zip, b"PK\x01\x02\x1E\x03", b"PK\x01\x02\x14\x00");
    assert_eq!(refusal(Image::from_bytes("a.zip", zip)), (Kind::BadEntry, "../x".into()));
}

#[test]
fn zip_entries_cannot_share_their_data() {
    let mut zip = Scratch::made_by("seq 999 > f; zip -q a.zip f").read("a.zip");
    let end = zip.len() - 22;
    let record = zip[zip.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap()..end].to_vec();
    (zip[end + 10], zip[end + 12]) = (2, 2 * record.len() as u8);
    zip.splice(end..end, record);
    assert!(Image::from_bytes("a.zip", zip).unwrap_err().to_string().ends_with("the entry overlaps another"));
}

#[test]
fn an_archive_that_is_cut_anywhere_is_refused() {
    let scratch = Scratch::made_by(
        "seq 200 > a; seq 9 > b; tar -b1 -Hpax -c a b | head -c -512 > t; tar -czf g a b; tar --zstd -cf s a b; zip -q - a b > z
         tar -cJf x a b; tar -cjf j a b",
    );
    for name in ["t", "g", "s", "z", "x", "j"] {
        let whole = scratch.read(name);
        Image::from_bytes(name, &*whole).unwrap();
        for length in 0..whole.len() {
            assert!(Image::from_bytes(name, &whole[..length]).is_err(), "{name} cut to {length}");
        }
    }
}

#[test]
fn a_corrupt_entry_of_a_large_zip_gives_an_errno_and_no_bytes() {
    let scratch = Scratch::made_by(
        "head -c 9M /dev/zero > big; echo intact > good; echo precious > file; zip -q a.zip big good file",
    );
    let mut zip = scratch.read("a.zip");
    patch(&mut zip, b"precious", b"poisoned");
    scratch.write("a.zip", zip);
    let ran = scratch.try_sh("run --image a.zip $TOOL cat /good cat /file");
    assert_eq!(ran.stdout, "intact\n");
    ran.fails(1, &["cannot read a.zip: entry file: ", "checksum"]);
    assert_eq!(scratch.job(&["a.zip"]).fs().read("/file").unwrap_err().errno(), Some(sandtree::Errno::Eio));
}

#[test]
fn an_archive_past_a_limit_is_refused() {
    let scratch = Scratch::made_by(
        "mkdir -p a/b/c; head -c 1M /dev/zero > a/b/c/f; for f in tgz txz tbz2; do tar -caf a.$f a/b/c/f; done; zip -q a.zip a/b/c/f",
    );
    for name in ["a.tgz", "a.txz", "a.tbz2", "a.zip"] {
        let open =
            |bytes, entries| ArchiveOptions::new().max_bytes(bytes).max_entries(entries).open(scratch.path(name));
        open(2 << 20, 13).unwrap();
        assert_eq!(refusal(open((1 << 20) - 1, 13)), (Kind::TooLarge, "a/b/c/f".into()));
        assert_eq!(refusal(open(2 << 20, 12)), (Kind::TooManyEntries, "a/b/c/f".into()));
    }
    scratch
        .try_sh("run --image a.zip --max-image-bytes 1KiB $TOOL")
        .fails(125, &["limit of 1024 bytes", "--max-image-bytes"]);
    scratch.try_sh("run --image a.tgz --max-image-entries 1 $TOOL").fails(125, &["a.tgz", "--max-image-entries"]);
}

#[test]
fn a_bomb_is_refused_by_its_header_before_it_is_unpacked() {
    // The stream ends long before the default limit, so only the header can have shown its size.
    let scratch = Scratch::made_by("truncate -s 100G bomb; tar -c bomb | head -c 1M | zstd > a");
    assert_eq!(refusal(Image::open(scratch.path("a"))), (Kind::TooLarge, "bomb".into()));
    assert_eq!(refusal(Image::open("/dev/zero")).0, Kind::Corrupt);
}

#[test]
fn a_path_may_be_as_deep_as_a_save_can_hold_and_no_deeper() {
    let scratch = Scratch::made_by("echo deep > f");
    let open = |format: &str, levels: usize| {
        scratch.sh(&format!("tar -H{format} --transform=s,^,{}, -cf a.tar f", "d/".repeat(levels)));
        Image::open(scratch.path("a.tar"))
    };
    for format in ["gnu", "pax"] {
        let job = crate::trees::job_over(&[open(format, 8190).unwrap()]);
        assert_eq!(job.fs().read("d/".repeat(8190) + "f").unwrap(), b"deep\n");
        scratch.sh(&format!("tar -H{format} --transform=s,^,{}.wh., -cf b.tar f", "d/".repeat(8192)));
        Image::open(scratch.path("b.tar")).unwrap();
        assert_eq!([8200, 50_000].map(|levels| refusal(open(format, levels)).0), [Kind::TooDeep; 2]);
    }
}
