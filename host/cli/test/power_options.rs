//! The options of `--power-cuts`, from the command line or a test's file.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use crate::power_cut::Model;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Power cuts")]
pub struct PowerOptions {
    /// Run CHECK on each tree that a power cut could leave, with what was printed before it as its input
    #[arg(long = "power-cuts", value_name = "CHECK.wasm", conflicts_with_all = ["sweep", "trace"], value_hint = ValueHint::FilePath)]
    pub check: Option<PathBuf>,

    /// What the disk keeps [default: posix]
    #[arg(long = "power-cuts-model", value_name = "MODEL")]
    pub model: Option<Model>,

    /// Check at most N trees, the likeliest first [default: 10000]
    #[arg(long = "power-cuts-max", value_name = "N")]
    pub max: Option<NonZero<u32>>,

    /// Picks the sample, where there are more [default: 0]
    #[arg(long = "power-cuts-seed", value_name = "N")]
    pub seed: Option<u64>,
}

impl PowerOptions {
    pub const KEYS: [&str; 4] = ["power-cuts", "power-cuts-model", "power-cuts-max", "power-cuts-seed"];

    /// Takes one of the `KEYS`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), &'static str> {
        match key.trim_start_matches("power-cuts") {
            "" => self.check = Some(value.into()),
            "-model" => self.model = Some(Model::from_str(value, false).map_err(|_| "write posix or ext4")?),
            "-max" => self.max = Some(value.parse().map_err(|_| "write a number from 1 up")?),
            _ => self.seed = Some(value.parse().map_err(|_| "write a number from 0 up")?),
        }
        Ok(())
    }

    /// With `earlier`'s values for what it leaves out.
    pub fn over(self, earlier: &Self) -> Self {
        let Self { check, model, max, seed } = earlier.clone();
        Self {
            check: self.check.or(check),
            model: self.model.or(model),
            max: self.max.or(max),
            seed: self.seed.or(seed),
        }
    }
}
