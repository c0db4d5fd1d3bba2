//! The component as any other host would run it: through wasmtime's component API, with none of our bindings.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use sandtree::wasmtime::component::{Component, Instance, InstancePre, Linker, Type, Val};
use sandtree::wasmtime::{Engine, Result, Store, StoreContextMut};
use sandtree::{Errno, Job};
use serde_json::{Value, from_value, json};

use crate::cases::{run_case, run_file};
use crate::support::{Scratch, source};

/// A call's result, or its errno.
type Answer = Result<Value, Value>;

/// The store's data is the memory that is lent.
struct Guest(Store<Vec<u8>>, Instance);

/// Every other import traps.
fn link() -> Result<InstancePre<Vec<u8>>> {
    type Lent<'a> = StoreContextMut<'a, Vec<u8>>;
    let component = Component::from_file(&Engine::default(), source("host/assets/filesystem.wasm"))?;
    let mut linker = Linker::new(component.engine());
    linker.define_unknown_imports_as_traps(&component)?;
    linker.allow_shadowing(true);
    let mut platform = linker.instance("sandtree:fs/platform@0.1.0")?;
    platform.func_wrap("now", |_, ()| Ok((1_i64 << 60,)))?;
    platform.func_wrap("entropy", |_, ()| Ok((vec![7_u8; 32],)))?;
    platform.func_wrap("prepare", |_, _: (Vec<u8>, u32)| Ok(()))?;
    let mut process = linker.instance("sandtree:fs/process@0.1.0")?;
    process.func_new("describe-stream", |_, _, _, results| {
        results.fill(Val::Option(None));
        Ok(())
    })?;
    let mut memory = linker.instance("sandtree:fs/memory@0.1.0")?;
    memory.func_wrap("load-into", |_, _: (u32, u32, u32)| Ok((false,)))?;
    memory.func_wrap("load", |lent: Lent, (at, length): (u32, u32)| {
        Ok((lent.data().get(at as usize..(at + length) as usize).map(<[u8]>::to_vec),))
    })?;
    memory.func_wrap("store", |mut lent: Lent, (at, bytes): (u32, Vec<u8>)| {
        lent.data_mut()[at as usize..][..bytes.len()].copy_from_slice(&bytes);
        Ok((true,))
    })?;
    linker.instantiate_pre(&component)
}

/// Takes a value of a type off the front of `args`. A record's fields, and a case and its payload, follow each other.
fn lower(of: &Type, args: &mut VecDeque<Value>) -> Val {
    let first = args.front().cloned().unwrap_or_default();
    match of {
        Type::Record(of) => return Val::Record(of.fields().map(|f| (f.name.into(), lower(&f.ty, args))).collect()),
        Type::Option(of) if !first.is_null() && first != "-1" => {
            return Val::Option(Some(lower(&of.ty(), args).into()));
        }
        Type::List(of) if of.ty() != Type::U8 => {
            return Val::List((0..args.len()).map(|_| lower(&of.ty(), args)).collect());
        }
        _ => args.pop_front(),
    };
    let word = first.as_str().map_or(first.to_string(), String::from);
    let number = || word.parse::<i128>().unwrap_or_else(|_| panic!("{word} is no number"));
    let mut payload = |of: Option<Type>| of.map(|of| lower(&of, args).into());
    match of {
        Type::Bool => Val::Bool(first == true),
        Type::U8 => Val::U8(number() as _),
        Type::U16 => Val::U16(number() as _),
        Type::U32 => Val::U32(number() as _),
        Type::U64 => Val::U64(number() as _),
        Type::S64 => Val::S64(number() as _),
        Type::String => Val::String(word),
        Type::Enum(_) => Val::Enum(word),
        Type::Flags(_) => Val::Flags(word.split(',').map(String::from).collect()),
        Type::List(_) => Val::List(from_value(first).unwrap_or(word.into_bytes()).into_iter().map(Val::U8).collect()),
        Type::Option(_) => Val::Option(None),
        Type::Result(of) => Val::Result(if word == "ok" { Ok(payload(of.ok())) } else { Err(payload(of.err())) }),
        Type::Variant(of) => Val::Variant(word.clone(), payload(of.cases().find(|case| case.name == word).unwrap().ty)),
        _ => panic!("no call takes {of:?}"),
    }
}

fn lift(value: &Val) -> Value {
    let inner = |value: &Option<Box<Val>>| value.as_deref().map_or(Value::Null, lift);
    match value {
        Val::Bool(value) => json!(value),
        Val::U8(value) => json!(value),
        Val::U16(value) => json!(value),
        Val::U32(value) => json!(value),
        Val::U64(value) => json!(value),
        Val::S64(value) => json!(value),
        Val::String(word) | Val::Enum(word) => json!(word),
        Val::List(items) | Val::Tuple(items) => items.iter().map(lift).collect(),
        Val::Record(fields) => fields.iter().map(|(name, field)| (name.replace('-', "_"), lift(field))).collect(),
        Val::Variant(case, payload) => json!({ case: inner(payload) }),
        Val::Option(payload) | Val::Result(Ok(payload) | Err(payload)) => inner(payload),
        _ => panic!("no call gives {value:?}"),
    }
}

/// The WIT's words for one of the shell's constants, or for several with commas between them.
fn constant(word: &str) -> String {
    const RENAMED: &str = "o_rdonly=read o_wronly=write o_rdwr=read,write o_creat=create o_largefile=large-file ,o_=, \
        seek_set=start seek_cur=current seek_= pc_posix_= pc_= _=- (= )= dgram=datagram both=read,write";
    let renamed = RENAMED.split(' ').filter_map(|pair| pair.split_once('='));
    renamed.fold(word.to_lowercase(), |word, (old, new)| word.replace(old, new))
}

fn bytes(list: &Value) -> Vec<u8> {
    from_value(list.clone()).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Guest {
    /// Makes a job with the shell's options.
    fn start(options: &[&str]) -> Self {
        static LINKED: LazyLock<InstancePre<Vec<u8>>> = LazyLock::new(|| link().unwrap());
        let mut store = Store::new(LINKED.engine(), Vec::new());
        let instance = LINKED.instantiate(&mut store).unwrap();
        let mut guest = Self(store, instance);
        let given = |name| options.windows(2).filter(move |pair| pair[0] == name).map(|pair| pair[1]);
        let (profile, clock) =
            (given("--profile").next(), given("--clock").next().map(|time| format!("{time}000000000")));
        guest
            .call("control.start", json!([profile.unwrap_or("posix"), options.contains(&"--bare"), clock, 1]))
            .unwrap();
        guest.call("control.set-cached-readdir", json!([options.contains(&"--cached-readdir")])).unwrap();
        let mut limits = guest.call("control.get-limits", json!([])).unwrap();
        given("--max-open").for_each(|count| limits["open"] = json!(count));
        given("--max-bytes").for_each(|size| limits["bytes"] = json!(parse_size::parse_size(size).unwrap()));
        guest.call("control.set-limits", limits.as_object().unwrap().values().cloned().collect()).unwrap();
        for name in ["--mount", "--read-only", "--user", "--threads", "--default-ccsid", "--ccsid", "--locale"] {
            for value in given(name) {
                let words: Vec<_> = value.split(':').filter(|word| !word.is_empty()).collect();
                guest.perform(&name[2..], &words).unwrap();
            }
        }
        guest
    }

    /// Calls `INTERFACE.FUNCTION`, or a function of `calls`.
    fn call(&mut self, name: &str, args: Value) -> Answer {
        let (Self(store, instance), (interface, name)) = (self, name.split_once('.').unwrap_or(("calls", name)));
        let interface = instance.get_export_index(&mut *store, None, &format!("sandtree:fs/{interface}@0.1.0"));
        let index = instance.get_export_index(&mut *store, interface.as_ref(), name).expect(name);
        let function = instance.get_func(&mut *store, index).unwrap();
        let (signature, mut args) = (function.ty(&*store), from_value(args).unwrap());
        let params: Vec<_> = signature.params().map(|(_, of)| lower(&of, &mut args)).collect();
        let mut results = vec![Val::Bool(false); signature.results().len()];
        function.call(store, &params, &mut results).unwrap();
        match results.first() {
            Some(error @ Val::Result(Err(_))) => Err(lift(error).get("errno").cloned().unwrap_or(lift(error))),
            result => Ok(result.map_or(Value::Null, lift)),
        }
    }

    /// Does what the shell does for a line, and gives the same fields.
    fn perform(&mut self, name: &str, words: &[&str]) -> Answer {
        let (paths, mut args) = (if matches!(name, "symlink" | "link" | "rename") { 2 } else { 1 }, Vec::new());
        let on_paths = "readlink opendir ls lstat stat bpx1lst pathconf open put cat mkdir mkfifo symlink link rename \
            unlink rmdir chdir chmod chown truncate setfacl chlabel";
        for (index, word) in words.iter().enumerate() {
            let is_path = index < paths && on_paths.split(' ').any(|other| other == name);
            args.push(if is_path { self.call("encode", json!([word]))? } else { json!(word) });
        }
        let word = |index: usize, default| words.get(index).copied().unwrap_or(default);
        let mode = |index, default| u16::from_str_radix(word(index, default), 8).unwrap();
        let (first, args) = (args.first().cloned().unwrap_or_default(), Value::from(args));
        Ok(match name {
            "readlink" => {
                let target = self.call(name, args)?;
                let data = self.call("decode", json!([target["bytes"]]))?;
                json!({ "length": target["length"], "data": data, "hex": hex(&bytes(&target["bytes"])) })
            }
            "readdir" => {
                let mut entry = self.call(name, args)?;
                let Some(name) = entry.get("name").map(bytes) else { return Ok(json!({ "end": true })) };
                entry["name"] = self.call("decode", json!([name, entry["ccsid"]]))?;
                (entry["hex"], entry["namelen"]) = (json!(hex(&name)), json!(name.len()));
                entry
            }
            "readv" => {
                let buffers: Vec<Vec<u8>> = from_value(self.call(name, args)?).unwrap();
                let texts: Vec<_> = buffers.iter().map(|buffer| String::from_utf8_lossy(buffer)).collect();
                json!({ "length": buffers.concat().len(), "buffers": texts, "hex": hex(&buffers.concat()) })
            }
            "lstat" | "stat" | "fstat" => {
                let mut status = self.call(name, args)?;
                let kind = status["file_type"].as_str().unwrap().replace("ectory", "").replace("acter-device", "");
                status["type"] = json!(kind.rsplit('-').next());
                status["mode"] = json!(format!("{:04o}", status["mode"].as_u64().unwrap()));
                for time in ["atime", "mtime", "ctime"] {
                    status[time] = json!(status[time].as_i64().unwrap() / 1_000_000_000);
                }
                status
            }
            "pathconf" | "fpathconf" => {
                let limit = constant(&words[1].replace("PC_NONE", "-1"));
                let case = if limit.parse::<i64>().is_ok() { "number" } else { &limit };
                json!({ "value": self.call(name, json!([first, case, limit]))? })
            }
            "setfacl" => {
                let [class, id, letters] = words[1].split(':').collect::<Vec<_>>()[..] else { panic!("{words:?}") };
                let permissions = letters.chars().fold(0, |bits, letter| bits * 2 + u8::from(letter != '-'));
                self.call(name, json!([first, if class == "u" { "user" } else { "group" }, id, permissions]))?
            }
            "ls" | "cat" | "put" => {
                let fd = match name {
                    "ls" => self.call("opendir", args),
                    "cat" => self.call("open", json!([first, "read", 0])),
                    _ => self.call("open", json!([first, "write,create,truncate", 0o644])),
                }?;
                let answer = self.use_whole(name, &fd.to_string(), word(1, ""));
                self.call("close", json!([fd])).and(answer)?
            }
            "bpx1lst" => json!({ "hex": hex(&bytes(&self.call(name, args)?)) }),
            "open" => json!({ "fd": self.call(name, json!([first, constant(words[1]), mode(2, "644")]))? }),
            "opendir" | "dup" => json!({ "fd": self.call(name, args)? }),
            "socket" => json!({ "fd": self.call(name, json!([constant(words[0])]))? }),
            "pipe" | "socketpair" => json!({ "fds": self.call(name, json!([constant(word(0, ""))]))? }),
            "write" => json!({ "length": self.call(name, args)? }),
            "lseek" => json!({ "offset": self.call(name, json!([first, words[1], constant(word(2, "start"))]))? }),
            "shutdown" => self.call(name, json!([first, constant(words[1])]))?,
            "mkdir" => self.call(name, json!([first, mode(1, "755")]))?,
            "mkfifo" | "chmod" => self.call(name, json!([first, mode(1, "644")]))?,
            "closedir" if self.call("rewinddir", args.clone()) == Err(json!("ebadf")) => Err(json!("ebadf"))?,
            "closedir" => self.call("close", args)?,
            "clock" => self.call("control.set-clock", json!([format!("{}000000000", words[0])]))?,
            "fault" if first == "clear" => self.call("control.clear-faults", args)?,
            "fault" => self.call("control.add-fault", args)?,
            "read-only" => self.call("control.protect", args)?,
            "mount" | "lock" | "unlock" => self.call(&format!("control.{name}"), args)?,
            "user" | "threads" | "ccsid" | "default-ccsid" | "locale" => {
                self.call(&format!("control.set-{name}"), args)?
            }
            _ => self.call(name, args)?,
        })
    }

    fn use_whole(&mut self, name: &str, fd: &str, mut text: &str) -> Answer {
        let mut names = Vec::new();
        while name == "ls"
            && let Some(name) = self.perform("readdir", &[fd])?.get("name")
        {
            names.push(name.clone());
        }
        while !text.is_empty() {
            text = &text[self.call("write", json!([fd, text]))?.as_u64().unwrap() as usize..];
        }
        let read = if name == "cat" { self.perform("readv", &[fd, "65536"])? } else { Value::Null };
        Ok(json!({ "names": names, "data": read["buffers"][0], "hex": read["hex"] }))
    }

    /// Calls `preview1` or `sdk` with the memory's size and these integers.
    fn import(&mut self, name: &str, integers: &[u64]) -> u64 {
        let args = json!([&[self.0.data().len() as u64], integers].concat());
        self.call(name, args).unwrap().as_u64().unwrap()
    }

    /// A job with one thread, whose memory has a path at 0, and at 8 an `iovec` of the five bytes at 16.
    fn with_a_program() -> Self {
        let mut guest = Self::start(&[]);
        guest.call("control.begin-thread", json!([])).unwrap();
        *guest.0.data_mut() = b"tmp/file\x10\0\0\0\x05\0\0\0hello...????".into();
        guest
    }
}

fn answers(options: &[&str], script: String) -> Vec<Value> {
    let mut guest = Guest::start(options);
    let answer = |line| {
        let words = shlex::split(line).unwrap();
        let outcome = guest.perform(&words[0], &words[1..].iter().map(String::as_str).collect::<Vec<_>>());
        let mut fields = outcome.clone().unwrap_or_else(|errno| {
            let why = guest.call("explain", json!([words[0], errno])).unwrap();
            json!({ "errno": why["name"], "code": why["code"], "reason": why["reason"]["name"] })
        });
        fields["ok"] = json!(outcome.is_ok());
        fields
    };
    script.lines().map(answer).collect()
}

/// REXX's variables are the shell's own doing.
fn without_rexx(case: &str) -> String {
    let is_rexx = |word: &&str| ["retval=", "errno_hex=", "errnojr="].iter().any(|name| word.starts_with(name));
    case.lines()
        .map(|line| line.split(' ').filter(|word| !is_rexx(word)).collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

#[test]
fn the_cases_of_the_five_calls_and_of_posix_hold_on_the_component_alone() {
    for name in ["limits", "lstat", "pathconf", "posix", "readdir", "readlink", "readv"] {
        run_file(name, |body| run_case(&without_rexx(body), answers));
    }
}

#[test]
fn wasi_takes_a_path_and_data_from_a_host_that_cannot_reach_the_components_memory() {
    let mut guest = Guest::with_a_program();
    let (create, may_write) = (1, 1 << 6);
    assert_eq!(guest.import("preview1.path-open", &[3, 0, 0, 8, create, may_write, 0, 0, 24]), 0);
    assert_eq!(guest.import("preview1.fd-write", &[guest.0.data()[24].into(), 8, 1, 24]), 0);
    assert_eq!(guest.0.data()[24..], [5, 0, 0, 0]);
    assert_eq!(guest.perform("cat", &["/tmp/file"]).unwrap()["data"], "hello");
}

#[test]
fn a_read_of_an_empty_pipe_is_resumed_by_its_ticket_until_it_is_done() {
    let mut guest = Guest::with_a_program();
    let fds = guest.call("pipe", json!([])).unwrap();
    let ticket = guest.import("preview1.fd-read", &[fds[0].as_u64().unwrap(), 8, 1, 24]);
    assert_eq!(guest.call("waits.needs", json!([ticket])).unwrap()["wait"]["watches"], true);
    assert_eq!(guest.call("waits.resume", json!([ticket, "ok", 0])), Ok(json!({ "unfinished": ticket })));

    guest.call("write", json!([fds[1], "abc"])).unwrap();
    assert_eq!(guest.call("waits.resume", json!([ticket, "ok", 0])), Ok(json!({ "done": 0 })));
    assert_eq!(&guest.0.data()[16..], b"abclo...\x03\0\0\0");
    assert_eq!(guest.call("waits.needs", json!([ticket])), Err(json!("einval")));
}

#[test]
fn a_fault_in_the_guest_breaks_only_its_own_job() {
    struct Panics;
    impl std::io::Write for Panics {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            panic!("this unwinds through the guest")
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let scratch = Scratch::with(&[("f", "shared")]);
    let mut builder = Job::builder();
    builder.image(&sandtree::Image::directory(scratch.path("")).unwrap(), "/");
    let (broken, older) = (builder.build().unwrap(), builder.build().unwrap());
    assert!(catch_unwind(AssertUnwindSafe(|| broken.save(Panics))).is_err());

    assert_eq!(broken.calls().lstat(b"/f"), Err(Errno::Edamage));
    assert!(broken.usage().unwrap_err().to_string().contains("the job's filesystem is broken"));
    drop(broken);
    for job in [older, builder.build().unwrap()] {
        assert_eq!(job.fs().read_to_string("/f").unwrap(), "shared");
    }
}
