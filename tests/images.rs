//! Archives as people make them, with the real `tar` and `zip`.

use std::io::{Read, Seek, SeekFrom};

use sandtree::calls::{FileType, OpenFlags};
use sandtree::{Errno, Image, Job};

use crate::support::Scratch;
use crate::trees::{data_runs, describe, job_over, names, patch};

const SECOND: i64 = 1_000_000_000;

/// What every format can hold. The long path needs ustar's prefix.
const TREE: &str = r#"
    long=$(printf 'n%.0s' {1..70}); mkdir -p t/empty t/$long t/dir
    echo hello > t/dir/a.txt; echo x > "t/café 日本.txt"; seq 20000 > t/$long/$long; : > t/none
    printf '#!' > t/run; chmod 750 t/run t/dir; ln -s dir/a.txt t/link
    find t -exec touch -hd @1700000001 {} +"#;

#[test]
fn every_format_gives_the_tree_that_it_was_made_from() {
    let scratch = Scratch::made_by(TREE);
    let expected = describe(&job_over(&[Image::directory(scratch.path("t")).unwrap()]));
    assert_eq!(expected.len(), 9);
    for make in [
        "tar --format=gnu -cf ../a .",
        "tar --format=oldgnu -cf ../a *",
        "tar --format=pax -cf ../a .",
        "tar --format=ustar -cf ../a *",
        "tar --label=VOLUME -cf ../a .",
        "tar --listed-incremental=../state -cf ../a .",
        "tar --format=pax --pax-option=comment=global -cf ../a .",
        "tar -P --transform='s,^,/,S' -cf ../a *",
        "tar -czf ../a .",
        "tar --zstd -cf ../a .",
        "tar -c . | split -b 20000 --filter=gzip > ../a; head -c 700 /dev/zero >> ../a",
        r"printf 'P*M\030\1\0\0\0x' > ../a; tar -c . | split -b 20000 --filter=zstd >> ../a",
        "tar -cJf ../a .",
        "tar -c . | xz --check=sha256 --x86 --lzma2 --block-size=30000 > ../a",
        "tar -c . | split -b 20000 --filter=xz > ../a; head -c 700 /dev/zero >> ../a",
        "tar -cjf ../a .",
        "tar -c . | split -b 20000 --filter=bzip2 > ../a; head -c 700 /dev/zero >> ../a",
        "zip -qry ../a.zip .; mv ../a.zip ../a",
        "zip -qry0 ../a.zip .; mv ../a.zip ../a",
        "zip -qry -fz ../a.zip .; mv ../a.zip ../a",
        // Some builds of zip cannot write a link to a pipe.
        "zip -qr - . -x link | cat > ../a.zip; zip -qgy ../a.zip link; mv ../a.zip ../a",
        "echo remark | zip -qryz ../a.zip .; mv ../a.zip ../a",
        "zip -qry ../b.zip .; (echo '#!/bin/sh'; cat ../b.zip) > ../a",
    ] {
        scratch.sh(&format!("cd t; {make}"));
        let job = scratch.job(&["a"]);
        assert_eq!(describe(&job), expected, "{make}");
        job.verify().unwrap();
        assert_eq!(describe(&job_over(&[Image::from_bytes("a", scratch.read("a")).unwrap()])), expected, "{make}");
    }
}

#[test]
fn a_pipe_serves_as_an_image() {
    let scratch = Scratch::made_by("echo piped > f");
    for make in ["tar -c f", "tar -cz f", "tar -c --zstd f", "tar -cJ f", "tar -cj f", "zip -q - f"] {
        assert_eq!(
            scratch.sh(&format!("set -o pipefail; {make} | run --image /dev/stdin::/in $TOOL cat /in/f")),
            "piped\n"
        );
    }
}

#[test]
fn long_names_and_large_numbers_are_kept() {
    let scratch = Scratch::made_by(
        r"name=$(printf 'x%.0s' {1..250}); mkdir $name; echo deep > $name/$name$'\n\xff'; ln -s $name/$name link
          for format in gnu pax; do
              tar --format=$format --owner=:4000000000 --group=:3000000 --mtime=@-86400 -cf $format.tar $name link
          done",
    );
    let path = format!("{0}/{0}", "x".repeat(250));
    for archive in ["gnu.tar", "pax.tar"] {
        let fs = scratch.job(&[archive]).fs();
        assert_eq!(fs.read([path.as_bytes(), b"\n\xFF"].concat()).unwrap(), b"deep\n");
        assert_eq!(fs.read_link("/link").unwrap(), path.as_bytes());
        let stat = fs.symlink_metadata("/link").unwrap();
        assert_eq!((stat.uid, stat.gid, stat.mtime), (4_000_000_000, 3_000_000, -86_400 * SECOND));
    }
}

#[test]
fn directories_without_entries_are_implied_and_leave_a_lower_ones_mode() {
    let scratch = Scratch::made_by(
        "mkdir -p a/b; echo > a/b/f; chmod 700 a; tar -cf low.tar a; tar -cf up.tar a/b/f; zip -qD up.zip a/b/f",
    );
    for upper in ["up.tar", "up.zip"] {
        assert_eq!(describe(&scratch.job(&[upper]))["/a"].mode, 0o755);
        assert_eq!(describe(&scratch.job(&["low.tar", upper]))["/a"].mode, 0o700);
    }
}

#[test]
fn the_later_of_two_entries_with_one_name_wins() {
    let scratch = Scratch::made_by(
        "echo old > f; ln f g; mkdir d e; echo > d/kept; echo > e/gone; tar -cf a.tar f g d e; zip -q0X a.zip f
         rm -r f d/kept e; echo new > f; echo > e; chmod 700 d; tar -rf a.tar f d e; cp f twin; zip -q0X a.zip twin",
    );
    let job = scratch.job(&["a.tar"]);
    let tree = describe(&job);
    assert_eq!(names(&job), "/d /d/kept /e /f /g");
    assert_eq!((&*tree["/f"].contents, &*tree["/g"].contents, tree["/g"].links), (r"new\n", r"old\n", 1));
    assert_eq!(tree["/d"].mode, 0o700);

    let mut zip = scratch.read("a.zip");
    patch(&mut zip, b"twin", b".//f");
    assert_eq!(job_over(&[Image::from_bytes("a.zip", zip).unwrap()]).fs().read("/f").unwrap(), b"new\n");
}

#[test]
fn hard_links_are_one_file() {
    let job = Scratch::made_by("mkdir d; echo old > a; ln a d/b; tar -cf x.tar ./a d ./a").job(&["x.tar"]);
    job.fs().write("/a", "new").unwrap();
    let tree = describe(&job);
    assert_eq!((&*tree["/d/b"].contents, &*tree["/d/b"].same_as, tree["/a"].links), ("new", "/a", 2));
}

#[test]
fn sparse_files_keep_their_holes_in_all_four_formats() {
    let scratch = Scratch::made_by(
        "for i in {1..60}; do printf $i | dd of=s bs=1M seek=$i status=none; done; truncate -s 1T s; truncate -s 9G void; echo end > after",
    );
    for format in
        ["--format=gnu", "-Hpax --sparse-version=0.0", "-Hpax --sparse-version=0.1", "-Hpax --sparse-version=1.0"]
    {
        scratch.sh(&format!("tar -S {format} -czf a s void after"));
        let job = scratch.job(&["a"]);
        assert_eq!(names(&job), "/after /s /void", "{format}");
        assert_eq!(["/s", "/void"].map(|path| job.fs().metadata(path).unwrap().size), [1 << 40, 9 << 30]);
        let starts: Vec<_> = data_runs(&job, "/s").iter().map(|run| run.0).collect();
        assert_eq!(starts, (1..=60).map(|number| number << 20).collect::<Vec<_>>(), "{format}");
        assert_eq!(data_runs(&job, "/void"), []);

        let (mut file, mut bytes) = (job.fs().open("/s").unwrap(), [9; 6]);
        file.seek(SeekFrom::Start((57 << 20) - 2)).unwrap();
        file.read_exact(&mut bytes).unwrap();
        assert_eq!((&bytes, job.fs().read("/after").unwrap()), (b"\0\x0057\0\0", b"end\n".into()));
    }
}

#[test]
fn a_zip_from_windows_has_backslashes_code_page_437_and_dos_times() {
    let scratch =
        Scratch::made_by(r"echo hi > 'dir\cafE.txt'; touch -d '2024-02-29 13:14:16' dir*; zip -qX a.zip dir*");
    let mut zip = scratch.read("a.zip");
    assert_eq!(names(&scratch.job(&["a.zip"])), r"/dir\\cafE.txt");
    patch(&mut zip, b"cafE", b"caf\x82");
    patch(&mut zip, b"PK\x01\x02\x1E\x03", b"PK\x01\x02\x14\x00");
    let file = &describe(&job_over(&[Image::from_bytes("a.zip", zip).unwrap()]))["/dir/café.txt"];
    assert_eq!((&*file.contents, file.mode, file.mtime), (r"hi\n", 0o644, 1_709_212_456 * SECOND));
}

#[test]
fn a_zip_from_macos_has_unmarked_utf8_and_finder_data() {
    let scratch = Scratch::made_by(
        "mkdir -p d __MACOSX/d; echo > d/cafEE; echo > __MACOSX/d/._cafEE; zip -qr - d __MACOSX | cat > a.zip",
    );
    let mut zip = scratch.read("a.zip");
    patch(&mut zip, b"cafEE", "café".as_bytes());
    assert_eq!(names(&job_over(&[Image::from_bytes("a.zip", zip).unwrap()])), "/d /d/café");
}

#[test]
fn a_zip64_directory_may_have_more_than_65535_entries() {
    let job =
        Scratch::made_by("mkdir t; cd t; seq 66000 | xargs touch; echo last > z; zip -qr ../a.zip .").job(&["a.zip"]);
    assert_eq!(job.fs().read("/z").unwrap(), b"last\n");
    assert_eq!(job.fs().read_dir("/").unwrap().len(), 66_001);
}

#[test]
fn a_large_packed_file_reads_right_at_any_offset() {
    let scratch = Scratch::made_by(
        "seq 5000000 > f; head -c 3M /dev/zero >> f; echo end >> f; zip -q1 a.zip f; zip -q0 b.zip f; tar -c f | zstd -1 > c",
    );
    let expected = scratch.read("f");
    for archive in ["a.zip", "b.zip", "c"] {
        let fs = scratch.job(&[archive]).fs();
        let (mut file, mut bytes) = (fs.open("/f").unwrap(), vec![0; 600_000]);
        for offset in (0..expected.len() - bytes.len()).rev().step_by(1_700_003).chain([(16 << 20) - 1000]) {
            file.seek(SeekFrom::Start(offset as u64)).unwrap();
            file.read_exact(&mut bytes).unwrap();
            assert!(bytes == expected[offset..][..bytes.len()], "{archive} at {offset}");
        }
        assert!(fs.read("/f").unwrap() == expected, "{archive}");
    }
}

#[test]
fn whiteouts_hide_only_what_lower_layers_have() {
    let scratch = Scratch::made_by(
        "mkdir -p low/{gone,opaque,anew,merged} up/{opaque,anew,merged}; touch low/{file,both,kept,{gone,opaque,anew,merged}/old}
         touch up/{.wh.file,.wh.gone,.wh.both,both,.wh.anew,.wh.nothing,opaque/.wh..wh..opq,{opaque,anew,merged}/new}
         tar -C low -czf low.tgz .; cd up; find . | sort > ../order
         tar --no-recursion -cf ../a.tar -T ../order; tac ../order | tar --no-recursion -cf ../b.tar -T -",
    );
    for upper in ["a.tar", "b.tar"] {
        let expected = "/anew /anew/new /both /kept /merged /merged/new /merged/old /opaque /opaque/new";
        assert_eq!(names(&scratch.job(&["low.tgz", upper])), expected);
    }
}

#[test]
fn images_and_directories_stack_in_command_line_order() {
    let scratch = Scratch::made_by("mkdir a b; echo archive > a/f; echo directory > b/f; tar -C a -cf a.tar f");
    assert_eq!(scratch.sh("run --image a.tar::/x --dir b::/x $TOOL cat /x/f"), "directory\n");
    assert_eq!(scratch.sh("run --dir b::/ --image a.tar $TOOL cat /f"), "archive\n");
    scratch.try_sh("run --image a.tar::/x --read-only /x $TOOL say ready rm /x/f").fails(1, &["errno 69"]);
}

#[test]
fn a_foreign_access_lists_mask_limits_its_entries_and_the_group() {
    let scratch = Scratch::made_by(
        r"echo > f; chmod 660 f
          tar -Hpax --owner=:1 --group=:50 -cf a.tar f \
              --pax-option=SCHILY.acl.access:=$'user::rw-\nuser:7:rw-\nuser:ann:rw-:8\ngroup::-w-\nmask::r--\nother::---\n'",
    );
    let job = scratch.job(&["a.tar"]);
    let may = |uid, gid| {
        job.set_user(uid, gid, &[]).unwrap();
        [OpenFlags::READ, OpenFlags::WRITE].map(|how| job.calls().open(b"/f", how, 0).is_ok())
    };
    assert_eq!([may(7, 7), may(8, 8), may(9, 50)], [[true, false], [true, false], [false, false]]);
}

#[test]
fn fifos_and_devices_are_the_jobs_own() {
    let job = Scratch::made_by("mkfifo p; tar -cf a.tar p -C /dev null").job(&["a.tar"]);
    assert_eq!(
        ["/p", "/null"].map(|path| job.fs().metadata(path).unwrap().file_type),
        [FileType::Fifo, FileType::CharacterDevice]
    );
}

#[test]
fn an_archive_without_entries_is_an_empty_image() {
    let scratch =
        Scratch::made_by("tar -cf a.tar -T /dev/null; gzip -k a.tar; touch f; zip -q a.zip f; zip -qd a.zip f");
    assert_eq!(names(&scratch.job(&["a.tar", "a.tar.gz", "a.zip"])), "");
}

#[test]
fn an_archive_that_is_written_to_gives_estale_and_one_that_is_replaced_lives_on() {
    let scratch = Scratch::made_by(
        "echo data > f; tar -cf a.tar f; cp a.tar b.tar; cp a.tar c.tar; zip -q0 d.zip f; touch -d @0 *",
    );
    let jobs = ["a.tar", "b.tar", "c.tar", "d.zip"].map(|archive| scratch.job(&[archive]));
    scratch.sh("rm a.tar; : > b.tar; printf X | dd of=c.tar bs=1 seek=512 conv=notrunc; echo >> d.zip");
    let read = |job: Job| job.fs().read_to_string("/f").map_err(|error| error.errno().unwrap());
    assert_eq!(jobs.map(read), [Ok("data\n".into()), Err(Errno::Estale), Err(Errno::Estale), Err(Errno::Estale)]);
}

#[test]
fn a_long_unpack_shows_progress_only_at_a_terminal() {
    let scratch = Scratch::made_by("echo > f; tar -cf a.tar f");
    let slow = "(head -c 1024 a.tar; sleep 3; tail -c +1025 a.tar) | $SANDTREE run --image /dev/stdin $TOOL";
    assert!(scratch.sh(&format!("script -qec '{slow}' /dev/null")).contains("unpacking /dev/stdin"));
    assert_eq!(scratch.sh(&format!("{slow} 2>&1")), "");
}
