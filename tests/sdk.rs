//! The C SDK, built with the commands that its page gives; and calls that wait for another thread.
//!
//! The programs `tests/programs/wasi/sdk_*.c` check the calls one by one.

use std::process::Command;
use std::{env, fs};

use crate::support::{Ran, Scratch, finish, program, sandtree, source};

/// A user's directory, with the SDK and one source file.
struct Project(Scratch);

impl Project {
    /// Runs the page's command that compiles `file`, with wasi-sdk's compiler if that is the one here.
    fn compile(file: &str, text: &str, flags: &str) -> (Self, Ran) {
        let page = fs::read_to_string(source("docs/sdk.md")).unwrap();
        let is_command = |line: &&str| line.starts_with("clang") && line.split(' ').any(|word| word == file);
        let mut command = format!("{} {flags}", page.lines().find(is_command).unwrap());
        if env::var_os("WASI_SDK_PATH").is_some() {
            command = command.replace("clang-19 --target=wasm32-wasi", "$WASI_SDK_PATH/bin/clang");
        }
        let scratch = Scratch::with(&[(file, text)]);
        std::os::unix::fs::symlink(source("sdk"), scratch.path("sdk")).unwrap();
        let ran = finish(Command::new("sh").args(["-c", &command]).current_dir(scratch.path("")), "");
        (Self(scratch), ran)
    }

    /// Compiles without a warning.
    fn build(file: &str, text: &str) -> Self {
        let (project, ran) = Self::compile(file, text, "");
        assert_eq!((ran.status, ran.stderr.as_str()), (0, ""));
        project
    }

    fn example(name: &str) -> Self {
        Self::build("program.c", &fs::read_to_string(source(&format!("sdk/examples/{name}.c"))).unwrap())
    }

    fn run(&self, options: &[&str]) -> Ran {
        sandtree(&[&["run", "--timeout", "60s"], options, &[&self.0.path("program.wasm")]].concat())
    }
}

#[test]
fn the_readlink_example_prints_what_ibms_does_and_leaves_nothing() {
    let ran = Project::example("readlink").run(&["--profile", "ibm-i", "--diff"]);
    assert!(!ran.stderr.contains("readlink"), "{ran:#?}");
    assert_eq!(ran.success(), "readlink() returned 'readlink.file' for 'readlink.symlink'\n");
}

#[test]
fn the_readdir_example_prints_what_ibms_does_or_names_its_error() {
    let example = Project::example("readdir");
    let listing = example.run(&["--profile", "ibm-i", "--bare"]).success();
    assert_eq!(listing, "contents of root:\n .\n ..\n QSYS.LIB\n QDLS\n QOpenSys\n QOPT\n home\n");
    example.run(&["--fault", "readdir:/:EDAMAGE"]).fails(1, &["readdir_r: Object is damaged\n"]);
}

#[test]
fn with_the_ascii_switch_the_examples_print_the_same_in_an_ebcdic_job() {
    for name in ["readlink", "readdir"] {
        let text = fs::read_to_string(source(&format!("sdk/examples/{name}.c"))).unwrap();
        let (plain, converting) = (Project::example(name), Project::compile("program.c", &text, "-DSANDTREE_ASCII").0);
        let expected = plain.run(&["--profile", "ibm-i"]).success();
        assert_ne!(plain.run(&["--profile", "ibm-i", "--ccsid", "37"]).stdout, expected);
        for ccsid in ["37", "1208"] {
            assert_eq!(converting.run(&["--profile", "ibm-i", "--ccsid", ccsid]).success(), expected);
        }
    }
}

#[test]
fn the_ascii_switch_converts_every_path_and_name_within_what_the_ccsid_has() {
    let text = r#"
        #include <bpxystat.h>
        #include "check.h"
        int main(void) {
            static char buffer[5000], name[511];
            struct dirent **list;
            BPXYSTAT area;
            int length = 7, size = sizeof area, value, code, reason;
            CHECK(mkdir("/tmp/é", 0755) == 0 && chdir("/tmp/é") == 0 && symlink("café", "l") == 0);
            BPX1LST(&length, "/tmp/é", &size, &area, &value, &code, &reason);
            CHECK(value == 0 && pathconf("../é", _PC_NAME_MAX) == 255 && readlink("l", NULL, 0) == 5);
            CHECK(readlink("l", buffer, 3) == 3 && !strcmp(buffer, "caf"));
            CHECK(readlink("l", buffer, 9) == 5 && !strcmp(buffer, "café") && symlink("€", "€") == 0);
            FAILS(readlink("€", buffer, 9), ECONVERT);
            FAILS(open("", O_RDONLY), ENOENT);
            FAILS(open(memset(buffer, 'x', 4999), O_RDONLY), ENAMETOOLONG);
            while (strlen(name) < 510) strcat(name, "é");
            put(name, "");
            CHECK(scandir(".", &list, NULL, NULL) == 5 && !strcmp(list[3]->d_name, "\x1A"));
            CHECK(!strcmp(list[4]->d_name, strcat(strncpy(memset(buffer, 0, 300), name, 254), "\x1A")));
            CHECK(list[4]->d_namelen == 255 && list[4]->d_reclen == 312 && list[4]->d_nlsinfo.ccsid == 1208);
        }"#;
    let flags = format!("-DSANDTREE_ASCII -I {}", source("tests/programs"));
    Project::compile("program.c", text, &flags).0.run(&["--ccsid", "37"]).success();
}

#[test]
fn the_enotsafe_example_meets_it_only_while_its_second_thread_lives() {
    let expected = r#"one thread      "Hello, " "IBM i"
two threads     ENOTSAFE (3524): Not allowed in a job with several threads
after the join  "Hello, " "IBM i"
"#;
    assert_eq!(Project::example("enotsafe").run(&["--profile", "ibm-i"]).success(), expected);
}

/// The page's first block in this language that has these words.
fn quoted(language: &str, words: &str) -> String {
    let page = fs::read_to_string(source("docs/sdk.md")).unwrap();
    let mut blocks = page.split("```").filter_map(|block| block.strip_prefix(&format!("{language}\n")));
    blocks.find(|block| block.contains(words)).unwrap().into()
}

#[test]
fn the_pages_c_fragments_work() {
    let (encode, lstat) = (quoted("c", "sandtree_encode"), quoted("c", "BPX1LST"));
    let (include, lstat) = lstat.split_once('\n').unwrap();
    let text = format!(
        "{include}\n#include <sandtree.h>\n#include <stdio.h>\nint main(void) {{ {encode} printf(\"%hhx \", *path); {lstat} }}"
    );
    let project = Project::build("program.c", &text);
    assert_eq!(project.run(&[]).success(), "2f 1 4096\n");
    assert_eq!(project.run(&["--bare"]).success(), "2f not there\n");
    assert!(project.run(&["--ccsid", "37"]).success().starts_with("61 "));
}

#[test]
fn the_pages_rust_program_works() {
    let (quoted, built) = (quoted("rust", "fn main"), source("tests/programs/components/src/bin/manual.rs"));
    assert!(fs::read_to_string(built).unwrap().ends_with(&quoted[quoted.find("fn main").unwrap()..]));
    assert_eq!(sandtree(&["run", "--profile", "ibm-i", &program("components/manual")]).success(), ".\n..\n");
}

#[test]
fn an_old_style_program_builds_without_stdio_h() {
    let text = r#"
        #include <unistd.h>
        main() {
            if (readlink("/QOPT", NULL, 0) < 0) perror("no link");
            printf("%d\n", readlink("/home", NULL, 0));
        }"#;
    let ran = Project::build("program.c", text).run(&["--profile", "ibm-i", "--threads", "2"]);
    assert!(ran.stderr.contains("no link: Not allowed in a job with several threads\n"), "{ran:#?}");
    assert_eq!(ran.success(), "-1\n-1\n");
}

#[test]
fn the_sdk_builds_as_c89() {
    let text = "#include <unistd.h>\nint main(void) { return (int)pathconf(\"/QDLS\", _PC_NAME_MAX); }";
    let (project, ran) = Project::compile("program.c", text, "-std=c89");
    ran.success();
    assert_eq!(project.run(&["--profile", "ibm-i"]).status, 12);
}

#[test]
fn a_cpp_program_makes_the_same_calls() {
    let text = r#"
        #include <bpxystat.h>
        #include <dirent.h>
        #include <errno.h>
        #include <fcntl.h>
        #include <sandtree.h>
        #include <string.h>
        #include <sys/socket.h>
        #include <sys/stat.h>
        #include <sys/uio.h>
        #include <unistd.h>
        struct Stream {
            DIR *dirp;
            ~Stream() { ::closedir(dirp); }
        };
        int main() {
            struct stat status;
            Stream stream{::opendir("/tmp")};
            ::lstat("/tmp", &status);
            ::printf("%u %o %s", ::readdir(stream.dirp)->d_namelen, status.st_mode, ::strerror(EDAMAGE));
        }"#;
    assert_eq!(Project::build("program.cpp", text).run(&[]).success(), "1 41777 Object is damaged");
}

#[test]
fn a_function_that_needs_libcs_own_streams_does_not_compile() {
    let text = "#include <dirent.h>\nint main(void) { return telldir(opendir(\"/\")); }";
    Project::compile("program.c", text, "").1.fails(1, &["'telldir' is unavailable", "use rewinddir"]);
}

#[test]
fn every_errno_has_its_name_and_one_message_under_all_its_numbers() {
    let table = fs::read_to_string(source("guest/tests/guest/errno.tsv")).unwrap();
    let (mut checks, mut faults) = (String::new(), Vec::new());
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (name, ibm_i) = (row[0], if row[1] == "-" { row[0] } else { row[1] });
        let zos = if row[2] == "-" { ibm_i } else { row[2] };
        checks += &format!("check(\"/{name}\", {name}, {ibm_i}, {zos});\n");
        faults.push(format!("--fault=*:/{name}:{name}"));
    }
    let text = r#"
        #include <bpxystat.h>
        #include <errno.h>
        #include <string.h>
        #include <unistd.h>
        static void check(const char *path, int error, int ibm_i, int zos) {
            BPXYSTAT area;
            int length = strlen(path), size = sizeof area, value, code, reason;
            BPX1LST(&length, path, &size, &area, &value, &code, &reason);
            const char *message = strerror(error);
            int agree = readlink(path, NULL, 0) == -1 && errno == error && code == zos
                && !strcmp(strerror(ibm_i), message) && (error == ERANGE || !strcmp(strerror(zos), message))
                && strcmp(strerror(0), message) && strcmp(strerror(-1), message);
            puts(agree ? "ok" : path);
        }
        int main(void) { CHECKS }"#;
    let options: Vec<_> = faults.iter().map(String::as_str).collect();
    let output = Project::build("program.c", &text.replace("CHECKS", &checks)).run(&options).success();
    assert_eq!(output, "ok\n".repeat(68));
}

/// On each channel, `call` returns only once another thread has done `act`, and then gives `expected`.
fn waits(channels: &[&str], call: &str, act: &str, expected: &str) {
    for channel in channels {
        let ran = sandtree(&["run", "--timeout", "60s", &program("fixtures/sdk_waiting"), channel, call, act]);
        assert_eq!((ran.status, ran.stdout.as_str()), (0, expected), "{channel} {call} {act}: {}", ran.stderr);
    }
}

const CHANNELS: &[&str] = &["pipe", "fifo", "stream", "dgram"];
const BYTE_CHANNELS: &[&str] = &["pipe", "fifo", "stream"];
const SOCKETS: &[&str] = &["stream", "dgram"];

#[test]
fn a_read_waits_until_another_thread_writes() {
    waits(CHANNELS, "readv", "write", "[hello]");
    waits(SOCKETS, "peek", "write", "[he][hello]");
}

#[test]
fn a_read_waits_until_another_thread_closes_or_shuts_down() {
    waits(BYTE_CHANNELS, "readv", "close", "[]");
    waits(&["stream"], "readv", "shut-writing", "[]");
    waits(SOCKETS, "readv", "shut-reading", "[]");
}

#[test]
fn wait_all_waits_for_a_full_buffer_or_the_end() {
    waits(&["stream"], "wait-all", "write-twice", "[oh, hello]");
    waits(&["stream"], "wait-all", "close", "[]");
}

#[test]
fn a_write_waits_until_another_thread_reads_or_closes() {
    waits(CHANNELS, "write", "drain", "4096");
    waits(SOCKETS, "send", "drain", "4096");
    waits(&["pipe", "fifo"], "write", "close", "Broken pipe");
}

#[test]
fn poll_waits_until_another_thread_writes_reads_or_closes() {
    waits(CHANNELS, "poll-in", "write", "ready");
    waits(CHANNELS, "poll-out", "drain", "ready");
    waits(BYTE_CHANNELS, "poll-in", "close", "hung up");
}

#[test]
fn opening_a_fifo_waits_for_its_other_end() {
    waits(&["fifo"], "open", "open", "opened");
}
