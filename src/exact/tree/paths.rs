//! The least idle time on a path through the runs of a clique, by Held and Karp's recursion.
//!
//! A run that the search has yet to decide on may lie between two that it has, and hide some of
//! their gap. So each set of modes that may lie between is a *stage* with its own gaps.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::exact::graph::{Lags, ModeGraph};
use crate::exact::set::Set;

/// The recursion visits every subset, so longer paths get a simple bound.
const LONGEST_EXACT: usize = 12;
/// Numbers of 8 bytes. Then all is forgotten.
const MOST_STORED: usize = 5_000_000;
/// What an entry of a hash table takes, in such numbers.
const ENTRY_SIZE: usize = 8;

type SetMap<Key> = HashMap<Key, usize, BuildHasherDefault<SetHasher>>;

struct PathStage {
    gaps: Lags,
    /// The idle time before a mode's run, if only undecided runs come earlier.
    heads: Vec<f64>,
    /// Where the lengths begin in `HeldKarp::lengths`, for a set of runs and the partners of its repeated modes.
    known: SetMap<(Set, Set)>,
}

pub struct HeldKarp {
    /// The first has the true gaps.
    stages: Vec<PathStage>,
    stage_of: SetMap<Set>,
    lengths: Vec<f64>,
    stored: usize,
    /// For each repeated mode of the path in hand, the rival off the path with the shortest round trip.
    partners: Vec<Option<usize>>,
    has_gaps: bool,
    /// In steps of the recursion.
    pub work: u64,
}

impl HeldKarp {
    pub fn new(graph: &ModeGraph<'_>) -> Self {
        let is_felt = |from, to| graph.lags.get(from, to) > 0.0 && graph.lags.get(from, to).is_finite();
        Self {
            stages: vec![PathStage::new(graph, Set::EMPTY)],
            stage_of: [(Set::EMPTY, 0)].into_iter().collect(),
            lengths: Vec::new(),
            stored: 0,
            partners: vec![None; graph.modes.len()],
            has_gaps: graph.all_modes().iter().any(|from| graph.all_modes().iter().any(|to| is_felt(from, to))),
            work: 0,
        }
    }

    /// The stage at which `between` are undecided. It holds until the next call of this or of `by_first`.
    pub fn stage(&mut self, graph: &ModeGraph<'_>, between: Set) -> usize {
        self.make_room(graph);
        *self.stage_of.entry(between).or_insert_with(|| {
            let size = graph.modes.len().pow(2);
            self.stored += size;
            self.work += (size * between.len() / 16) as u64;
            self.stages.push(PathStage::new(graph, between));
            self.stages.len() - 1
        })
    }

    /// The least idle time from time 0 to the end of the last of `runs`, which are not none.
    pub fn idle_time(&mut self, graph: &ModeGraph<'_>, stage: usize, runs: Set, other_runs: Set) -> f64 {
        self.find_partners(graph, runs, || other_runs);
        let start = self.recall(graph, stage, runs);
        let firsts = graph.top_copies(runs).iter().zip(&self.lengths[start..]);
        let heads = &self.stages[stage].heads;
        firsts.map(|(run, length)| heads[graph.mode_of(run)] + length).fold(f64::INFINITY, f64::min)
    }

    /// For each top copy in `runs`, the least sum of true gaps on a path that starts with it.
    pub fn by_first(
        &mut self,
        graph: &ModeGraph<'_>,
        runs: Set,
        other_runs: impl Fn() -> Set,
    ) -> impl Iterator<Item = (usize, f64)> {
        self.make_room(graph);
        self.find_partners(graph, runs, other_runs);
        let start = self.recall(graph, 0, runs);
        graph.top_copies(runs).iter().zip(self.lengths[start..].iter().copied())
    }

    fn make_room(&mut self, graph: &ModeGraph<'_>) {
        if self.stored > MOST_STORED {
            *self = Self { work: self.work, ..Self::new(graph) };
        }
    }

    fn find_partners(&mut self, graph: &ModeGraph<'_>, runs: Set, other_runs: impl Fn() -> Set) {
        for mode in graph.repeated(runs).iter() {
            let trip = |&via: &usize| graph.lags.round_trip(mode, via);
            let rivals = other_runs() & graph.modes[mode].rivals;
            self.partners[mode] = rivals.iter().min_by(|a, b| trip(a).total_cmp(&trip(b)));
        }
    }

    fn gap(&self, graph: &ModeGraph<'_>, stage: usize, from_run: usize, to_run: usize) -> f64 {
        let (from, to) = (graph.mode_of(from_run), graph.mode_of(to_run));
        let gap = self.stages[stage].gaps.get(from, to);
        if from == to { self.partners[from].map_or(gap, |via| gap.min(graph.lags.round_trip(from, via))) } else { gap }
    }

    fn recall(&mut self, graph: &ModeGraph<'_>, stage: usize, runs: Set) -> usize {
        self.work += 2;
        let key = (runs, graph.repeated(runs).iter().filter_map(|mode| self.partners[mode]).collect());
        if let Some(&start) = self.stages[stage].known.get(&key) {
            return start;
        }
        let (firsts, start) = (graph.top_copies(runs), self.lengths.len());
        self.lengths.resize(start + firsts.len(), 0.0);
        self.stored += firsts.len() + ENTRY_SIZE;
        if runs.len() > 1 && self.has_gaps {
            for (position, first) in firsts.iter().enumerate() {
                self.lengths[start + position] = match runs.len() {
                    ..=LONGEST_EXACT => self.shortest(graph, stage, first, runs.without(first)),
                    _ => self.cheapest_entries(graph, stage, first, runs),
                };
            }
        }
        self.stages[stage].known.insert(key, start);
        start
    }

    fn shortest(&mut self, graph: &ModeGraph<'_>, stage: usize, first: usize, rest: Set) -> f64 {
        let start = self.recall(graph, stage, rest);
        self.work += rest.len() as u64 / 2;
        let seconds = graph.top_copies(rest).iter().zip(&self.lengths[start..]);
        seconds.map(|(second, length)| self.gap(graph, stage, first, second) + length).fold(f64::INFINITY, f64::min)
    }

    /// Each run but the first is entered from some other.
    fn cheapest_entries(&mut self, graph: &ModeGraph<'_>, stage: usize, first: usize, runs: Set) -> f64 {
        self.work += (runs.len() * runs.len() / 4) as u64;
        runs.without(first).iter().map(|to| runs.without(to).least(|from| self.gap(graph, stage, from, to))).sum()
    }
}

impl PathStage {
    fn new(graph: &ModeGraph<'_>, between: Set) -> Self {
        let mut gaps = graph.lags.clone();
        between.iter().for_each(|via| gaps.allow_between(via));
        let head = |mode: usize| graph.modes[mode].head;
        let after_undecided = |mode| between.least(|earlier| head(earlier) + gaps.get(earlier, mode));
        let heads = graph.all_modes().iter().map(|mode| head(mode).min(after_undecided(mode))).collect();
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
