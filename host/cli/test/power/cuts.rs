//! The ways in which a power cut could have gone, the likeliest first.
//!
//! A cut at point `n` comes just before call `n` returns, or at the last point after the program has ended. The effects
//! of the calls up to there are *pending*, but for those that an earlier call has synced, and any of them may be lost.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use sandtree::power::Recording;

/// With more effects pending, their combinations are only sampled.
const COMBINED_MAX: u32 = 20;

pub struct Cut {
    pub point: usize,
    /// For each effect, whether it reached the disk.
    pub kept: Vec<bool>,
}

/// Which of the pending effects are lost.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    Nothing,
    Everything,
    /// Names and sizes got there first.
    AllData,
    /// Those of one call.
    OneCall,
    /// Those from one on: the last write is torn.
    Tail,
    OneEffect,
    /// Any.
    Combination,
}

const LOSSES: [Loss; 7] =
    [Loss::Nothing, Loss::Everything, Loss::AllData, Loss::OneCall, Loss::Tail, Loss::OneEffect, Loss::Combination];

/// The cuts with one kind of loss, each visited once, in an order that the seed decides.
struct Tier {
    loss: Loss,
    /// How many there are up to each point.
    ends: Vec<u64>,
    visited: u64,
}

pub struct Cuts<'r> {
    recording: &'r Recording,
    /// How much the program had printed at each point.
    printed: &'r [usize],
    seed: u64,
    tiers: Vec<Tier>,
    /// Each tier has this many turns before any has more, so that a small budget reaches all.
    share: u64,
    /// How many more may be looked at. Most are the same as an earlier one.
    patience: u64,
    is_combined_in_full: bool,
    given: HashSet<u64>,
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'r> Cuts<'r> {
    pub fn new(recording: &'r Recording, printed: &'r [usize], seed: u64, budget: u64) -> Self {
        let points = printed.len();
        let (mut made, mut synced) = (vec![0_u64; points], vec![0; points]);
        for effect in recording.effects() {
            made[effect.call.min(points - 1)] += 1;
            effect.synced_by.inspect(|&call| synced[call.min(points - 1)] += 1);
        }
        // What can happen at a point can also happen at the next, unless something is synced or printed in between.
        let is_last = |point: usize| synced[point] > 0 || printed.get(point + 1) != Some(&printed[point]);
        let pending: Vec<_> = (0..points)
            .scan(0, |count, point| {
                let pending = *count + made[point];
                *count = pending - synced[point];
                Some(pending)
            })
            .collect();
        let count = |loss, point: usize| match loss {
            _ if made[point] == 0 && !is_last(point) => 0,
            Loss::Nothing | Loss::Everything | Loss::AllData => 1,
            Loss::Tail => made[point],
            Loss::OneCall | Loss::OneEffect => pending[point],
            Loss::Combination => u64::from(is_last(point)) << pending[point].min(COMBINED_MAX.into()),
        };
        let tier = |loss| {
            let ends = (0..points).scan(0, |sum, point| {
                *sum += count(loss, point);
                Some(*sum)
            });
            Tier { loss, ends: ends.collect(), visited: 0 }
        };
        Self {
            recording,
            printed,
            seed,
            tiers: LOSSES.map(tier).into(),
            share: budget.div_ceil(LOSSES.len() as u64),
            patience: budget.saturating_mul(20).max(10_000),
            is_combined_in_full: pending.iter().all(|&count| count <= COMBINED_MAX.into()),
            given: HashSet::new(),
        }
    }

    /// Whether every cut that the model allows has been given.
    pub fn is_exhausted(&self) -> bool {
        self.is_combined_in_full && self.tiers.iter().all(|tier| tier.visited == tier.size())
    }

    /// The indexes of the effects that are pending at a point.
    pub fn pending(recording: &Recording, point: usize) -> Vec<usize> {
        let made = recording.effects().iter().enumerate().take_while(|(_, effect)| effect.call <= point);
        made.filter(|(_, effect)| effect.synced_by.is_none_or(|call| call >= point)).map(|(index, _)| index).collect()
    }

    fn cut(&self, loss: Loss, point: usize, choice: u64) -> Cut {
        let (effects, pending) = (self.recording.effects(), Self::pending(self.recording, point));
        let (mut lost, chosen) = (vec![false; effects.len()], choice as usize);
        // From very few to nearly all.
        let odds = [1, 4, 16, 32, 48, 60][(hash((self.seed, point, choice)) % 6) as usize];
        for (place, &index) in pending.iter().enumerate() {
            lost[index] = match loss {
                Loss::Nothing => false,
                Loss::Everything => true,
                Loss::AllData => effects[index].is_data,
                Loss::OneCall => effects[index].call == effects[pending[chosen]].call,
                Loss::Tail => pending.len() - place <= chosen + 1,
                Loss::OneEffect => place == chosen,
                Loss::Combination if pending.len() <= COMBINED_MAX as usize => choice >> place & 1 == 1,
                Loss::Combination => hash((self.seed, choice, index)) % 64 < odds,
            };
        }
        Cut { point, kept: self.recording.kept(|index| effects[index].call <= point && !lost[index]) }
    }
}

impl Tier {
    fn size(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// A point, and which of its cuts.
    fn next(&mut self, seed: u64) -> (usize, u64) {
        /// Steps of a prime that is larger than any tier reach each of its cuts once.
        const STRIDE: u128 = 0x9E37_79B9_7F4A_7C55;
        let place = ((u128::from(self.visited) * STRIDE + u128::from(hash(seed))) % u128::from(self.size())) as u64;
        self.visited += 1;
        let point = self.ends.partition_point(|&end| end <= place);
        (point, self.ends[point] - 1 - place)
    }
}

impl Iterator for Cuts<'_> {
    type Item = Cut;

    fn next(&mut self) -> Option<Cut> {
        loop {
            self.patience = self.patience.checked_sub(1)?;
            let unfinished = self.tiers.iter_mut().filter(|tier| tier.visited < tier.size());
            let tier = unfinished.min_by_key(|tier| tier.visited / self.share)?;
            let (loss, (point, choice)) = (tier.loss, tier.next(self.seed));
            let cut = self.cut(loss, point, choice);
            if self.given.insert(hash((&cut.kept, self.printed[point]))) {
                return Some(cut);
            }
        }
    }
}
