//! Lists 1,000 and 100,000 entries through `wasi:filesystem`, below the first preopen, and prints
//! the nanoseconds that an entry takes in each, and their ratio.

use std::time::Instant;

use wasip2::filesystem::preopens::get_directories;
use wasip2::filesystem::types::{Descriptor, DescriptorFlags, ErrorCode, OpenFlags, PathFlags};

const SIZES: [usize; 2] = [1_000, 100_000];

/// The two sizes take turns, so that a busy machine slows both alike. Each turn lists as many entries.
const ROUNDS: usize = 9;

fn main() -> Result<(), ErrorCode> {
    let (root, _) = get_directories().into_iter().next().ok_or(ErrorCode::NoEntry)?;
    let directories = [fill(&root, SIZES[0])?, fill(&root, SIZES[1])?];
    let mut costs = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for ((directory, size), costs) in directories.iter().zip(SIZES).zip(&mut costs) {
            let start = Instant::now();
            for _ in 0..SIZES[1] / size {
                assert_eq!(count(directory)?, size);
            }
            costs.push(start.elapsed().as_nanos() as f64 / SIZES[1] as f64);
        }
    }
    let [small, large] = costs.map(median);
    println!("list-{} {small:.0}\nlist-{} {large:.0}\nratio {:.2}", SIZES[0], SIZES[1], large / small);
    Ok(())
}

fn fill(root: &Descriptor, size: usize) -> Result<Descriptor, ErrorCode> {
    let name = format!("listing-{size}");
    root.create_directory_at(&name)?;
    let access = DescriptorFlags::READ | DescriptorFlags::MUTATE_DIRECTORY;
    let directory = root.open_at(PathFlags::empty(), &name, OpenFlags::DIRECTORY, access)?;
    for number in 0..size {
        directory.open_at(
            PathFlags::empty(),
            &format!("file-{number:06}"),
            OpenFlags::CREATE,
            DescriptorFlags::WRITE,
        )?;
    }
    Ok(directory)
}

fn count(directory: &Descriptor) -> Result<usize, ErrorCode> {
    let (entries, mut count) = (directory.read_directory()?, 0);
    while entries.read_directory_entry()?.is_some() {
        count += 1;
    }
    Ok(count)
}

fn median(mut costs: Vec<f64>) -> f64 {
    costs.sort_by(f64::total_cmp);
    costs[costs.len() / 2]
}
