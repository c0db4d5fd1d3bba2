//! WASI 0.1 and the SDK's imports, called with random arguments. `SANDTREE_FUZZ_SECONDS` makes it run longer.

use std::time::Instant;

use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};
use sandtree::wasmtime::{Engine, Extern, Linker, Module, Store, Val, ValType};
use sandtree::{Interrupted, Job, Profile, Thread, preview1};

use crate::support::end_of_fuzzing;

const MEMORY_SIZE: u32 = 1 << 16;

/// What lies at every multiple of 16 in the memory's first part.
const PATHS: [&str; 8] = ["tmp/a", "tmp/b", "tmp/a/b", "/tmp/a", "tmp/a/../b/", "dev/zero", ".", "QDLS/A"];

/// A module that exports a function for each import, so that calls come from WebAssembly with a memory.
fn forwarder(linker: &Linker<Thread>, store: &mut Store<Thread>) -> (Module, Vec<String>) {
    let mut imports: Vec<_> =
        linker.iter(&mut *store).map(|(module, name, item)| (module.to_owned(), name.to_owned(), item)).collect();
    imports.retain(|(_, name, _)| name != "proc_exit");
    imports.sort_by_key(|(_, name, _)| name.clone());
    let (mut declarations, mut functions) = (String::new(), String::new());
    for (module, name, item) in &imports {
        let Extern::Func(function) = item else { panic!("{name} is no function") };
        let params: Vec<_> = function.ty(&*store).params().map(|param| param.to_string()).collect();
        let signature = format!("(param {}) (result i32)", params.join(" "));
        let args: String = (0..params.len()).map(|index| format!("(local.get {index})")).collect();
        declarations += &format!(r#"(import "{module}" "{name}" (func ${name} {signature}))"#);
        functions += &format!(r#"(func (export "{name}") {signature} (call ${name} {args}))"#);
    }
    let text = format!(r#"(module {declarations} (memory (export "memory") 1) {functions})"#);
    (
        Module::new(store.engine(), wat::parse_str(text).unwrap()).unwrap(),
        imports.into_iter().map(|(_, name, _)| name).collect(),
    )
}

/// Mostly plausible, so that calls get past their first checks, and sometimes extreme.
fn argument(rng: &mut TestRng) -> u64 {
    match rng.random_range(0..12) {
        0..3 => rng.random_range(0..4),
        3..6 => rng.random_range(3..9),
        6..9 => 16 * rng.random_range(0..24),
        9 => u64::from(MEMORY_SIZE) - rng.random_range(0..70),
        10 => (1_u64 << [31, 32, 63][rng.random_range(0..3)]).wrapping_sub(rng.random_range(0..3)),
        _ => rng.next_u64(),
    }
}

fn refill(memory: &mut [u8], rng: &mut TestRng) {
    let (paths, words) = memory[..1024].split_at_mut(16 * PATHS.len());
    paths.chunks_mut(16).zip(PATHS).for_each(|(slot, path)| slot.copy_from_slice(format!("{path:/<16}").as_bytes()));
    words.chunks_mut(4).for_each(|word| word.copy_from_slice(&(argument(rng) as u32).to_le_bytes()));
}

#[test]
fn no_arguments_panic_the_host_or_break_the_job() {
    let end = end_of_fuzzing();
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let engine = Engine::default();
    let mut linker = Linker::new(&engine);
    preview1::add_to_linker_sync(&mut linker, |thread| thread).unwrap();
    let new_store = |profile: Profile| {
        Store::new(
            &engine,
            Job::builder().profile(profile).max_bytes(1 << 20).build().unwrap().thread().build().unwrap(),
        )
    };
    let (module, names) = forwarder(&linker, &mut new_store(Profile::Posix));

    let (mut calls, mut succeeded) = (0_u64, 0_u64);
    while calls < 100_000 || end.is_some_and(|end| Instant::now() < end) {
        let mut store = new_store(Profile::ALL[rng.random_range(0..Profile::ALL.len())]);
        let job = store.data().job().clone();
        // A stopped job still answers, but ends each wait at once.
        job.stop();
        let instance = linker.instantiate(&mut store, &module).unwrap();
        let memory = instance.get_memory(&mut store, "memory").unwrap();
        for round in 0..5000 {
            if round % 20 == 0 {
                refill(memory.data_mut(&mut store), &mut rng);
            }
            let name = &names[rng.random_range(0..names.len())];
            let function = instance.get_func(&mut store, name).unwrap();
            let value = |param: ValType| {
                if param.is_i32() { Val::I32(argument(&mut rng) as i32) } else { Val::I64(argument(&mut rng) as i64) }
            };
            let (args, mut errno): (Vec<_>, _) = (function.ty(&store).params().map(value).collect(), [Val::I32(0)]);
            match function.call(&mut store, &args, &mut errno) {
                Ok(()) => succeeded += u64::from(errno[0].unwrap_i32() == 0),
                Err(error) => assert!(error.is::<Interrupted>(), "{name}{args:?}: {error:?}"),
            }
            calls += 1;
        }
        job.verify().unwrap();
    }
    println!("{calls} calls, of which {succeeded} succeeded");
    assert!(succeeded > calls / 10, "only {succeeded} of {calls} calls succeeded");
}
