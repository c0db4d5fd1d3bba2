//! The shell's calls. Parsing, help and completion all read this table.

use super::answer::{Failure, Outcome};
use super::layout::brief;
use super::parameters::*;
use super::session::Session;
use super::syntax::{AnyNumber, Command, Offers, OneOrMore, Optional, Parameter};

pub struct Section {
    pub title: &'static str,
    pub commands: &'static [Command],
}

/// A row gives its parameters' values to the method of `Session` that has its name, or that follows `as`.
macro_rules! table {
    ($($title:literal { $($name:ident($($parameter:expr),*) $(as $method:ident)?: $about:literal,)* })*) => {
        &[$(Section {
            title: $title,
            commands: &[$(Command {
                name: stringify!($name),
                about: $about,
                shapes: &[$($parameter.shape()),*],
                run: |session, _words| table!(@method $($method)? $name)(session, $($parameter.take(_words)?),*),
            }),*],
        }),*]
    };
    (@method $method:ident $($name:ident)?) => { Session::$method };
}

const TOPIC: Parameter<String> =
    TEXT.called("CALL").offering(Offers::OneOf(|| commands().map(|command| command.name).collect()));

pub static SECTIONS: &[Section] = table! {
    "Links and directories" {
        readlink(PATH, SIZE): "Read a link's target; SIZE 0 asks for its length",
        opendir(PATH): "Open a directory stream",
        readdir(FD): "Read a stream's next entry",
        rewinddir(FD): "Start a stream again",
        closedir(FD): "Close a stream",
        ls(PATH): "List a whole directory",
    }
    "Status and limits" {
        lstat(PATH): "Describe a file, or a link itself",
        stat(PATH): "Describe a file, following a link",
        fstat(FD): "Describe an open file",
        bpx1lst(PATH, LENGTH): "Give LENGTH bytes of z/OS's BPXYSTAT area",
        pathconf(PATH, LIMIT): "Give a limit, by name or number",
        fpathconf(FD, LIMIT): "Give a limit of an open file",
    }
    "Descriptors" {
        open(PATH, FLAGS, Optional(MODE)): "Open a file, as with O_RDWR,O_CREAT",
        readv(FD, OneOrMore(LENGTH)): "Read into buffers of these lengths",
        write(FD, TEXT): "Write at the offset",
        lseek(FD, OFFSET, Optional(WHENCE)): "Move the offset",
        dup(FD): "Make another descriptor with the same offset",
        close(FD): "Close a descriptor",
        pipe(): "Make a pipe; its reading end comes first",
        socket(SOCKET_TYPE): "Make a socket that is not connected",
        socketpair(SOCKET_TYPE): "Make two connected sockets",
        shutdown(FD, DIRECTIONS): "End one or both of a socket's directions",
    }
    "The tree" {
        put(PATH, TEXT): "Make or replace a file",
        cat(PATH): "Read a whole file",
        mkdir(PATH, Optional(MODE)): "Make a directory",
        mkfifo(PATH, Optional(MODE)): "Make a FIFO",
        symlink(PATH.called("TARGET"), PATH): "Make a symbolic link",
        link(PATH.called("OLD"), PATH.called("NEW")): "Give a file another name",
        rename(PATH.called("OLD"), PATH.called("NEW")): "Move a name",
        unlink(PATH): "Remove a name",
        rmdir(PATH): "Remove an empty directory",
        chdir(PATH): "Set the working directory",
        chmod(PATH, MODE): "Set a file's mode, in octal",
        chown(PATH, OWNER.called("UID"), OWNER.called("GID")): "Set a file's owner and group; -1 keeps one",
        truncate(PATH, OFFSET.called("SIZE")): "Set a file's size",
        setfacl(PATH, ACL_ENTRY): "Add an entry such as u:100:rw- to an access list",
        chlabel(PATH, TEXT.called("LABEL")): "Set a file's security label",
    }
    "The job" {
        threads(NUMBER): "Give the job N threads",
        user(NUMBER.called("UID"), NUMBER.called("GID"), AnyNumber(NUMBER.called("GROUP"))): "Make calls as this user",
        ccsid(CCSID): "Set the character set of paths",
        locale(TEXT.called("COUNTRY"), TEXT.called("LANGUAGE")): "Set what new entries keep, as with DE DEU",
        clock(SECONDS): "Fix the clock, in seconds since 1970",
        mount(PATH, KIND): "Mount a filesystem of that kind",
        fault(FAULTY_CALL, PATH.called("GLOB"), ERRNO, Optional(NUMBER.called("NTH"))):
            "Fail a call on matching paths, always or the NTH time",
        fault(CLEAR) as clear_faults: "Remove every fault",
        lock(PATH, POSITION.called("START"), POSITION.called("LENGTH")): "Have another job lock those bytes",
        unlock(PATH): "Have the other job drop its locks on a file",
    }
    "The shell" {
        help(Optional(TOPIC)): "List the calls, or describe one",
        exit(): "Leave, as Ctrl-D does",
    }
};

pub fn commands() -> impl Iterator<Item = &'static Command> {
    SECTIONS.iter().flat_map(|section| section.commands)
}

/// The forms of a call, of which there is at least one.
pub fn named(name: &str) -> Result<Vec<&'static Command>, Failure> {
    let rows: Vec<_> = commands().filter(|command| command.name.eq_ignore_ascii_case(name)).collect();
    if rows.is_empty() {
        return Err(Failure::Usage(format!("there is no call named `{}`; `help` lists them", brief(name))));
    }
    Ok(rows)
}

/// Makes the call that a line's words ask for.
pub fn perform(session: &mut Session, words: &[String]) -> Outcome {
    let name = words.first().map_or("", String::as_str);
    let (rows, arguments) = (named(name)?, words.get(1..).unwrap_or_default());
    match rows.iter().find(|row| row.takes(arguments.len())) {
        Some(row) => (row.run)(session, &mut arguments.iter()),
        None => Err(Failure::Usage(rows[0].complaint(arguments.len()))),
    }
}
