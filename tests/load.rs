//! Many threads in one job, and many jobs in one process.

use std::time::Duration;

use sandtree::{Ending, Image, Job, Program};

use crate::support::{Scratch, finish, program};

#[test]
fn eight_threads_make_a_million_calls_while_others_time_out_and_the_invariants_hold() {
    let churn = Program::from_file(program("fixtures/churn")).unwrap();
    let job = Job::builder().max_bytes(120_000).max_open(20).build().unwrap();
    let keeps_descriptors_open = job.thread().build().unwrap();
    let thread =
        |seed: u32, calls: u32| job.thread().args(["churn".into(), seed.to_string(), calls.to_string()]).clone();

    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..8)
            .map(|seed| thread(seed, 125_000))
            .map(|worker| {
                scope.spawn({
                    let churn = &churn;
                    move || worker.output(churn).unwrap()
                })
            })
            .collect();
        let mut seed = 100;
        while seed < 103 || workers.iter().any(|worker| !worker.is_finished()) {
            let cut_short = thread(seed, i32::MAX as u32).timeout(Duration::from_millis(20)).run(&churn).unwrap();
            assert_eq!(cut_short, Ending::TimedOut);
            job.verify().unwrap();
            seed += 1;
        }
        for finished in workers.into_iter().map(|worker| worker.join().unwrap()) {
            assert_eq!(finished.ending, Ending::Exited(0), "{finished:?}");
            // A third of the calls succeed, and the rarest kind about 110 times. Far fewer would be a load of mere refusals.
            let printed = String::from_utf8(finished.stdout).unwrap();
            let succeeded: Vec<u32> = printed.lines().map(|count| count.parse().unwrap()).collect();
            assert!(
                succeeded.iter().sum::<u32>() > 20_000 && succeeded.iter().all(|&count| count > 20),
                "{succeeded:?}"
            );
        }
    });

    job.verify().unwrap();
    drop(keeps_descriptors_open);
    job.fs().remove_dir_all("/tmp").unwrap();
    assert_eq!((job.usage().unwrap().bytes, job.usage().unwrap().inodes), (0, 0));
}

/// Resident kibibytes, threads, descriptors and mappings of this process.
fn holdings() -> [usize; 4] {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let field = |name: &str| status.split_once(name).unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    [field("VmRSS:"), field("Threads:"), std::fs::read_dir("/proc/self/fd").unwrap().count(), maps.lines().count()]
}

#[test]
fn ten_thousand_jobs_leak_nothing() {
    // The process is measured, so the test runs itself in one that no other test shares.
    if std::env::var_os("ALONE").is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        alone.args(["--exact", "load::ten_thousand_jobs_leak_nothing"]).env("ALONE", "1");
        return assert!(finish(&mut alone, "").success().contains("1 passed"));
    }
    let scratch = Scratch::made_by("mkdir in; printf text > in/file; tar -C in -cf in.tar file");
    let module = std::fs::read(program("fixtures/tool")).unwrap();
    let tools = [sandtree::compose::adapt("tool", &*module).unwrap(), module]
        .map(|bytes| Program::from_bytes("tool", bytes).unwrap());
    let run_jobs = |count: usize| {
        // Components and modules, over directories and archives, that return or trap.
        for round in 0..count {
            let (over_archive, traps) = (round & 2 != 0, round & 4 != 0);
            let image =
                if over_archive { Image::open(scratch.path("in.tar")) } else { Image::directory(scratch.path("in")) };
            let job = Job::builder().image(&image.unwrap(), "/in").build().unwrap();
            let steps =
                ["tool", "cat", "/in/file", "put", "/in/file", "changed"].into_iter().chain(traps.then_some("trap"));
            let finished = job.thread().args(steps).output(&tools[round & 1]).unwrap();
            assert_eq!((&*finished.stdout, finished.ending.is_success()), (&b"text"[..], !traps));
        }
    };
    run_jobs(200);
    let before = holdings();
    run_jobs(10_000);
    // The slack is for the allocator, and the pauses for threads that are just ending. A leak would be there over
    // 1,000 times, and would stay.
    let is_as_before =
        || holdings().iter().zip(before).zip([4096, 2, 1, 30]).all(|((&now, then), slack)| now <= then + slack);
    let settles = (0..500).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        is_as_before()
    });
    assert!(settles, "{before:?}, then {:?}", holdings());
}
