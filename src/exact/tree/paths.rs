//! The least idle time on a path through the runs of a clique, by Held and Karp's recursion.
//!
//! A run that the search has yet to decide on may lie between two that it has, and hide some of
//! their gap. So each set of modes that may lie between is a *stage* with its own gaps.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::exact::gaps::Gaps;
use crate::exact::problem::Problem;
use crate::exact::set::Set;

/// The recursion visits every subset, so longer paths get a simple bound.
const LONGEST_EXACT: usize = 12;
/// Numbers of 8 bytes. Then all is forgotten.
const MOST_STORED: usize = 5_000_000;
/// What an entry of a hash table takes, in such numbers.
const ENTRY_SIZE: usize = 8;

type SetMap<Key> = HashMap<Key, usize, BuildHasherDefault<SetHasher>>;

struct Stage {
    gaps: Gaps,
    /// The idle time before a mode's run, if only undecided runs come earlier.
    heads: Vec<f64>,
    /// Where the lengths begin in `Paths::lengths`, for a set of runs and the partners of its repeated modes.
    known: SetMap<(Set, Set)>,
}

pub struct Paths {
    /// The first has the true gaps.
    stages: Vec<Stage>,
    stage_of: SetMap<Set>,
    lengths: Vec<f64>,
    stored: usize,
    /// For each repeated mode of the path in hand, the rival off the path with the shortest round trip.
    partners: Vec<Option<usize>>,
    has_gaps: bool,
    /// In steps of the recursion.
    pub work: u64,
}

impl Paths {
    pub fn new(problem: &Problem<'_>) -> Self {
        let is_felt = |from, to| problem.gaps.get(from, to) > 0.0 && problem.gaps.get(from, to).is_finite();
        Self {
            stages: vec![Stage::new(problem, Set::EMPTY)],
            stage_of: [(Set::EMPTY, 0)].into_iter().collect(),
            lengths: Vec::new(),
            stored: 0,
            partners: vec![None; problem.modes.len()],
            has_gaps: problem.all_modes().iter().any(|from| problem.all_modes().iter().any(|to| is_felt(from, to))),
            work: 0,
        }
    }

    /// The stage at which `between` are undecided. It holds until the next call of this or of `by_first`.
    pub fn stage(&mut self, problem: &Problem<'_>, between: Set) -> usize {
        self.make_room(problem);
        *self.stage_of.entry(between).or_insert_with(|| {
            let size = problem.modes.len().pow(2);
            self.stored += size;
            self.work += (size * between.len() / 16) as u64;
            self.stages.push(Stage::new(problem, between));
            self.stages.len() - 1
        })
    }

    /// The least idle time from time 0 to the end of the last of `runs`, which are not none.
    pub fn idle_time(&mut self, problem: &Problem<'_>, stage: usize, runs: Set, other_runs: Set) -> f64 {
        self.find_partners(problem, runs, || other_runs);
        let start = self.recall(problem, stage, runs);
        let firsts = problem.top_copies(runs).iter().zip(&self.lengths[start..]);
        let heads = &self.stages[stage].heads;
        firsts.map(|(run, length)| heads[problem.mode_of(run)] + length).fold(f64::INFINITY, f64::min)
    }

    /// For each top copy in `runs`, the least sum of true gaps on a path that starts with it.
    pub fn by_first(
        &mut self,
        problem: &Problem<'_>,
        runs: Set,
        other_runs: impl Fn() -> Set,
    ) -> impl Iterator<Item = (usize, f64)> {
        self.make_room(problem);
        self.find_partners(problem, runs, other_runs);
        let start = self.recall(problem, 0, runs);
        problem.top_copies(runs).iter().zip(self.lengths[start..].iter().copied())
    }

    fn make_room(&mut self, problem: &Problem<'_>) {
        if self.stored > MOST_STORED {
            *self = Self { work: self.work, ..Self::new(problem) };
        }
    }

    fn find_partners(&mut self, problem: &Problem<'_>, runs: Set, other_runs: impl Fn() -> Set) {
        for mode in problem.repeated(runs).iter() {
            let trip = |&via: &usize| problem.gaps.round_trip(mode, via);
            let rivals = other_runs() & problem.modes[mode].rivals;
            self.partners[mode] = rivals.iter().min_by(|a, b| trip(a).total_cmp(&trip(b)));
        }
    }

    fn gap(&self, problem: &Problem<'_>, stage: usize, from_run: usize, to_run: usize) -> f64 {
        let (from, to) = (problem.mode_of(from_run), problem.mode_of(to_run));
        let gap = self.stages[stage].gaps.get(from, to);
        if from == to {
            self.partners[from].map_or(gap, |via| gap.min(problem.gaps.round_trip(from, via)))
        } else {
            gap
        }
    }

    fn recall(&mut self, problem: &Problem<'_>, stage: usize, runs: Set) -> usize {
        self.work += 2;
        let key = (runs, problem.repeated(runs).iter().filter_map(|mode| self.partners[mode]).collect());
        if let Some(&start) = self.stages[stage].known.get(&key) {
            return start;
        }
        let (firsts, start) = (problem.top_copies(runs), self.lengths.len());
        self.lengths.resize(start + firsts.len(), 0.0);
        self.stored += firsts.len() + ENTRY_SIZE;
        if runs.len() > 1 && self.has_gaps {
            for (position, first) in firsts.iter().enumerate() {
                self.lengths[start + position] = match runs.len() {
                    ..=LONGEST_EXACT => self.shortest(problem, stage, first, runs.without(first)),
                    _ => self.cheapest_entries(problem, stage, first, runs),
                };
            }
        }
        self.stages[stage].known.insert(key, start);
        start
    }

    fn shortest(&mut self, problem: &Problem<'_>, stage: usize, first: usize, rest: Set) -> f64 {
        let start = self.recall(problem, stage, rest);
        self.work += rest.len() as u64 / 2;
        let seconds = problem.top_copies(rest).iter().zip(&self.lengths[start..]);
        seconds.map(|(second, length)| self.gap(problem, stage, first, second) + length).fold(f64::INFINITY, f64::min)
    }

    /// Each run but the first is entered from some other.
    fn cheapest_entries(&mut self, problem: &Problem<'_>, stage: usize, first: usize, runs: Set) -> f64 {
        self.work += (runs.len() * runs.len() / 4) as u64;
        runs.without(first).iter().map(|to| runs.without(to).least(|from| self.gap(problem, stage, from, to))).sum()
    }
}

impl Stage {
    fn new(problem: &Problem<'_>, between: Set) -> Self {
        let mut gaps = problem.gaps.clone();
        between.iter().for_each(|via| gaps.allow_between(via));
        let head = |mode: usize| problem.modes[mode].head;
        let after_undecided = |mode| between.least(|earlier| head(earlier) + gaps.get(earlier, mode));
        let heads = problem.all_modes().iter().map(|mode| head(mode).min(after_undecided(mode))).collect();
        Self { gaps, heads, known: HashMap::default() }
    }
}

/// One multiplication. The keys are the search's own, and the default hasher would take a third of its time.
#[derive(Default)]
struct SetHasher(u64);

impl Hasher for SetHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u128(byte.into()));
    }

    fn write_u128(&mut self, bits: u128) {
        const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
        let folded = self.0 ^ bits as u64 ^ ((bits >> 64) as u64).wrapping_mul(ODD);
        let product = u128::from(folded) * u128::from(ODD);
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
